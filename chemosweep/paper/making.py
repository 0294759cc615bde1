"""From sweep files to a folder of figures, data and verdicts."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from chemosweep.client import ServiceError
from chemosweep.client.client import Client
from chemosweep.client.specs import read_spec
from chemosweep.files.outputs import Outputs, check_output, write_atomically
from chemosweep.paper import LATTICE_PRECISION, report
from chemosweep.paper.choices import CHOICES, Choice
from chemosweep.paper.claims import CLAIMS
from chemosweep.paper.figures import DEAREST_FIGURE, FIGURES
from chemosweep.paper.sweep_files import sweep_text
from chemosweep.paper.table import Row, SweepTable, Tables
from chemosweep.paper.verdicts import Finding, Verdict, judge, listed
from chemosweep.plots.panels import save_figure
from chemosweep.terminal.text import plain
from simcore import InputError
from simcore.display.style import paper_style
from sweepspec.replies import Sweep


@dataclass(frozen=True)
class Reproduction:
    """One call of `chemosweep paper`, which makes the figures with these `numbers` in `folder`."""

    folder: Path
    numbers: Sequence[int]
    full: bool = False
    precision: float = LATTICE_PRECISION
    outputs: Outputs = field(default_factory=Outputs)
    say: Callable[[str], None] = print

    @property
    def _in_order(self) -> list[int]:
        return sorted(self.numbers, key=lambda number: number == DEAREST_FIGURE)

    def write_sweep_files(self) -> dict[str, Path]:
        """Put the files that the figures need in `folder`/sweeps, in the order of their use."""
        names = (name for number in self._in_order for name in FIGURES[number].sweeps)
        texts = {name: sweep_text(name, full=self.full, precision=self.precision) for name in names}
        _make_folder(self.folder)
        _make_folder(self.folder / "sweeps")
        check_output(self.folder / "report.md", [".md"])
        files = {name: self.folder / "sweeps" / f"{name}.yaml" for name in texts}
        for name, path in files.items():
            _write(path, texts[name])
        return files

    def run(self, client: Client, files: Mapping[str, Path], *, choices: bool) -> list[Finding]:
        """Run the sweeps, write each figure once its sweeps are done, and report on the claims."""
        sweeps = dict(zip(files, _submit(client, files.values()), strict=True))
        tables: dict[str, SweepTable] = {}
        for number in self._in_order:
            for name in (name for name in FIGURES[number].sweeps if name not in tables):
                place = f"sweep {len(tables) + 1} of {len(sweeps)}"
                self.say(f"Figure {number}, {place}: {sweeps[name].name}")
                tables[name] = self._finish(client, sweeps[name], files[name])
            self._write_figure(number, tables)
        findings = [judge(claim, tables) for claim in CLAIMS if claim.figure in self.numbers]
        # Written first, so that a failure among the choices still leaves a report.
        self.write_report(findings, tables)
        if choices:
            findings = self._try_choices(client, findings, tables)
            self.write_report(findings, tables, CHOICES)
        self._say_written(self.folder / "report", ".md", ".json")
        return findings

    def write_report(
        self, findings: Sequence[Finding], tables: Tables, choices: Sequence[Choice] = ()
    ) -> None:
        options = {"figures": list(self.numbers), "full": self.full, "precision": self.precision}
        with self.outputs.attempt(path := self.folder / "report.md"):
            _write(path, report.as_markdown(findings, tables, self.numbers, choices))
        with self.outputs.attempt(path := self.folder / "report.json"):
            options |= {"choices": True} if choices else {}
            document = report.as_json(findings, tables, options)
            _write(path, json.dumps(document, indent=1, allow_nan=False) + "\n")

    def _write_figure(self, number: int, tables: Tables) -> None:
        stem = self.folder / f"fig{number:02}"
        with self.outputs.attempt(stem), paper_style():
            sheet = FIGURES[number].draw(tables)
            with self.outputs.attempt(path := stem.with_suffix(".csv")):
                _write(path, sheet.table())
            # The layout is the slowest step, so compute it once and not for each file.
            if layout := sheet.figure.get_layout_engine():
                layout.execute(sheet.figure)
                sheet.figure.set_layout_engine(None)
            for suffix in (".png", ".pdf"):
                with self.outputs.attempt(path := stem.with_suffix(suffix)):
                    save_figure(sheet.figure, path)
            self._say_written(stem, ".png", ".pdf", ".csv")

    def _say_written(self, stem: Path, *suffixes: str) -> None:
        if written := [s for s in suffixes if not self.outputs.has_failed(stem.with_suffix(s))]:
            self.say(f"Wrote {stem}{listed(written)}")

    def _try_choices(
        self, client: Client, findings: list[Finding], tables: Tables
    ) -> list[Finding]:
        """Judge each claim that does not hold again, under every choice that changes its sweeps."""
        doubted = [_sweeps_in_doubt(finding, tables) for finding in findings]
        files = {
            (choice, name): self.folder / "choices" / choice.name / f"{name}.yaml"
            for choice in CHOICES
            for name in choice.sweeps
            if any(name in names for names in doubted)
        }
        for (choice, name), path in files.items():
            _make_folder(path.parent)
            _write(path, sweep_text(name, full=self.full, precision=self.precision, choice=choice))
        sweeps = zip(files, _submit(client, files.values()), strict=True)
        varied: dict[Choice, dict[str, SweepTable]] = defaultdict(dict)
        for place, ((choice, name), sweep) in enumerate(sweeps, start=1):
            self.say(f"Other choices, sweep {place} of {len(files)}: {sweep.name}")
            varied[choice][name] = self._finish(client, sweep, files[choice, name])
        retried = []
        for finding, names in zip(findings, doubted, strict=True):
            others = {
                choice.description: judge(finding.claim, {**tables, **changed})
                for choice, changed in varied.items()
                if names.intersection(changed)
            }
            retried.append(replace(finding, under_choices=others))
        return retried

    def _finish(self, client: Client, sweep: Sweep, file: Path) -> SweepTable:
        """Wait for the sweep, and save its results beside its `file`."""
        results = client.results(client.wait(sweep, progress=True), curves=False)
        with self.outputs.attempt(path := file.with_suffix(".csv")):
            results.save(path)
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


def _submit(client: Client, files: Iterable[Path]) -> list[Sweep]:
    """Submit all sweeps, to keep a cluster busy. Falling priorities finish the figures in order."""
    specs = ({**read_spec(path), "priority": -place} for place, path in enumerate(files))
    return [client.submit(spec, reuse=True) for spec in specs]


def _sweeps_in_doubt(finding: Finding, tables: Tables) -> set[str]:
    """The sweeps that a claim reads, unless the claim holds or is only a control."""
    read: set[str] = set()

    class RecordingTables(dict[str, SweepTable]):
        def __getitem__(self, name: str) -> SweepTable:
            read.add(name)
            return tables[name]

    if finding.verdict is not Verdict.HOLDS and not finding.claim.control:
        finding.claim.cases(RecordingTables(tables))
    return read


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"must be a folder that can be written, got {str(folder)!r}: {error.strerror}"
        raise InputError(problem, "out") from None


def _write(path: Path, text: str) -> None:
    write_atomically(path, [text.encode()])
