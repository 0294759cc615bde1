"""Plots show the values that ran, which for `density` and `memory` may not be the typed ones."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from chemosweep.plots.labels import label, rounded_label, span_label, values_label
from sweepspec.replies import PointResult, Sweep


def runs_alike(points: Iterable[PointResult], name: str) -> bool:
    """Whether each typed value was rounded to one value. A density is not, if L varies too."""
    pairs = {(point.coords.get(name), point.ran.get(name)) for point in points}
    return len(pairs) == len({typed for typed, _ in pairs})


def as_run(point: PointResult, names: Iterable[str]) -> PointResult:
    """The point with the values that ran, not the typed ones, as its place on these axes."""
    moved = {name: point.ran[name] for name in names if name in point.ran}
    return replace(point, coords={**point.coords, **moved}) if moved else point


def without_repeats(points: Iterable[PointResult], axes: Sequence[str]) -> list[PointResult]:
    """Of equal points that fall on one place, the first."""
    kept: dict[tuple[object, ...], PointResult] = {}
    for point in points:
        original = point.index if point.same_as is None else point.same_as
        place = (point.coords.get(name, point.params.get(name)) for name in axes)
        kept.setdefault((original, *place), point)
    return list(kept.values())


def axis_label(sweep: Sweep, name: str, points: Sequence[PointResult]) -> str:
    """An axis's label. That of a rounded parameter says which values it shows, and N."""
    text = label(name, sweep)
    ran = [point for point in points if name in point.ran]
    if not ran or name not in sweep.rounded:
        return text
    whole_name = sweep.rounded[name]
    wholes = span_label(whole_name, [point.ran[whole_name] for point in ran], sweep)
    shifts = (point.ran[name] / point.coords[name] - 1 for point in ran if point.coords[name])
    moved = max(map(abs, shifts), default=0)
    if moved < 1e-9:
        return f"{text} that ran ({wholes})"
    percent = float(f"{100 * moved:.2g}")
    return f"{text} as typed; ran up to {percent:g}% off\n({wholes})"


def setting_label(
    sweep: Sweep, values: Mapping[str, float | str | None], points: Sequence[PointResult]
) -> str:
    """Values that `points` share, for a title or a legend. A rounded one gets its own line."""
    exact, rounded = dict(values), []
    for name, whole_name in sweep.rounded.items():
        ran = [point.ran for point in points if name in point.ran]
        if ran and (typed := exact.pop(name, None)) is not None:
            rounded.append(rounded_label(name, float(typed), whole_name, ran, sweep))
    return ",\n".join(filter(None, [values_label(exact, sweep), *rounded]))
