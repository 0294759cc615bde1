import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import schemathesis

import simcore
from service.api import child_jobs, child_routes
from service.children import CHILDREN, Children
from tests.support.service import with_children

PARAMS = {"L": 12, "N": 3, "beta": 5}


@pytest.fixture
def ask(lite):
    lite.enter_context(with_children())

    def ask(index=0, **sections):
        sweep = lite.submit({"model": "lattice", "params": PARAMS, **sections})
        return lite.api.get(f"/v1/sweeps/{sweep}/points/{index}/snapshot")

    return ask


@pytest.fixture
def child(monkeypatch):
    """Gives the child other code to run."""

    def use(code):
        job = partial(exec, code, {})
        monkeypatch.setattr(CHILDREN, "call", lambda _, *more: Children.call(CHILDREN, job, *more))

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


def test_a_run_that_takes_too_long_is_ended(ask, child, monkeypatch):
    assert "takes about" in ask(params={**PARAMS, "warmup": 1e9}).json()["detail"]
    child("import signal; signal.pause()")
    monkeypatch.setattr(child_routes, "TIME_LIMIT_SECONDS", 0.3)
    assert "no snapshot within 0.3 s" in ask().json()["detail"]


def test_one_snapshot_is_taken_at_a_time_and_each_once(ask, monkeypatch):
    log = []

    def call(job, *_):
        log.append("start")
        time.sleep(0.1)
        log.append("end")
        return str(job.args[0].args[0].seed)

    monkeypatch.setattr(CHILDREN, "call", call)
    seeds = [1, 2, 3, 1, 2, 3]
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(lambda seed: ask(seed=seed).json(), seeds)) == seeds
    assert log == ["start", "end"] * 3
