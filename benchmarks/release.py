"""A release that today's code is compared with, run from a copy in a temporary folder."""

import json
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

RELEASE = "a255bef"
_SERVER = """
import json, sys, simcore
for line in sys.stdin:
    result = simcore.simulate(**json.loads(line))
    mfpt = result.estimates["mfpt"]
    print(json.dumps([result.cpu_seconds, mfpt.stderr / mfpt.value]), flush=True)
"""


@contextmanager
def release_folder(commit=RELEASE):
    archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


@contextmanager
def release_simulator():
    """Gives a function like `simcore.simulate` that returns CPU seconds and the relative error."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        release_folder() as folder,
        subprocess.Popen([sys.executable, "-c", _SERVER], cwd=folder, **pipes) as server,
    ):

        def simulate(model, params, **options):
            print(json.dumps({"model": model, "params": params, **options}), file=server.stdin)
            server.stdin.flush()
            return json.loads(server.stdout.readline())

        yield simulate
