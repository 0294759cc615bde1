"""`chemosweep paper` beside the release 402b802: `python -m benchmarks.paper [its options]`.

Each starts with an empty database and with nothing compiled. Run nothing else meanwhile.
"""

import csv
import json
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.command import compile_sources, environment_for
from benchmarks.markdown import table
from benchmarks.release import release_folder

RELEASE = "402b802"


def make_paper(checkout, folder, options):
    """Gives the wall time, and the CPU time of all stored runs."""
    folder.mkdir()
    compile_sources(checkout)
    environment = environment_for(checkout, folder / "kernels")
    command = [sys.executable, "-m", "chemosweep", "paper", "--out", ".", *options]
    start = time.perf_counter()
    ran = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if ran.returncode:
        sys.exit(ran.stderr)
    with closing(sqlite3.connect(folder / "chemosweep.db")) as database:
        return seconds, database.execute("SELECT sum(cpu_seconds) FROM chunks").fetchone()[0]


def rows_of(path):
    """The points that ran until `stop`."""
    with path.open(newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if "a trial of" not in row["warnings"]]


def errors_in(rows, parameters):
    """The error bars, by the point and the observable."""
    return {
        (tuple(row[each] for each in parameters), name): error
        for row in rows
        for name in row
        if name.endswith("_stderr") and (error := float(row[name] or 0))
    }


def precision_rows(then, now):
    """Two searches may try other points, so those that both have are compared."""
    ratios, points = {}, {}
    for path in sorted((then / "sweeps").glob("*.csv")):
        tables = rows_of(path), rows_of(now / "sweeps" / path.name)
        # Today's models have more parameters.
        columns = list(tables[0][0])
        parameters = ["seed", *columns[1 : columns.index("mfpt")]]
        old, new = (errors_in(rows, parameters) for rows in tables)
        both = old.keys() & new.keys()
        ratios[path.stem] = [new[key] / old[key] for key in both]
        points[path.stem] = [len({point for point, _ in each}) for each in (old, new, both)]
    ratios["All"] = [ratio for each in ratios.values() for ratio in each]
    points["All"] = [sum(counts) for counts in zip(*points.values(), strict=True)]
    for name, each in ratios.items():
        mean = f"{statistics.geometric_mean(each):.2f}" if each else ""
        yield name, *points[name], mean


def claims_in(folder):
    return json.loads((folder / "report.json").read_bytes())["claims"]


def main():
    with release_folder(RELEASE) as release, tempfile.TemporaryDirectory() as scratch:
        then, now = Path(scratch, "release"), Path(scratch, "now")
        old = make_paper(release, then, sys.argv[1:])
        new = make_paper(Path(__file__).parents[1], now, sys.argv[1:])
        times = zip(["Wall time", "CPU time of chunks"], old, new, strict=True)
        rows = [[name, f"{a:.0f}", f"{b:.0f}", f"{b / a:.2f}"] for name, a, b in times]
        table("The paper, in seconds", ["", "Release", "Now", "Ratio"], rows)
        header = ["Sweep", "Points in the release", "Now", "In both", "Ratio"]
        title = "Error bars over the release's, as a geometric mean"
        table(title, header, precision_rows(then, now))
        claims = list(zip(claims_in(then), claims_in(now), strict=True))
    errors = [(old["deciding"]["stderr"], new["deciding"]["stderr"]) for old, new in claims]
    if ratios := [new / old for old, new in errors if old and new]:
        mean = statistics.geometric_mean(ratios)
        print(f"\nThe values that decide the claims have {mean:.2f} times the release's errors.")
    changed = [
        [new["figure"], new["claim"], old["verdict"], new["verdict"]]
        for old, new in claims
        if old["verdict"] != new["verdict"]
    ]
    title = f"Verdicts that differ: {len(changed)} of {len(claims)}"
    table(title, ["Figure", "Claim", "Release", "Now"], changed)


if __name__ == "__main__":
    main()
