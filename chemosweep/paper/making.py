"""From sweep files to a folder of figures, data and verdicts."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from chemosweep.client import ServiceError
from chemosweep.client.client import Client
from chemosweep.client.specs import read_spec
from chemosweep.files.outputs import Outputs, check_output, write_atomically
from chemosweep.paper import report
from chemosweep.paper.choices import CHOICES, Choice
from chemosweep.paper.claims import CLAIMS
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.sweep_files import sweep_text
from chemosweep.paper.table import Row, SweepTable, Tables
from chemosweep.paper.verdicts import Claim, Finding, Verdict, judge
from chemosweep.plots.panels import save_figure
from chemosweep.terminal.text import plain
from simcore import InputError
from simcore.display.style import paper_style
from sweepspec.replies import Sweep

_Key = TypeVar("_Key")


def write_sweep_files(
    folder: Path, numbers: Sequence[int], *, full: bool, precision: float
) -> dict[str, Path]:
    """Put the files that these figures need in `folder`/sweeps, in the order of their use."""
    names = (name for number in numbers for name in FIGURES[number].sweeps)
    texts = {name: sweep_text(name, full=full, precision=precision) for name in names}
    _make_folder(folder)
    _make_folder(folder / "sweeps")
    check_output(folder / "report.md", [".md"])
    files = {name: folder / "sweeps" / f"{name}.yaml" for name in texts}
    for name, path in files.items():
        _write(path, texts[name])
    return files


def submit(client: Client, files: Mapping[_Key, Path]) -> dict[_Key, Sweep]:
    """Submit all sweeps, to keep a cluster busy. Falling priorities finish the figures in order."""
    return {
        name: client.submit({**read_spec(path), "priority": -place}, reuse=True)
        for place, (name, path) in enumerate(files.items())
    }


def make_figures(
    client: Client,
    sweeps: Mapping[str, Sweep],
    folder: Path,
    numbers: Iterable[int],
    outputs: Outputs,
    *,
    say: Callable[[str], None],
) -> Tables:
    """Wait for each figure's sweeps, and write it as soon as they are done."""
    tables: dict[str, SweepTable] = {}
    for number in numbers:
        for name in FIGURES[number].sweeps:
            if name not in tables:
                place = f"sweep {len(tables) + 1} of {len(sweeps)}"
                say(f"Figure {number}, {place}: {sweeps[name].name}")
                results_file = folder / "sweeps" / f"{name}.csv"
                tables[name] = _finish(client, sweeps[name], results_file, outputs)
        stem = folder / f"fig{number:02}"
        with outputs.attempt(stem), paper_style():
            sheet = FIGURES[number].draw(tables)
            with outputs.attempt(path := stem.with_suffix(".csv")):
                _write(path, sheet.table())
            # Left on, the layout would be worked out anew for each file, which takes longest.
            if layout := sheet.figure.get_layout_engine():
                layout.execute(sheet.figure)
                sheet.figure.set_layout_engine(None)
            for suffix in (".png", ".pdf"):
                with outputs.attempt(path := stem.with_suffix(suffix)):
                    save_figure(sheet.figure, path)
            say_written(stem, (".png", ".pdf", ".csv"), outputs, say)
    return tables


def say_written(
    stem: Path, suffixes: Sequence[str], outputs: Outputs, say: Callable[[str], None]
) -> None:
    if written := [each for each in suffixes if not outputs.has_failed(stem.with_suffix(each))]:
        *others, last = written
        say(f"Wrote {stem}{', '.join(others)}{' and ' * bool(others)}{last}")


def judge_claims(tables: Tables, numbers: Sequence[int]) -> list[Finding]:
    return [judge(claim, tables) for claim in CLAIMS if claim.figure in numbers]


def try_choices(
    client: Client,
    findings: Sequence[Finding],
    tables: Tables,
    folder: Path,
    outputs: Outputs,
    *,
    full: bool,
    precision: float,
    say: Callable[[str], None],
) -> list[Finding]:
    """Run the sweeps behind the claims that do not hold again, under each of the other choices."""
    files = {}
    for choice, name in sweeps_to_vary(findings, tables):
        path = files[choice, name] = folder / "choices" / choice.name / f"{name}.yaml"
        _make_folder(path.parent)
        _write(path, sweep_text(name, full=full, precision=precision, choice=choice))
    varied: dict[Choice, dict[str, SweepTable]] = {}
    for place, ((choice, name), sweep) in enumerate(submit(client, files).items(), start=1):
        say(f"Other choices, sweep {place} of {len(files)}: {sweep.name}")
        results_file = files[choice, name].with_suffix(".csv")
        varied.setdefault(choice, {})[name] = _finish(client, sweep, results_file, outputs)
    return [retried(finding, tables, varied) for finding in findings]


def write_report(
    findings: Sequence[Finding],
    tables: Tables,
    folder: Path,
    numbers: Sequence[int],
    options: Mapping[str, object],
    outputs: Outputs,
) -> None:
    choices = CHOICES if options.get("choices") else ()
    with outputs.attempt(path := folder / "report.md"):
        _write(path, report.as_markdown(findings, tables, numbers, choices))
    with outputs.attempt(path := folder / "report.json"):
        document = report.as_json(findings, tables, {"figures": list(numbers), **options})
        _write(path, json.dumps(document, indent=1, allow_nan=False) + "\n")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"must be a folder that can be written, got {str(folder)!r}: {error.strerror}"
        raise InputError(problem, "out") from None


def _finish(client: Client, sweep: Sweep, results_file: Path, outputs: Outputs) -> SweepTable:
    results = client.results(client.wait(sweep, progress=True), curves=False)
    with outputs.attempt(results_file):
        results.save(results_file)
    ended = results.sweep
    if ended.state != "done":
        cause = ended.error or next((point.error for point in results if point.error), None)
        raise ServiceError(
            f"the sweep {ended.name!r} ({ended.id}) is {ended.state}"
            + (f": {plain(cause)}" if cause else "")
            + "; the same command again goes on from the stored chunks"
        )
    search = ended.search
    kept = (point for point in results if not search or search.location_read_by(point.index))
    return SweepTable(client=client, sweep=ended, rows=tuple(map(Row, kept)))


def _write(path: Path, text: str) -> None:
    write_atomically(path, [text.encode()])


class _Noting(Mapping[str, SweepTable]):
    """Tables that note which of them are read."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> SweepTable:
        self.read.add(name)
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)


def _sweeps_in_doubt(finding: Finding, tables: Tables) -> set[str]:
    if finding.verdict is Verdict.HOLDS or finding.claim.control:
        return set()
    return sweeps_of(finding.claim, tables)


def sweeps_of(claim: Claim, tables: Tables) -> set[str]:
    claim.cases(noting := _Noting(tables))
    return noting.read


def sweeps_to_vary(findings: Sequence[Finding], tables: Tables) -> list[tuple[Choice, str]]:
    doubted = {name for finding in findings for name in _sweeps_in_doubt(finding, tables)}
    return [(choice, name) for choice in CHOICES for name in choice.sweeps if name in doubted]


def retried(finding: Finding, tables: Tables, varied: Mapping[Choice, Tables]) -> Finding:
    doubted = _sweeps_in_doubt(finding, tables)
    others = {
        choice.description: judge(finding.claim, {**tables, **changed})
        for choice, changed in varied.items()
        if doubted.intersection(changed)
    }
    return replace(finding, under_choices=others)
