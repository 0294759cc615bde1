"""Sweeps, results and optima as plain text."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from chemosweep.client.records import Optima, PointResult, Sweep
from chemosweep.text import (
    assignments,
    columns,
    counted,
    duration,
    index_ranges,
    number,
    plain,
    with_error,
)
from simcore import Estimate

# These are in every export; in a table they would crowd out what was measured.
DIAGNOSTICS = ("censored", "lambda_decay", "lambda_adv", "memory_number")
MOST_NOTES = 20


def headline(sweep: Sweep) -> str:
    name = f" {plain(sweep.name)}" if sweep.name else ""
    return f"{sweep.id}{name} ({plain(sweep.model)}): {sweep.state}, {work_done(sweep)}"


def work_done(sweep: Sweep) -> str:
    progress = sweep.progress
    failed = f" ({progress.failed:,} failed)" if progress.failed else ""
    return (
        f"{progress.done:,}/{counted(progress.points, 'point')}{failed}, "
        f"{counted(progress.chunks, 'chunk')}, {duration(progress.cpu_seconds)} of CPU"
    )


def results_report(
    sweep: Sweep,
    points: Sequence[PointResult],
    *,
    width: int | None = None,
    most: int | None = None,
) -> str:
    """The headline, the fixed parameters, a row for each of the first `most` points, the notes."""
    shown = points[:most]
    axes = {axis.name for axis in sweep.axes}
    shared = shared_parameters([point.params for point in points])
    fixed = {name: value for name, value in shared.items() if name not in axes}
    parts = [f"{headline(sweep)}\n{assignments(fixed)}", results_table(sweep, shown, width=width)]
    if len(shown) < len(points):
        parts[-1] += f"\n... and {counted(len(points) - len(shown), 'more point')}"
    return "\n\n".join(filter(None, [*parts, "\n".join(notes(sweep, points))]))


def shared_parameters(cases: Sequence[Mapping[str, float]]) -> dict[str, float]:
    first = cases[0] if cases else {}
    return {
        name: value
        for name, value in first.items()
        if all(case.get(name) == value for case in cases)
    }


def results_table(sweep: Sweep, points: Sequence[PointResult], *, width: int | None = None) -> str:
    axes = [axis.name for axis in sweep.axes]
    observables = [name for name in sweep.observables if name not in DIAGNOSTICS]
    states = ["state"] if any(point.state != "done" for point in points) else []
    rows = [
        [
            str(point.index),
            *(number(point.coords.get(name)) for name in axes),
            *(_estimate(point.estimates.get(name)) for name in observables),
            str(point.chunks),
            *(point.state for _ in states),
        ]
        for point in points
    ]
    header = ["point", *axes, *observables, "chunks", *states]
    return columns(header, rows, left=states, width=width, keys=1 + len(axes))


def notes(sweep: Sweep, points: Sequence[PointResult]) -> list[str]:
    """What a reader must know about a table, each message once with the points it concerns."""
    concerned: dict[tuple[str, str], list[int]] = defaultdict(list)
    for point in points:
        if point.error:
            concerned["Failed", point.error].append(point.index)
        for warning in point.warnings:
            concerned["Warning", warning].append(point.index)
    failures_first = sorted(concerned.items(), key=lambda entry: entry[0][0])
    lines = [
        f"{kind}, point{'s' * (len(indices) > 1)} {index_ranges(indices)}: {plain(message)}"
        for (kind, message), indices in failures_first[:MOST_NOTES]
    ]
    if len(concerned) > MOST_NOTES:
        lines.append(
            f"... and {len(concerned) - MOST_NOTES:,} more messages; exports hold them all."
        )
    if any(estimate.bound for point in points for estimate in point.estimates.values()):
        lines.insert(0, "≥ and ≤ mark bounds, not estimates: some searches did not end.")
    if sweep.error:
        lines.append(f"Error: {plain(sweep.error)}")
    return lines


def sweeps_table(sweeps: Sequence[Sweep]) -> str:
    rows = [
        [
            sweep.id,
            sweep.state,
            f"{sweep.progress.done:,}/{sweep.progress.points:,}",
            plain(sweep.model),
            f"{sweep.created_at.astimezone():%Y-%m-%d %H:%M}",
            plain(sweep.name or ""),
        ]
        for sweep in sweeps
    ]
    header = ["id", "state", "points", "model", "created", "name"]
    return columns(header, rows, left=[title for title in header if title != "points"])


def status_report(sweep: Sweep) -> str:
    remaining = None if sweep.ended else sweep.progress.eta_seconds
    facts = {
        "id": sweep.id,
        "name": sweep.name,
        "model": f"{sweep.model}, version {sweep.model_version}",
        "axes": " × ".join(f"{axis.name} ({len(axis.values):,})" for axis in sweep.axes),
        "stop": _stop_rule(sweep),
        "priority": str(sweep.priority),
        "state": sweep.state,
        "progress": f"{int(100 * sweep.progress.fraction)}%, {work_done(sweep)}",
        "remaining": remaining and duration(remaining),
        "waiting": sweep.waiting_reason,
        "error": sweep.error,
        "created": f"{sweep.created_at.astimezone():%Y-%m-%d %H:%M:%S}",
        "finished": sweep.finished_at and f"{sweep.finished_at.astimezone():%Y-%m-%d %H:%M:%S}",
    }
    return "\n".join(f"{name:<10}{plain(str(fact))}" for name, fact in facts.items() if fact)


def optima_report(sweep: Sweep, optima: Optima, *, width: int | None = None) -> str:
    free = [axis.name for axis in sweep.axes if axis.name not in optima.by]
    others = [name for name in sweep.observables if name not in (*DIAGNOSTICS, optima.observable)]
    rows, warnings = [], []
    for optimum in optima.optima:
        point = optimum.point
        coords, estimates = (point.coords, point.estimates) if point else ({}, {})
        rows.append(
            [
                *(number(optimum.group.get(name)) for name in optima.by),
                number(point.index if point else None),
                *(number(coords.get(name)) for name in free),
                with_error(optimum.value, optimum.stderr),
                *(_estimate(estimates.get(name)) for name in others),
                index_ranges(optimum.ties) or "none",
            ]
        )
        where = f", {assignments(optimum.group)}" if optimum.group else ""
        warnings += [f"Warning{where}: {plain(warning)}" for warning in optimum.warnings]
    header = [*optima.by, "point", *free, optima.observable, *others, "ties"]
    title = f"{'Highest' if optima.maximize else 'Lowest'} {optima.observable} of {headline(sweep)}"
    table = columns(header, rows, left=["ties"], width=width, keys=1 + len(optima.by))
    return "\n\n".join(filter(None, [title, table, "\n".join(warnings)]))


def _estimate(estimate: Estimate | None) -> str:
    return with_error(estimate.value, estimate.stderr, estimate.bound) if estimate else "-"


def _stop_rule(sweep: Sweep) -> str:
    rule = dict(sweep.spec.get("stop") or {})
    absolute = rule.pop("abs_error", None) or {}
    return assignments({**rule, **{f"abs_error.{name}": size for name, size in absolute.items()}})
