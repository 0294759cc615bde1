"""Claims that do not hold, judged again under each other choice that bears on them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from chemosweep.paper.choices import CHOICES, Choice
from chemosweep.paper.table import SweepTable, Tables
from chemosweep.paper.verdicts import Claim, Finding, Verdict, judge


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
