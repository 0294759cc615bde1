"""Sweeps, results, optima, previews and models as tables and text."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from chemosweep.terminal.tables import Report, Table, table_width, wrapped
from chemosweep.terminal.text import (
    assignments,
    counted,
    digits_apart,
    duration,
    index_ranges,
    number,
    plain,
    rules,
)
from simcore import Estimate
from simcore.display.numbers import with_error
from sweepspec.replies import (
    ModelInfo,
    Optima,
    Optimum,
    PointResult,
    Preview,
    RunningWork,
    Sweep,
    Value,
)
from sweepspec.reply_base import Json
from sweepspec.views import LEFT_OUT_OF_TABLES

MOST_NOTES = 20
# Shorter chunks move the totals often enough to show that work goes on.
LONG_CHUNK_SECONDS = 2.0


def headline(sweep: Sweep) -> str:
    name = f" {plain(sweep.name)}" if sweep.name else ""
    return f"{sweep.id}{name} ({plain(sweep.model)}): {sweep.state}, {work_done(sweep)}"


def work_done(sweep: Sweep) -> str:
    progress = sweep.progress
    failed = f" ({progress.failed:,} failed)" if progress.failed else ""
    reused = f" ({progress.reused_chunks:,} reused)" if progress.reused_chunks else ""
    return (
        f"{progress.done:,}/{counted(progress.points, 'point')}{failed}, "
        f"{counted(progress.chunks, 'chunk')}{reused}, {duration(progress.cpu_seconds)} of CPU"
    )


def work_running(running: RunningWork) -> str:
    """
    >>> work_running(RunningWork(chunks=2, seconds=70, longest_seconds=42))
    '2 chunks running for up to 42 s'
    """
    time = f"{'up to ' * (running.chunks > 1)}{duration(running.longest_seconds)}"
    return f"{counted(running.chunks, 'chunk')} running for {time}"


def work_given_up(running: RunningWork) -> str:
    return f"{counted(running.chunks, 'running chunk')} with {duration(running.seconds)} of work"


def results_report(
    sweep: Sweep,
    points: Sequence[PointResult],
    *,
    columns: str | None = None,
    most: int | None = None,
) -> Report:
    """The headline, the fixed parameters, a row for each of the first `most` points, the notes."""
    shown = points[:most]
    axes = {axis.name for axis in sweep.axes}
    shared = shared_parameters([point.params for point in points])
    typed = {
        name: value for name, value in sweep.spec.get("params", {}).items() if name in sweep.rounded
    }
    listed = {*axes, *sweep.derive, *sweep.rounded.values()}
    fixed = {name: value for name, value in shared.items() if name not in listed} | typed
    return Report(
        title=headline(sweep),
        settings="; ".join(filter(None, [assignments(fixed), *rules(sweep.derive)])),
        table=results_table(sweep, shown, columns),
        more=more(len(points) - len(shown), "point"),
        notes=notes(sweep, points),
    )


def more(count: int, noun: str, advice: str = "") -> str:
    return f"... and {counted(count, f'more {noun}')}{advice}" if count > 0 else ""


def shared_parameters(cases: Sequence[Mapping[str, Value]]) -> dict[str, Value]:
    first = cases[0] if cases else {}
    return {
        name: value
        for name, value in first.items()
        if all(case.get(name) == value for case in cases)
    }


def results_table(sweep: Sweep, points: Sequence[PointResult], columns: str | None = None) -> Table:
    """`columns` may also name any parameter, and the columns that are left out by default."""
    everything = columns is not None
    axes = _digits_by_axis(sweep)
    observables = [
        name for name in sweep.observables if everything or name not in LEFT_OUT_OF_TABLES
    ]
    unfinished = ["state"] * any(point.state != "done" for point in points)
    states = ["state"] if everything else unfinished
    repeats = ["same as"] * (everything or any(point.same_as is not None for point in points))
    ran = _ran_columns(sweep)
    derived = {
        name: digits_apart(point.derived.get(name) for point in points) for name in sweep.derive
    }
    rest = [name for point in points[:1] for name in point.params if everything]
    rows = [
        [
            str(point.index),
            *(number(point.coords.get(name, point.params.get(name)), axes[name]) for name in axes),
            *(number(point.derived.get(name), derived[name]) for name in derived),
            *(number(point.ran.get(name)) for name in ran),
            *(_estimate(point.estimates.get(name)) for name in observables),
            str(point.chunks),
            *(number(point.same_as) for _ in repeats),
            *(point.state for _ in states),
            *(number(point.params.get(name)) for name in rest),
            *([f"{point.cpu_seconds:.2f}"] if everything else []),
        ]
        for point in points
    ]
    header = ["point", *axes, *derived, *ran.values(), *observables, "chunks", *repeats, *states]
    header += rest + ["cpu_seconds"] * everything
    return Table(header, rows, states, keys=1 + len(axes)).picked(columns, keep=unfinished)


def _digits_by_axis(sweep: Sweep) -> dict[str, int]:
    return {axis.name: digits_apart(axis.values) for axis in sweep.axes}


def _ran_columns(sweep: Sweep) -> dict[str, str]:
    """The headings for the rounded values that ran, such as `density` and its N."""
    axes = [axis.name for axis in sweep.axes]
    headings = {}
    for name, whole_name in sweep.rounded.items():
        headings[name] = f"{name} ran"
        if whole_name not in axes:
            headings[whole_name] = whole_name
    return headings


def notes(sweep: Sweep, points: Sequence[PointResult]) -> list[str]:
    """The failures, warnings and remarks under a table: each message once, with its points."""
    concerned: dict[tuple[str, str], list[int]] = defaultdict(list)
    for point in points:
        if point.error:
            concerned["Failed", point.error].append(point.index)
        for warning in point.warnings:
            concerned["Warning", warning].append(point.index)
    failures_first = sorted(concerned.items(), key=lambda entry: entry[0][0])
    lines = [
        f"{kind}, point{'s' * (len(indices) > 1)} {index_ranges(indices)}: {_indented(message)}"
        for (kind, message), indices in failures_first[:MOST_NOTES]
    ]
    if len(concerned) > MOST_NOTES:
        lines.append(
            f"... and {len(concerned) - MOST_NOTES:,} more messages; exports hold them all."
        )
    if any(estimate.bound for point in points for estimate in point.estimates.values()):
        lines.insert(0, "≥ and ≤ mark bounds, not estimates: some searches did not end.")
    if repeats := [point.index for point in points if point.same_as is not None]:
        lines.append(
            f"Repeats of earlier points: {index_ranges(repeats)}. They are no further evidence, "
            "and their work is counted once."
        )
    if sweep.error:
        # A failed point above has shown the traceback.
        shown = sweep.error.partition("\n")[0] if any(p.error for p in points) else sweep.error
        lines.append(f"Error: {_indented(shown)}")
    return lines


def _indented(message: str) -> str:
    return "\n    ".join(map(plain, message.split("\n")))


def sweeps_table(sweeps: Sequence[Sweep]) -> Table:
    rows = [
        [
            sweep.id,
            sweep.shown_state + _running_note(sweep.progress.running),
            f"{sweep.progress.done:,}/{sweep.progress.points:,}",
            plain(sweep.model),
            f"{sweep.created_at.astimezone():%Y-%m-%d %H:%M}",
            plain(sweep.name or ""),
        ]
        for sweep in sweeps
    ]
    header = ["id", "state", "points", "model", "created", "name"]
    return Table(header, rows, left=[title for title in header if title != "points"])


def _running_note(running: RunningWork | None) -> str:
    if not running or running.longest_seconds < LONG_CHUNK_SECONDS:
        return ""
    return f" ({counted(running.chunks, 'chunk')}, {duration(running.longest_seconds)})"


def status_report(sweep: Sweep) -> str:
    remaining = None if sweep.ended else sweep.progress.eta_seconds
    facts = {
        "id": sweep.id,
        "name": sweep.name,
        "model": f"{sweep.model}, version {sweep.model_version}",
        "code": "; ".join(f"{s.name} from {s.origin}, {s.sha256[:12]}" for s in sweep.sources),
        "axes": _axes(sweep),
        "derive": "; ".join(rules(sweep.derive)),
        "stop": stop_rule(sweep.spec.get("stop") or {}),
        "priority": str(sweep.priority),
        "state": sweep.shown_state,
        "progress": f"{int(100 * sweep.progress.fraction)}%, {work_done(sweep)}",
        "running": sweep.progress.running and work_running(sweep.progress.running),
        "remaining": remaining and duration(remaining),
        "waiting": sweep.waiting_reason,
        "error": sweep.error,
        "created": f"{sweep.created_at.astimezone():%Y-%m-%d %H:%M:%S}",
        "finished": sweep.finished_at and f"{sweep.finished_at.astimezone():%Y-%m-%d %H:%M:%S}",
    }
    lines = (
        f"{name:<10}{_indented(str(fact)) if name == 'error' else plain(str(fact))}"
        for name, fact in facts.items()
        if fact
    )
    return wrapped("\n".join(lines), table_width(), indent=" " * 10)


def _axes(sweep: Sweep) -> str:
    """The columns of listed points are not combined with each other, so they are one factor."""
    rows, grid = sweep.spec.get("points"), sweep.spec.get("sweep", {})
    columns = [axis.name for axis in sweep.axes if rows and axis.name not in grid]
    factors = [f"{a.name} ({len(a.values):,})" for a in sweep.axes if a.name not in columns]
    listed = [f"{', '.join(columns)} ({counted(len(rows), 'listed point')})"] if rows else []
    return " × ".join([*listed, *factors])


def optima_report(sweep: Sweep, optima: Optima, columns: str | None = None) -> Report:
    free = [axis.name for axis in sweep.axes if axis.name not in optima.by]
    derived = [name for name in sweep.derive if name not in optima.by]
    left_out = (optima.observable, *(() if columns else LEFT_OUT_OF_TABLES))
    others = [name for name in sweep.observables if name not in left_out]
    ran = _ran_columns(sweep)
    digits = _digits_by_axis(sweep)
    rows, warnings = [], []
    for optimum in optima.optima:
        point = optimum.point
        estimates = point.estimates if point else {}
        rows.append(
            [
                *(number(optimum.group.get(name), digits.get(name, 6)) for name in optima.by),
                number(point.index if point else None),
                *(_place(optimum, name, digits[name]) for name in free),
                *(number(point.derived.get(name) if point else None) for name in derived),
                *(number(point.ran.get(name) if point else None) for name in ran),
                with_error(optimum.value, optimum.stderr),
                *(_estimate(estimates.get(name)) for name in others),
                index_ranges(optimum.ties) or ("see brackets" if optimum.location else "none"),
            ]
        )
        where = f", {assignments(optimum.group)}" if optimum.group else ""
        warnings += [f"Warning{where}: {plain(warning)}" for warning in optimum.warnings]
    header = [*optima.by, "point", *free, *derived, *ran.values(), optima.observable]
    header += [*others, "ties"]
    title = f"{'Highest' if optima.maximize else 'Lowest'} {optima.observable} of {headline(sweep)}"
    table = Table(header, rows, left=["ties"], keys=1 + len(optima.by))
    if any(optimum.location for optimum in optima.optima):
        warnings.insert(0, "Brackets hold the 95% interval of an optimum's place.")
    return Report(title=title, table=table.picked(columns), notes=warnings)


def _place(optimum: Optimum, axis: str, digits: int) -> str:
    if found := optimum.location.get(axis):
        return f"{number(found.value)} [{number(found.low)}, {number(found.high)}]"
    return number(optimum.point.coords.get(axis) if optimum.point else None, digits)


def _estimate(estimate: Estimate | None) -> str:
    return with_error(estimate.value, estimate.stderr, estimate.bound) if estimate else "-"


def stop_rule(stop: Json) -> str:
    rule = dict(stop)
    absolute = rule.pop("abs_error", None) or {}
    return assignments({**rule, **{f"abs_error.{name}": size for name, size in absolute.items()}})


def preview_report(preview: Preview, columns: str | None) -> Report:
    shared = shared_parameters(preview.points)
    names = dict.fromkeys(name for params in preview.points for name in params)
    varying = [name for name in names if columns or name not in shared]
    digits = {name: digits_apart(params.get(name) for params in preview.points) for name in varying}
    # Further columns, each with its cells by point: the rounded values and the repeats.
    remarks: dict[str, dict[int, float]] = defaultdict(dict)
    for rounding in preview.roundings:
        remarks[rounding["name"]][rounding["point"]] = rounding["typed"]
        remarks[f"{rounding['name']} ran"][rounding["point"]] = rounding["ran"]
    for repeat in preview.repeats:
        remarks["same as"][repeat["point"]] = repeat["same_as"]
    rows = [
        [
            str(index),
            *(number(params.get(name), digits[name]) for name in varying),
            *(number(cells.get(index)) for cells in remarks.values()),
        ]
        for index, params in enumerate(preview.points)
    ]
    table = Table(["point", *varying, *remarks], rows).picked(columns)
    cost = (
        f"{counted(preview.count, 'point')}: about {duration(preview.cpu_seconds)} of CPU for the "
        f"least number of chunks, and {max(1, round(preview.memory_bytes / 1e6)):,} MB a chunk."
    )
    return Report(
        settings=assignments(shared),
        table=table if varying or remarks else None,
        more=more(preview.count - len(rows), "point", "; --limit lists more"),
        notes=[*(f"Warning: {plain(warning)}" for warning in preview.warnings), cost],
    )


def model_report(model: ModelInfo) -> str:
    rows = [
        [plain(name), number(schema.get("default")), _allowed(schema), plain(schema["description"])]
        for name, schema in model.parameters["properties"].items()
    ]
    header = ["parameter", "default", "allowed", "meaning"]
    width = table_width() or 80
    title = f"{plain(model.name)} (version {model.version}): {plain(model.summary)}"
    measures = f"measure: {plain(', '.join(model.measures)) or 'no extra observables'}"
    table = Table(header, rows, left=header).text(width)
    return "\n".join([wrapped(title, width), table, wrapped(measures, width)])


def _allowed(schema: Json) -> str:
    """
    >>> _allowed({"type": "integer", "minimum": 3}), _allowed({"exclusiveMinimum": 0, "maximum": 1})
    ('whole, ≥ 3', '> 0, ≤ 1')
    """
    if "enum" in schema:
        return " | ".join(map(plain, schema["enum"]))
    signs = {"exclusiveMinimum": ">", "minimum": "≥", "maximum": "≤"}
    limits = [f"{sign} {schema[key]:g}" for key, sign in signs.items() if key in schema]
    return ", ".join(["whole"] * (schema.get("type") == "integer") + limits) or "any"
