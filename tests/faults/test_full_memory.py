"""Ray's own memory monitor, on a machine whose /proc/meminfo the test writes."""

import json
import re
from pathlib import Path

import psutil
import pytest

from tests.support.dice import SWELLS
from tests.support.faults import dice_sweep
from tests.support.networks import OWN_MOUNTS, after, needs_root
from tests.support.sites import open_site, wait_until

TOTAL_KIB = 1 << 20


@pytest.fixture
def site():
    needs_root("unshare")
    with open_site() as site:
        (site.folder / "meminfo").touch()
        fill(site, 0.2)
        yield site
        site.assert_nothing_left()


def fill(site, share):
    free, text = round(TOTAL_KIB * (1 - share)), Path("/proc/meminfo").read_text()
    for name, value in {"MemTotal": TOTAL_KIB, "MemFree": free, "MemAvailable": free}.items():
        text = re.sub(rf"{name}:.*", f"{name}: {value:12} kB", text)
    # In place and at one length, so that no reader finds it cut short.
    with (site.folder / "meminfo").open("r+") as file:
        file.write(text)


def run(site, spec):
    (site.folder / "sweep.json").write_text(json.dumps(spec))
    machine = (*OWN_MOUNTS, *after('mount --bind "$1" /proc/meminfo', site.folder / "meminfo"))
    arguments = ("run", "sweep.json", "--workers", 1)
    return site.start(*arguments, prefix=machine, CHEMOSWEEP_CHUNK_ATTEMPTS="1")


@pytest.mark.parametrize("rounds", [1, pytest.param(6, marks=pytest.mark.soak)])
def test_a_neighbour_that_fills_the_memory_is_waited_for(site, rounds):
    with site.dice("hold"):
        command = run(site, dice_sweep(stop={"chunks": 2}))
        wait_until(site.runs)
        fill(site, 0.96)
        command.says("WARNING.*other processes fill a node's memory", times=rounds)
        fill(site, 0.2)
    assert command.wait() == 0, command.err
    assert not re.search("lost|crashed|fail to start", command.err)


@pytest.mark.soak
def test_a_run_that_fills_the_memory_itself_fails_with_that_cause(site):
    swollen = site.folder / "swollen"

    def follow_the_run():
        if swollen.exists():
            swollen.unlink()
            fill(site, 0.96)
            wait_until(lambda: not psutil.pid_exists(site.runs()[-1].pid))
            fill(site, 0.2)
        return command.popen.poll() is not None

    with site.dice("broken"):
        command = run(site, {"model": "dice", "params": {"fault": SWELLS}, "stop": {"chunks": 2}})
        wait_until(follow_the_run)
    assert command.wait() == 1
    unwrapped = " ".join(command.out.split())
    assert re.search(r"crashed.*low on memory, of which it held 0\.\d+ GiB", unwrapped)
    assert "other processes" not in command.err
