"""Runs a model in this process, with no service."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any

from simcore.display import html
from simcore.display.curves import Frame
from simcore.errors import BriefInterrupt, InputError, quote, unknown
from simcore.interface.model import Model, begins_with_run, start_of
from simcore.interface.parameters import Parameter, Params
from simcore.interface.search import Snapshot
from simcore.models.registry import get_model
from simcore.observables import OBSERVABLES, refuse_unsuited, reported, resolve_measure
from simcore.plugins import ModelRef, Plugins, is_own_model, listed, name_of, using
from simcore.sampling.chunk_values import ChunkValues, chunk_values
from simcore.sampling.points import Chunk, Point
from simcore.sampling.stopping import Stop, summarize_until
from simcore.sampling.summary import Summary
from simcore.statistics.curves import CurveEstimate
from simcore.statistics.estimate import Estimate
from simcore.statistics.survival import SurvivalCurve
from simcore.usercode.loaded import LoadedPlugins, active
from simcore.usercode.tracebacks import from_users_code

_COUNT = Parameter(name="count", description="Snapshots to take", integer=True, minimum=1)
_INTERVAL = Parameter(name="interval", description="Time between snapshots", positive=True)
_TRAIL = Parameter(name="trail", description="Duration of the paths", minimum=0, maximum=1e6)
# Each takes some 40 bytes while the paths are made.
_MOST_PATH_POINTS = 10**8
_INTERRUPT = BriefInterrupt("Nothing is stored. `chemosweep.run` keeps the results so far.")


class AtMost(int):
    """A default `trail`. Unlike a given one, it does not lengthen a lattice model's warm-up."""


DEFAULT_TRAIL = AtMost(60)


@dataclass(frozen=True, kw_only=True)
class Result:
    """One point, measured. `params` holds every resolved parameter.

    `estimates` holds the numbers by name, and `curves` the curves. `survival` is the curve of that
    name with the arrays `t`, `survival` and `stderr`, and as `fit` the `xi`, `scale` and `offset`
    of S = exp(−((t + offset)/scale)^xi).
    """

    params: dict[str, Any]
    chunks: int
    cpu_seconds: float
    estimates: dict[str, Estimate]
    warnings: tuple[str, ...]
    survival: SurvivalCurve = field(repr=False)
    curves: dict[str, CurveEstimate] = field(default_factory=dict, repr=False)

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, y: str = "survival", **options: Any
    ) -> Any:
        """Plot the curve `y`, with the options of a curve's `plot`."""
        if y not in self.curves:
            raise unknown("curve", y, self.curves, field="y")
        return self.curves[y].plot(path, **options)

    def chunk_values(self) -> ChunkValues:
        """Each chunk's own value of each observable, as for seeing whether two phases coexist."""
        if "_chunk_values" not in vars(self):
            raise InputError("a copied or unpickled result has no chunks: call `simulate` again")
        values: ChunkValues = vars(self)["_chunk_values"]()
        return values

    def __getstate__(self) -> dict[str, Any]:
        # The chunks need the plug-ins, which another process may lack.
        return {name: each for name, each in vars(self).items() if name != "_chunk_values"}

    def _repr_html_(self) -> str:
        title = f"{self.chunks:,} chunks, {self.cpu_seconds:.2f} s of CPU"
        return html.point(title, self.params, self.estimates, self.warnings)


def simulate(
    model: ModelRef,
    params: Params | None = None,
    *,
    measure: Iterable[str] = (),
    stop: Mapping[str, Any] | None = None,
    seed: int = 0,
    plugins: Plugins = (),
) -> Result:
    """Measure one point in this process, with nothing stored. It gives the same bits as a sweep.

    - `model`: a model's name, such as "lattice", or a class or an instance of your own.
    - `params`: those of its parameters that differ from the defaults.
    - `measure`: the observables that cost extra, such as `["speedup"]`.
    - `stop`: the stop rule, as in a sweep file; `{"rel_error": 0.01}` by default.
    - `seed`: another seed gives independent numbers.
    - `plugins`: Python files, classes or instances with models and observables of your own. They
      are read anew at each call.

    >>> mfpt = simulate("lattice", {"L": 32, "l_p": 4}).estimates["mfpt"]
    >>> abs(mfpt.value - 1331.198) < 4 * mfpt.stderr
    True
    """
    with _with_plugins(model, plugins), _INTERRUPT:
        try:
            return _simulate(get_model(name_of(model)), _given(params), measure, stop, seed)
        except Exception as error:
            raise from_users_code(error)  # noqa: B904


def _simulate(
    model: Model, given: Params, measure: Iterable[str], stop: Mapping[str, Any] | None, seed: int
) -> Result:
    named = [measure] if isinstance(measure, str) else list(measure)
    measure = resolve_measure(model, named)
    rule = Stop.parse({} if stop is None else stop, reported(model, measure))
    point = Point.of(model, given, measure, seed, lengths=rule.lengths)
    refuse_unsuited(named, start := start_of(model, point.params), "measure")
    refuse_unsuited(rule.abs_error, start, "stop.abs_error")
    roundings = model.roundings(given, point.params)
    rounded = [rounding.warning for rounding in roundings if rounding.warning]
    chunks: list[Chunk] = []
    while True:
        missing = range(len(chunks), rule.next_count(len(chunks)))
        chunks += point.run_chunks(missing)
        tallies = [chunk.tallies for chunk in chunks]
        summary, is_met = summarize_until(point, rule, tallies, [len(chunks)])
        if is_met:
            result = Result(
                params=point.params,
                chunks=summary.chunks,
                cpu_seconds=sum(chunk.cpu_seconds for chunk in chunks),
                estimates=summary.estimates,
                warnings=(*rounded, *summary.warnings, *rule.warnings(summary)),
                survival=SurvivalCurve.of(summary.curves["survival"]),
                curves={
                    name: replace(curve, frame=Frame.of(OBSERVABLES[name], model.on_lattice))
                    for name, curve in summary.curves.items()
                },
            )
            vars(result)["_chunk_values"] = partial(_chunk_values, active(), point, chunks, summary)
            return result


def _chunk_values(
    plugins: LoadedPlugins, point: Point, chunks: list[Chunk], summary: Summary
) -> ChunkValues:
    tallies = {number: chunk.tallies for number, chunk in enumerate(chunks)}
    with using(plugins):
        return chunk_values(
            point, tallies, summary.estimates, count=summary.chunks, set_aside=summary.set_aside
        )


def snapshots(
    model: ModelRef,
    params: Params | None = None,
    *,
    count: int,
    interval: float = 1,
    seed: int = 0,
    trail: float = DEFAULT_TRAIL,
    plugins: Plugins = (),
) -> list[Snapshot]:
    """As `snapshot`, but `count` states of one run, the time `interval` apart.

    >>> len(snapshots("lattice", {"L": 20}, count=3, interval=5))
    3
    """
    with _with_plugins(model, plugins), _INTERRUPT:
        found = get_model(name_of(model))
        states = endless_snapshots(found, _given(params), interval=interval, seed=seed, trail=trail)
        taken = islice(states, int(_COUNT.check(count)))
        return [replace(each, on_lattice=found.on_lattice) for each in taken]


def endless_snapshots(
    model: Model, given: Params, *, interval: float, seed: int, trail: float
) -> Iterator[Snapshot]:
    """The states of one run, `interval` apart."""
    main = Point.of(model, given, (), seed).series("full")[0]
    params, duration = main.params, _TRAIL.check(trail)
    if not (is_steady := not begins_with_run(model, params)):
        # Such a model need not have the parameter, which here gives the time of the first state.
        params = params | {"warmup": 0}
    if model.on_lattice and "warmup" in params and not isinstance(trail, AtMost):
        longest = max(params["warmup"], _MOST_PATH_POINTS // params.get("N", 1))
        if duration > longest:
            problem = f"can be at most {longest:,.0f} here, or the paths would take gigabytes"
            raise InputError(f"{problem}; got {duration:,.0f}", "trail")
        # The paths are taken from the warm-up. Steady disks lengthen theirs by themselves.
        params = params | {"warmup": max(params["warmup"], round(duration) + is_steady)}
    elif not is_steady and not isinstance(trail, AtMost):
        params = params | {"warmup": duration}
    rng = main.stream(0, "snapshot")
    return model.snapshots(params, rng, interval=_INTERVAL.check(interval), trail=duration)


def snapshot(
    model: ModelRef,
    params: Params | None = None,
    *,
    seed: int = 0,
    trail: float = DEFAULT_TRAIL,
    plugins: Plugins = (),
) -> Snapshot:
    """The field, positions, headings and recent paths of one run after its warm-up.

    `trail` is the duration of the paths. A shorter warm-up is lengthened to it, except that on a
    lattice the default gives way to the warm-up. Where searches begin with the run, it shows t = 0,
    or t = `trail` if you give that. The other arguments are those of `simulate`.

    >>> snapshot("lattice", {"L": 20, "N": 5, "beta": 10, "update": "sequential"}).positions.shape
    (5, 2)
    """
    return snapshots(model, params, count=1, seed=seed, trail=trail, plugins=plugins)[0]


def _with_plugins(model: Any, plugins: Plugins) -> AbstractContextManager[object]:
    return using([*listed(plugins), *[model] * is_own_model(model)])


def _given(params: object) -> Params:
    if params is not None and not isinstance(params, Mapping):
        raise InputError(f"must map names to values, got {quote(params)}", "params")
    return params or {}
