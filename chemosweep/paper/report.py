"""The verdicts on the paper's claims, as Markdown and as JSON."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from chemosweep.client.records import Json
from chemosweep.paper import CITATION
from chemosweep.paper.derived import COMPRESSED_XI
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.table import Table, Tables
from chemosweep.paper.verdicts import CHANCE, DEGREES_OF_FREEDOM, Case, Finding, Verdict, reach
from chemosweep.text import counted, duration, index_ranges, with_error

_METHOD = f"""\
Each claim names a quantity and the range in which the paper needs it to lie, in every case unless
it says "at least one". A case holds if it is inside the range by {reach():.1f} standard errors,
does not hold if it is outside by as much, and is otherwise undecided. Where one case out of n can
settle a claim, that margin grows to Student's t for {CHANCE:g}/n, with {DEGREES_OF_FREEDOM} degrees
of freedom. A bound (≥, ≤) counts only on its closed side. T is the mean first-passage time. Strong
memory means ξ > {COMPRESSED_XI} and 2√(D_c α_c) < 1; weak memory means 2√(D_c α_c) > 1.

The paper leaves out its update order, its field solver and many values, so a verdict is one on this
package's choices, which the files in `sweeps/` and the manual's model pages state. A control is no
claim of the paper: it tests the explanation given for a failure."""

# Every sweep with a goal has these, and they say nothing about the results.
_ROUTINE_WARNING = "stopped early"


def tally(findings: Sequence[Finding]) -> dict[str, int]:
    """How many of the paper's claims have each verdict."""
    counts = Counter(finding.verdict for finding in findings if not finding.claim.control)
    return {verdict.value: counts[verdict] for verdict in reversed(Verdict)}


def summary(findings: Sequence[Finding]) -> str:
    return "; ".join(f"{verdict}: {count}" for verdict, count in tally(findings).items())


def statement(finding: Finding) -> str:
    return ("Control: " if finding.claim.control else "") + finding.claim.statement


def measured(case: Case) -> str:
    return with_error(case.estimate.value, case.estimate.stderr, case.estimate.bound)


def as_json(findings: Sequence[Finding], tables: Tables, options: Mapping[str, object]) -> Json:
    return {
        "paper": CITATION,
        "options": dict(options),
        "verdicts": tally(findings),
        "claims": list(map(_finding_json, findings)),
        "sweeps": {name: _sweep_json(table) for name, table in tables.items()},
    }


def as_markdown(findings: Sequence[Finding], tables: Tables, numbers: Sequence[int]) -> str:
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
                    measured(each.deciding),
                    each.verdict if each.verdict is Verdict.HOLDS else f"**{each.verdict}**",
                ]
                for each in findings
            ],
        ),
    ]
    for number in numbers:
        title = FIGURES[number].title
        parts += [f"## Figure {number}: {title}", f"![{title}](fig{number:02}.png)"]
        for finding in findings:
            if finding.claim.figure == number:
                parts += _details(finding)
    parts += ["## Sweeps", _table(["File", "Points", "Chunks", "CPU time"], _work(tables))]
    if warnings := [line for name, table in tables.items() for line in _warnings(name, table)]:
        parts += ["## Warnings", "\n".join(warnings)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _details(finding: Finding) -> list[str]:
    claim, cases = finding.claim, finding.cases
    return [
        f"### {statement(finding)}: {finding.verdict}",
        f"Criterion: {claim.criterion}. Deciding, of {counted(len(cases), 'case')}: "
        f"{measured(finding.deciding)} ({finding.deciding.label}).",
        _cause(finding),
        _table(["Case", "Value", "Verdict"], [[c.label, measured(c), c.verdict] for c in cases]),
    ]


def _cause(finding: Finding) -> str:
    return "" if finding.verdict is Verdict.HOLDS else finding.claim.cause


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows] if rows else []
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _work(tables: Tables) -> list[list[str]]:
    done = {name: table.sweep.progress for name, table in tables.items()}
    return [
        [f"`{name}.yaml`", str(each.points), str(each.chunks), duration(each.cpu_seconds)]
        for name, each in done.items()
    ]


def _warnings(name: str, table: Table) -> Iterator[str]:
    points: dict[str, list[int]] = {}
    for row in table:
        for warning in row.point.warnings:
            if not warning.startswith(_ROUTINE_WARNING):
                points.setdefault(warning, []).append(row.point.index)
    for warning, indices in points.items():
        yield f"- `{name}.yaml`, point {index_ranges(indices)}: {warning}"
    for optimum, warnings in table.optimum_warnings.items():
        yield from (f"- `{name}.yaml`, {optimum}: {warning}" for warning in warnings)


def _finding_json(finding: Finding) -> Json:
    claim = finding.claim
    return {
        "figure": claim.figure,
        "claim": claim.statement,
        "control": claim.control,
        "criterion": claim.criterion,
        "above": claim.above if math.isfinite(claim.above) else None,
        "below": claim.below if math.isfinite(claim.below) else None,
        "verdict": finding.verdict.value,
        "cause": _cause(finding) or None,
        "deciding": _case_json(finding.deciding),
        "cases": list(map(_case_json, finding.cases)),
    }


def _case_json(case: Case) -> Json:
    return {"case": case.label, **vars(case.estimate), "verdict": case.verdict.value}


def _sweep_json(table: Table) -> Json:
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
