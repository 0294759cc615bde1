import asyncio
import json
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import psutil
import pytest
import schemathesis

import simcore
from service.api import child_jobs, child_routes, children
from workers.processes import handing_down, start_child

PARAMS = {"L": 12, "N": 3, "beta": 5}


@pytest.fixture
def ask(lite):
    def ask(index=0, **sections):
        sweep = lite.submit({"model": "lattice", "params": PARAMS, **sections})
        return lite.api.get(f"/v1/sweeps/{sweep}/points/{index}/snapshot")

    return ask


@pytest.fixture
def child(monkeypatch):
    """Gives the child other code to run."""

    def use(code):
        monkeypatch.setattr(child_routes, "partial", lambda *_: partial(exec, code, {}))

    return use


def test_the_reply_is_the_run_that_python_gives_whatever_lies_in_the_directory(
    ask, lite, monkeypatch, tmp_path
):
    for name in ("simcore", "service", "numpy", "json"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    monkeypatch.chdir(tmp_path)
    answer = ask(seed=4).raise_for_status()
    schema = schemathesis.openapi.from_dict(lite.api.get("/openapi.json").json())
    schema["/v1/sweeps/{sweep_id}/points/{index}/snapshot"]["GET"].validate_response(answer)
    reply = answer.json()
    direct = simcore.snapshot("lattice", PARAMS, seed=4)
    np.testing.assert_array_equal(reply["positions"], direct.positions)
    np.testing.assert_array_equal(reply["field"], direct.field)
    np.testing.assert_array_equal(reply["paths"][1], direct.paths[:, 1])


def test_the_api_never_loads_compiled_code():
    code = (
        "import sys, service.api.app\n"
        "import sweepspec.spec as spec, simcore.models.registry as registry\n"
        "for name in registry.all_models():\n"
        "    spec.preview(spec.parse_spec({'model': name}, spec.Limits()))\n"
        "print({'numba', 'pandas', 'xarray', 'pyarrow'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_huge_state_is_thinned():
    rng = np.random.default_rng(0)
    paths = rng.uniform(0, 1024, (301, 5000, 2))
    field = rng.random((1024, 1024))
    state = simcore.Snapshot(
        time=0, box=1024, positions=paths[-1], headings=np.zeros(5000), paths=paths, field=field
    )
    reply = child_jobs.thinned(state)
    assert len(json.dumps(reply)) < 2_000_000
    walled = child_jobs.thinned(replace(state, solid=np.indices(field.shape)[0] == 9))
    assert np.argwhere(walled["solid"]).tolist() == [[2, y] for y in range(256)]
    assert (reply["searchers"], len(reply["positions"])) == (5000, 2000)
    assert [path[-1] for path in reply["paths"]] == reply["positions"][:200]
    np.testing.assert_allclose(reply["field"], field.reshape(256, 4, 256, 4).mean(axis=(1, 3)))


def test_a_failure_is_reported_with_its_cause(ask, child):
    child("raise ValueError('no such field')")
    reply = ask()
    assert reply.status_code == 409
    assert "ValueError: no such field" in reply.json()["detail"]
    assert ask(index=1).status_code == 404


def test_what_a_child_prints_never_reaches_the_api(ask, child):
    """An endless loop that prints would fill the API's memory, or its disk."""
    child(
        "import os\n"
        "raise ValueError([os.path.samestat(os.fstat(n), os.stat(os.devnull)) for n in (1, 2)])"
    )
    assert "ValueError: [True, True]" in ask().json()["detail"]


def test_a_process_that_the_child_leaves_behind_does_not_hold_the_reply(ask, child, monkeypatch):
    child("import os\nif not os.fork():\n    os.read(0, 1)\n    os._exit(0)\nraise ValueError(7)")
    monkeypatch.setattr(children, "TIME_LIMIT_SECONDS", 30)
    assert "ValueError: 7" in ask().json()["detail"]


def test_a_run_that_takes_too_long_is_ended(ask, child, monkeypatch):
    child("import signal; signal.pause()")
    monkeypatch.setattr(children, "TIME_LIMIT_SECONDS", 0.3)
    before = psutil.Process().children()
    assert "no snapshot within 0.3 s" in ask().json()["detail"]
    assert psutil.Process().children() == before
    assert "takes about" in ask(params={**PARAMS, "warmup": 1e9}).json()["detail"]


def test_one_child_runs_at_a_time_and_each_point_once(ask, monkeypatch):
    log = []

    async def run(job, what):
        log.append("start")
        await asyncio.sleep(0.1)
        log.append("end")
        *_, seed = pickle.loads(pickle.loads(job)[1]).args
        return str(seed).encode()

    monkeypatch.setattr(children, "_run_child", run)
    seeds = [1, 2, 3, 1, 2, 3]
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(lambda seed: ask(seed=seed).json(), seeds)) == seeds
    assert log == ["start", "end"] * 3


def test_the_child_ends_when_the_service_has_gone():
    endless = partial(child_jobs.snapshot, "lattice", {**PARAMS, "warmup": 1e9}, 0)
    with (
        handing_down(pickle.dumps((b"", pickle.dumps(endless)))) as files,
        start_child(children.__name__, *map(str, files), pass_fds=files) as process,
    ):
        try:
            process.stdin.close()
            assert process.wait(60) == -signal.SIGIO
        finally:
            process.kill()
