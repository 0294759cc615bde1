"""From sweep files to a folder of figures, data and verdicts."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from chemosweep.client.records import Sweep
from chemosweep.client.routes import Client
from chemosweep.client.specs import read_spec
from chemosweep.errors import InputError, ServiceError
from chemosweep.files import check_output, write_atomically
from chemosweep.paper import report
from chemosweep.paper.claims import CLAIMS
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.sweep_files import sweep_text
from chemosweep.paper.table import Row, Table, Tables
from chemosweep.paper.verdicts import Finding, judge
from chemosweep.plots.style import paper_style, save_figure
from chemosweep.text import plain


def write_sweep_files(
    folder: Path, numbers: Sequence[int], *, full: bool, precision: float
) -> dict[str, Path]:
    """Put the files that these figures need in `folder`/sweeps, in the order of their use."""
    names = (name for number in numbers for name in FIGURES[number].sweeps)
    texts = {name: sweep_text(name, full=full, precision=precision) for name in names}
    try:
        (folder / "sweeps").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"must be a folder that can be written, got {str(folder)!r}: {error.strerror}"
        raise InputError(problem, "out") from None
    check_output(folder / "report.md", [".md"])
    files = {name: folder / "sweeps" / f"{name}.yaml" for name in texts}
    for name, path in files.items():
        _write(path, texts[name])
    return files


def submit(client: Client, files: Mapping[str, Path]) -> dict[str, Sweep]:
    """All at once, to keep a cluster busy, but with falling priority, so figures end in order."""
    return {
        name: client.submit({**read_spec(path), "priority": -place})
        for place, (name, path) in enumerate(files.items())
    }


def make_figures(
    client: Client,
    sweeps: Mapping[str, Sweep],
    folder: Path,
    numbers: Iterable[int],
    *,
    say: Callable[[str], None],
) -> Tables:
    """Wait for each figure's sweeps, and write it as soon as they are done."""
    tables: dict[str, Table] = {}
    for number in numbers:
        for name in FIGURES[number].sweeps:
            if name not in tables:
                place = f"sweep {len(tables) + 1} of {len(sweeps)}"
                say(f"Figure {number}, {place}: {sweeps[name].name}")
                tables[name] = _finish(client, sweeps[name], folder / "sweeps" / f"{name}.csv")
        stem = folder / f"fig{number:02}"
        with paper_style():
            sheet = FIGURES[number].draw(tables)
            for suffix in (".png", ".pdf"):
                save_figure(sheet.figure, stem.with_suffix(suffix))
        _write(stem.with_suffix(".csv"), sheet.table())
        say(f"Wrote {stem}.png, .pdf and .csv")
    return tables


def write_report(
    tables: Tables, folder: Path, numbers: Sequence[int], options: Mapping[str, object]
) -> list[Finding]:
    findings = [judge(claim, tables) for claim in CLAIMS if claim.figure in numbers]
    _write(folder / "report.md", report.as_markdown(findings, tables, numbers))
    document = report.as_json(findings, tables, {"figures": list(numbers), **options})
    _write(folder / "report.json", json.dumps(document, indent=1, allow_nan=False) + "\n")
    return findings


def _finish(client: Client, sweep: Sweep, results_file: Path) -> Table:
    results = client.results(client.wait(sweep, progress=True))
    results.save(results_file)
    ended = results.sweep
    if ended.state != "done":
        cause = ended.error or next((point.error for point in results if point.error), None)
        raise ServiceError(
            f"the sweep {ended.name!r} ({ended.id}) is {ended.state}"
            + (f": {plain(cause)}" if cause else "")
            + "; the same command again goes on from the stored chunks"
        )
    return Table(client=client, sweep=ended, rows=tuple(map(Row, results)))


def _write(path: Path, text: str) -> None:
    write_atomically(path, [text.encode()])
