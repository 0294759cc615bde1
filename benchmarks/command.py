"""The example sweep from command to table, beside the release: `python -m benchmarks.command`."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.markdown import table
from benchmarks.release import release_folder

ROUNDS = 3


def environment_for(checkout, cache):
    environment = {name: value for name, value in os.environ.items() if "CHEMOSWEEP" not in name}
    return environment | {"PYTHONPATH": str(checkout), "CHEMOSWEEP_CACHE": str(cache)}


def compile_sources(checkout):
    """As installing a package does."""
    packages = [opening.parent for opening in checkout.glob("*/__init__.py")]
    subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)


def seconds_to_table(checkout, cache):
    """Each checkout runs its own example, on an empty database."""
    environment = environment_for(checkout, cache)
    command = [sys.executable, "-m", "chemosweep", "run", checkout / "examples/coupling_scan.yaml"]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def cold_and_warm(checkout):
    with tempfile.TemporaryDirectory() as cache:
        return [seconds_to_table(checkout, cache) for _ in range(2)]


def main():
    with release_folder() as release:
        checkouts = release, Path(__file__).parents[1]
        for checkout in checkouts:
            compile_sources(checkout)
        rounds = [[cold_and_warm(checkout) for checkout in checkouts] for _ in range(ROUNDS)]
    rows = []
    for kind, name in enumerate(["Nothing compiled", "Kernels compiled"]):
        then, now = (statistics.median(each[side][kind] for each in rounds) for side in (0, 1))
        rows.append([name, f"{then:.1f}", f"{now:.1f}", f"{then / now:.1f}×"])
    table("The example sweep, in seconds from start to exit", ["", "Release", "Now", "Gain"], rows)


if __name__ == "__main__":
    main()
