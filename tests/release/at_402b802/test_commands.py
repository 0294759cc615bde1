"""A script written against what the release added to the commands."""

import shlex
from pathlib import Path

import pytest

from tests.release.at_402b802 import RELEASE, assert_as_released, stored
from tests.release.at_a255bef.test_commands import printed, written


@pytest.mark.parametrize("file", sorted(stored.VARIANTS.glob("*.yaml")), ids=lambda file: file.stem)
def test_the_examples_mean_the_same_points(file, command):
    sweep, plugin = (shlex.quote(str(each)) for each in (file, file.with_suffix(".py")))
    points = printed(command(f"check {sweep} --plugin {plugin} --json"))["points"]
    assert_as_released("sweep_files", file.name, points, rel=0, abs=0)


def test_overrides_and_columns(remote):
    file = written({"model": "drawn", "sweep": {"N": [1, 2]}, "stop": {"chunks": 2}})
    sweep = printed(remote(f"submit {file} L=5 'N=[3, 4]' --seed 7 --json"))
    assert_as_released("commands", "overridden", sweep["spec"])
    sweep = sweep["id"]
    tables = [
        remote(f"watch {sweep} --columns mfpt,N"),
        remote(f"run {file} L=5 --seed 7 --columns mfpt,N"),
        remote(f"results {sweep} --columns mfpt,N"),
        remote(f"refine {sweep} --chunks 3 --wait --columns mfpt,N"),
        remote(f"resume {sweep} --wait --columns mfpt,N"),
        remote(f"optimum {sweep} --columns mfpt,N"),
    ]
    for table in tables:
        assert ["mfpt", "N"] in [line.split() for line in table.stdout.splitlines()]
    assert "L" in remote(f"check {file} L=7 --seed 7 --columns L").stdout.splitlines()
    assert printed(remote(f"rename {sweep} mine --json"))["name"] == "mine"
    assert "drawn" not in remote("list --columns id,name").stdout


def test_reading(remote, ids):
    assert_as_released("replies", "methods", printed(remote("methods scan --json")))
    assert "walls" in remote("methods scan").stdout
    remote(f"plot {ids['scan']} {ids['curves']} --y profile --point 0 --out both.svg")
    assert "<svg" in Path("both.svg").read_text()


def test_merge(command, ids):
    RELEASE.restore("other.db")
    assert all(each in command("merge other.db --db own.db").stdout for each in ids.values())
    methods = printed(command("methods scan --json --db own.db"))
    assert_as_released("commands", "merged", methods | {"sweep": methods["sweep"]["progress"]})


def test_every_command_reads_its_plugins(command):
    lines = ["list", "models", "serve --db nonsense", "rename a b", "paper --out made --choices"]
    special = {line.split()[0]: line for line in lines}
    for name, flags in RELEASE.recorded("flags").items():
        if "--plugin" in flags:
            refusal = command(special.get(name, f"{name} scan") + " --plugin none.py", status=2)
            assert "none.py" in refusal.stderr, name


def test_the_new_commands_read_where_the_service_is(command, service, monkeypatch):
    monkeypatch.setenv("CHEMOSWEEP_TOKEN", "wrong")
    for line in ("methods scan", "rename scan mine"):
        refusal = command(f"{line} --url {service.url} --ray {service.ray}", status=1).stderr
        assert "token" in refusal.lower()
        assert "--ray" in refusal
        assert "db" in command(f"{line} --url {service.url} --db own.db", status=2).stderr


def test_a_worker_ends_with_its_input(service):
    line = f"worker --ray {service.ray} --host 127.0.0.1 --cpus 1 --until-eof"
    # Ended while it starts, the release's worker may leave its empty folder to a later one.
    (own := service.site.folder / "ended").mkdir()
    assert service.site.start(*line.split(), TMPDIR=str(own)).wait() == 0
