"""The verdicts on the paper's claims, as Markdown and as JSON."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from chemosweep.paper import CITATION
from chemosweep.paper.choices import Choice
from chemosweep.paper.derived import COMPRESSED_XI, in_scope
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.table import SweepTable, Tables
from chemosweep.paper.verdicts import (
    CHANCE,
    DEGREES_OF_FREEDOM,
    DEPENDS,
    Case,
    Finding,
    Verdict,
    margin,
    measured,
)
from chemosweep.terminal.text import counted, duration, index_ranges
from sweepspec.reply_base import Json

_METHOD = f"""\
Each claim names a quantity and the range in which the paper needs it to lie, in every case unless
it says "at least one". A case holds if it is inside the range by {margin():.1f} standard errors,
does not hold if it is outside by as much, and is otherwise undecided. Where one case out of n can
settle a claim, that margin grows to Student's t for {CHANCE:g}/n, with {DEGREES_OF_FREEDOM} degrees
of freedom. A bound (≥, ≤) counts only on its closed side. T is the mean first-passage time. Strong
memory means ξ > {COMPRESSED_XI} and 2√(D_c α_c) < 1; weak memory means 2√(D_c α_c) > 1.

The paper keeps to η ≥ 0, so a point whose order is clearly below 0 is no case of any claim, but for
those on bands. Such points are listed at the end.

The paper leaves out its update order, its field solver and many values, so a verdict is one on this
package's choices, which the files in `sweeps/` and the manual's model pages state. A control is no
claim of the paper: it tests the explanation given for a failure, or how much a verdict matters."""

_RETRYING = f"""\
Each claim that fails or is undecided was tried again under every choice below that changes its
sweeps, one choice at a time. If it holds under any, it {DEPENDS}. The files are in `choices/`."""

# A goal stops beaten points early, and a single run has no error bars. Neither is worth a line.
_ROUTINE_WARNINGS = ("stopped early", "one chunk gives")


def verdict_counts(findings: Sequence[Finding]) -> dict[str, int]:
    """How many of the paper's claims have each verdict."""
    counts = Counter(finding.conclusion for finding in findings if not finding.claim.control)
    return {verdict.value: counts[verdict] for verdict in reversed(Verdict)} | counts


def summary(findings: Sequence[Finding]) -> str:
    return "; ".join(f"{verdict}: {count}" for verdict, count in verdict_counts(findings).items())


def statement(finding: Finding) -> str:
    return ("Control: " if finding.claim.control else "") + finding.claim.statement


def as_json(findings: Sequence[Finding], tables: Tables, options: Mapping[str, object]) -> Json:
    return {
        "paper": CITATION,
        "options": dict(options),
        "verdicts": verdict_counts(findings),
        "claims": [_finding_json(finding, tables) for finding in findings],
        "sweeps": {name: _sweep_json(table) for name, table in tables.items()},
    }


def as_markdown(
    findings: Sequence[Finding], tables: Tables, numbers: Sequence[int], choices: Sequence[Choice]
) -> str:
    parts = [
        "# The paper's claims, tested",
        f"{CITATION}. Verdicts on its claims: {summary(findings)}.",
        _METHOD,
        _table(
            ["Figure", "Claim", "Criterion", "Deciding value", "Verdict"],
            [
                [
                    str(each.claim.figure),
                    statement(each),
                    each.claim.criterion,
                    measured(each.deciding.estimate),
                    each.verdict if each.verdict is Verdict.HOLDS else f"**{each.conclusion}**",
                ]
                for each in findings
            ],
        ),
    ]
    if choices:
        parts += ["## Other choices", _RETRYING, _choices(findings, choices)]
    for number in numbers:
        title = FIGURES[number].title
        parts += [f"## Figure {number}: {title}", f"![{title}](fig{number:02}.png)"]
        for finding in findings:
            if finding.claim.figure == number:
                parts += _details(finding, tables)
    parts += ["## Sweeps", _table(["File", "Points", "Chunks", "CPU time"], _work(tables))]
    if clustered := [
        f"- `{name}.yaml`, {row.place}: η = {measured(row['order'])}"
        for name, table in tables.items()
        for row in table
        if not in_scope(row)
    ]:
        parts += ["## Outside the paper's scope", "\n".join(clustered)]
    if warnings := [line for name, table in tables.items() for line in _warnings(name, table)]:
        parts += ["## Warnings", "\n".join(warnings)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _details(finding: Finding, tables: Tables) -> list[str]:
    claim, cases = finding.claim, finding.cases
    return [
        f"### {statement(finding)}: {finding.conclusion}",
        f"Criterion: {claim.criterion}. Deciding, of {counted(len(cases), 'case')}: "
        f"{measured(finding.deciding.estimate)} ({finding.deciding.label}).",
        _cause(finding, tables),
        _table(["Case", "Value", "Verdict"], [[case.label, *_cells(case)] for case in cases]),
    ]


def _cells(case: Case) -> list[str]:
    return [measured(case.estimate), case.verdict]


def _cause(finding: Finding, tables: Tables) -> str:
    explain = finding.claim.explain
    return explain(tables) if explain and finding.verdict is not Verdict.HOLDS else ""


def _choices(findings: Sequence[Finding], choices: Sequence[Choice]) -> str:
    """Every choice, even if it changes the sweeps of no claim in doubt."""
    rows = []
    for choice in choices:
        tried = [
            [f"{each.claim.figure}. {each.claim.statement}", *_cells(other.deciding)]
            for each in findings
            if (other := each.under_choices.get(choice.description))
        ]
        rows += [[choice.description, *cells] for cells in tried or [["None in doubt", "", ""]]]
    return _table(["Choice", "Claim", "Deciding value", "Verdict"], rows)


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows] if rows else []
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _work(tables: Tables) -> list[list[str]]:
    done = {name: table.sweep.progress for name, table in tables.items()}
    return [
        [f"`{name}.yaml`", str(each.points), str(each.chunks), duration(each.cpu_seconds)]
        for name, each in done.items()
    ]


def _warnings(name: str, table: SweepTable) -> Iterator[str]:
    points: dict[str, list[int]] = {}
    for row in table:
        for warning in row.point.warnings:
            if not warning.startswith(_ROUTINE_WARNINGS):
                points.setdefault(warning, []).append(row.point.index)
    for warning, indices in points.items():
        yield f"- `{name}.yaml`, point {index_ranges(indices)}: {warning}"
    for optimum, warnings in table.optimum_warnings.items():
        yield from (f"- `{name}.yaml`, {optimum}: {warning}" for warning in warnings)


def _finding_json(finding: Finding, tables: Tables) -> Json:
    claim = finding.claim
    return {
        "figure": claim.figure,
        "claim": claim.statement,
        "control": claim.control,
        "criterion": claim.criterion,
        "above": claim.above if math.isfinite(claim.above) else None,
        "below": claim.below if math.isfinite(claim.below) else None,
        "verdict": finding.conclusion,
        "cause": _cause(finding, tables) or None,
        "deciding": _case_json(finding.deciding),
        "cases": list(map(_case_json, finding.cases)),
        "choices": {
            description: _case_json(other.deciding)
            for description, other in finding.under_choices.items()
        },
    }


def _case_json(case: Case) -> Json:
    return {"case": case.label, **vars(case.estimate), "verdict": case.verdict.value}


def _sweep_json(table: SweepTable) -> Json:
    sweep = table.sweep
    return {
        "id": sweep.id,
        "model": sweep.model,
        "model_version": sweep.model_version,
        "versions": dict(sweep.versions),
        "points": sweep.progress.points,
        "chunks": sweep.progress.chunks,
        "cpu_seconds": sweep.progress.cpu_seconds,
    }
