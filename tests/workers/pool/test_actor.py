"""What a plug-in finds around it in each of our processes, against what it finds in `simulate`."""

import csv
import json
import sys

import pytest

from tests.support.faults import Service
from tests.support.plugins import FLAT, write
from tests.support.sites import open_site
from workers.processes import ONE_THREAD

LOOKS_AROUND = """
import json, os, pathlib, sys, tempfile

def look():
    found = {
        "is_actor": "ray" in sys.modules,
        "variables": dict(os.environ),
        "places": [str(pathlib.Path.home()), tempfile.gettempdir(), os.getcwd()],
    }
    with open(os.environ["DICE_FOLDER"] + "/seen", "a") as seen:
        seen.write(json.dumps(found) + "\\n")

def mean():
    look()
    files = pathlib.Path("data.txt"), pathlib.Path.home() / "data.txt"
    return 1000 + sum(int(file.read_text()) for file in files if file.exists())

look()
"""
SWEEP = {"model": "flat", "stop": {"chunks": 2}}
SIMULATE = f"""
import simcore
print(simcore.simulate(**{SWEEP}, plugins="flat.py").estimates["mfpt"].value)
"""


@pytest.fixture
def site():
    with open_site() as site:
        write(site.folder / "flat.py", FLAT + LOOKS_AROUND)
        write(site.folder / "sweep.json", json.dumps(SWEEP))
        write(site.folder / "data.txt", "20")
        write(site.folder / "home/data.txt", "3")
        write(site.folder / "other/data.txt", "4")
        site.variables |= {"HOME": str(site.folder / "home"), "RAY_LENGTH": "a\n=b"}
        site.variables |= {"PGPASSWORD": "secret", "CUDA_VISIBLE_DEVICES": "3"}
        yield site
        site.shut_down()


def seen(site):
    """Since the last call."""
    lines = (site.folder / "seen").read_text().splitlines()
    (site.folder / "seen").unlink()
    return [json.loads(line) for line in lines]


def in_simulate(site, **variables):
    command = site.start("-c", SIMULATE, program=[sys.executable], **variables)
    assert command.wait() == 0, command.err
    return seen(site)[0], float(command.out)


def assert_alike(found, expected):
    ours, users = dict(found["variables"]), dict(expected["variables"])
    assert ours.pop("PYTHONPATH").endswith(users.pop("PYTHONPATH"))
    differing = {name for name in ours | users if ours.get(name) != users.get(name)}
    if found["is_actor"]:
        assert "PGPASSWORD" not in ours
        assert ours.items() >= (ONE_THREAD | {"RAY_LENGTH": users["RAY_LENGTH"]}).items()
        differing = {name for name in differing if not name.startswith("RAY_")} - {"PGPASSWORD"}
    assert differing <= ONE_THREAD.keys()
    assert found["places"] == expected["places"]


def run(site, *arguments):
    command = site.start("run", "sweep.json", "--plugin", "flat.py", "--out", "r.csv", *arguments)
    assert command.wait() == 0, command.err
    with (site.folder / "r.csv").open() as file:
        return float(next(csv.DictReader(file))["mfpt"])


def test_a_command_and_its_actors_see_the_users_home_folder_and_variables(site):
    expected, mfpt = in_simulate(site)
    assert run(site, "--workers", 1) == mfpt == pytest.approx(1023, abs=0.1)
    found = seen(site)
    assert {each["is_actor"] for each in found} == {True, False}
    for each in found:
        assert_alike(each, expected)


def test_so_do_a_services_scheduler_and_snapshot(site):
    expected, _ = in_simulate(site, CHEMOSWEEP_LEASE_SECONDS="5", CHEMOSWEEP_DB="sweeps.db")
    service = Service(site, "--plugin", "flat.py", "--workers", 1, db="sweeps.db").start()
    service.final_results(sweep_id := service.submit(SWEEP))
    service.request("GET", f"/v1/sweeps/{sweep_id}/points/0/snapshot")
    found = [each for each in seen(site) if not each["is_actor"]]
    assert len(found) == len(["API", "its child", "scheduler", "its child"])
    for each in found:
        assert_alike(each, expected)


@pytest.mark.soak
def test_on_a_cluster_they_are_those_of_the_nodes_own_command(site):
    home = str(site.folder / "other")
    expected, mfpt = in_simulate(site, HOME=home)
    head = site.head("--cpus", 1, HOME=home)
    assert run(site, "--ray", head.address) == mfpt == pytest.approx(1024, abs=0.1)
    found = [each for each in seen(site) if each["is_actor"]]
    assert found
    for each in found:
        assert_alike(each, expected)
