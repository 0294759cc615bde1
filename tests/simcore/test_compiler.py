import json
import os
import subprocess
import sys

import pytest

KERNELS = """
from helper import offset
from simcore.kernels.compiler import kernel

@kernel
def shifted(x):
    return x + offset()
"""
HELPER = """
from simcore.kernels.compiler import inlined

@inlined
def offset():
    return {}
"""
PROGRAM = """
import json, time
from simcore.cpu_clock import working_seconds
from mine import shifted
work, total = working_seconds(), time.thread_time()
value = shifted(1)
share = (working_seconds() - work) / (time.thread_time() - total)
print(json.dumps([value, sum(shifted.stats.cache_misses.values()), share]))
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "mine.py").write_text(KERNELS)
    (tmp_path / "helper.py").write_text(HELPER.format(1))

    def start_one(cache="cache"):
        environment = {**os.environ, "CHEMOSWEEP_CACHE": str(tmp_path / cache)}
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE)

    return start_one


def outcome(process):
    return json.loads(process.communicate()[0])


def test_one_process_compiles_and_a_changed_callee_is_noticed(start, tmp_path):
    values, compilations, shares = zip(*map(outcome, [start(), start()]), strict=True)
    assert (values, sum(compilations)) == ((2, 2), 1)
    assert max(shares) < 0.5, "compilation was counted as work"
    (tmp_path / "helper.py").write_text(HELPER.format(5))
    assert outcome(start())[0] == 6


def test_kernels_run_where_no_cache_can_be_written(start):
    assert outcome(start(cache="mine.py/not-a-folder"))[0] == 2
