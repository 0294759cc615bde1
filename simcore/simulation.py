"""Runs a model in this process, with no service."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from simcore.chunks import Chunk, Point, run_chunk
from simcore.errors import InputError, quote
from simcore.estimates import summarize
from simcore.observables import reported
from simcore.parameters import Parameter
from simcore.registry import get_model
from simcore.report import Estimate
from simcore.search import Snapshot
from simcore.stopping import Stop
from simcore.survival import SurvivalCurve

_COUNT = Parameter(name="count", description="Snapshots to take", integer=True, minimum=1)
_INTERVAL = Parameter(name="interval", description="Time between snapshots", positive=True)
_TRAIL = Parameter(name="trail", description="Duration of the paths", minimum=0, maximum=1e6)


@dataclass(frozen=True, kw_only=True)
class Result:
    """One point, measured. `params` holds every resolved parameter."""

    params: dict[str, Any]
    chunks: int
    cpu_seconds: float
    estimates: dict[str, Estimate]
    warnings: tuple[str, ...]
    survival: SurvivalCurve = field(repr=False)


def simulate(
    model: str,
    params: Mapping[str, float] | None = None,
    *,
    measure: Iterable[str] = (),
    stop: Mapping[str, Any] | None = None,
    seed: int = 0,
) -> Result:
    """Measure one point. The arguments mean what they do in a sweep, and give the same bits.

    >>> mfpt = simulate("lattice", {"L": 32, "l_p": 4}).estimates["mfpt"]
    >>> abs(mfpt.value - 1331.198) < 4 * mfpt.stderr
    True
    """
    point = _point(model, params, measure, seed)
    rule = Stop.parse({} if stop is None else stop, reported(get_model(model), point.measure))
    chunks: list[Chunk] = []
    while True:
        missing = range(len(chunks), rule.next_count(len(chunks)))
        chunks += [run_chunk(point, index) for index in missing]
        summary = summarize(point, [chunk.tally for chunk in chunks])
        if rule.is_met(summary):
            return Result(
                params=point.params,
                chunks=summary.chunks,
                cpu_seconds=sum(chunk.cpu_seconds for chunk in chunks),
                estimates=summary.estimates,
                warnings=summary.warnings + rule.warnings(summary),
                survival=summary.survival,
            )


def snapshots(
    model: str,
    params: Mapping[str, float] | None = None,
    *,
    count: int,
    interval: float = 1,
    seed: int = 0,
    trail: float = 60,
) -> list[Snapshot]:
    """`count` states of one run after its warm-up, `interval` apart, with paths `trail` long."""
    point = _point(model, params, (), seed)
    states = get_model(model).snapshots(
        point.params,
        point.stream(0, "snapshot"),
        interval=_INTERVAL.check(interval),
        trail=_TRAIL.check(trail),
    )
    return list(islice(states, int(_COUNT.check(count))))


def snapshot(
    model: str, params: Mapping[str, float] | None = None, *, seed: int = 0, trail: float = 60
) -> Snapshot:
    """The field, positions, headings and recent paths of one run after its warm-up.

    >>> snapshot("lattice", {"L": 20, "N": 5, "beta": 10}).positions.shape
    (5, 2)
    """
    return snapshots(model, params, count=1, seed=seed, trail=trail)[0]


def _point(model: str, params: object, measure: Iterable[str], seed: int) -> Point:
    if params is not None and not isinstance(params, Mapping):
        raise InputError(f"must map names to numbers, got {quote(params)}", "params")
    return Point.of(get_model(model), params or {}, measure, seed)
