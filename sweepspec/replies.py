"""The service's replies. The service builds them, the client reads them, OpenAPI lists them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, NotRequired, Self

from typing_extensions import TypedDict

from simcore.display import html
from simcore.display.curves import SURVIVAL, Drawable, Drawing, Frame
from simcore.interface.observable import Observable
from simcore.models.registry import on_lattice
from simcore.observables import OBSERVABLES, REPLACEABLE
from simcore.sampling.chunk_values import ChunkValues
from simcore.statistics.estimate import Bound, Estimate
from sweepspec.reply_base import Json, Reply

# A parameter's value: an int, a float or a word.
if TYPE_CHECKING:
    # With the true type, every sum and comparison of numbers would need a cast.
    Value = Any
else:
    Value = float | str

SweepState = Literal["queued", "running", "paused", "done", "cancelled", "failed"]
PointState = Literal["queued", "running", "done", "failed"]
ENDED: tuple[SweepState, ...] = ("done", "cancelled", "failed")
MOST_LISTED = 12
_CHUNK_COLUMNS = ("number", "length", "set_aside", "weight", "control")


@dataclass(frozen=True, kw_only=True)
class Refusal(Reply):
    """Why a request failed. `field` names the input at fault, if there is one."""

    detail: str
    field: str | None


@dataclass(frozen=True, kw_only=True)
class Axis(Reply):
    """A parameter that varies. `log` says that a plot should use a logarithmic scale.

    If it `is_range`, its `values` are those that the sweep has chosen so far.
    """

    name: str
    values: tuple[Value, ...]
    log: bool
    is_range: bool = False

    @property
    def has_words(self) -> bool:
        """Whether its values are words, and not numbers."""
        return bool(self.values) and isinstance(self.values[0], str)


@dataclass(frozen=True, kw_only=True)
class CurveInfo(Reply):
    """What a curve means, and how a plot labels and scales it."""

    description: str = field(repr=False)
    symbol: str = field(repr=False)
    unit: str = field(repr=False)
    x_name: str
    x_symbol: str = field(repr=False)
    x_unit: str = field(repr=False)
    log_x: bool = field(repr=False)
    log_y: bool = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Curve(CurveInfo, Drawable):
    """The curve `name` of the point with the index `point`: a `value` and its `stderr` at each `x`.

    Neighbouring values are strongly correlated. `stderr` is None after one chunk. `fit` holds the
    parameters of a fitted law; those of the survival curve are as in `SurvivalFit`.
    """

    name: str
    model: str = field(repr=False)
    point: int
    chunks: int
    x: tuple[float, ...] = field(repr=False)
    value: tuple[float, ...] = field(repr=False)
    stderr: tuple[float, ...] | None = field(repr=False)
    fit: Mapping[str, float] | None
    #: Decides the units. It is set only for a plug-in's model, which the reader may lack.
    on_lattice: bool | None = field(default=None, repr=False)

    def _drawing(self) -> Drawing:
        frame = Frame.of(self, is_on_lattice(self))
        return Drawing(frame, self.x, self.value, self.stderr, self.fit)


@dataclass(frozen=True, kw_only=True)
class RunningWork(Reply):
    """Chunks under way: for how many `seconds` they have run together, and the longest has."""

    chunks: int
    seconds: float
    longest_seconds: float


@dataclass(frozen=True, kw_only=True)
class SweepProgress(Reply):
    """Totals over a sweep's points. `fraction` is the share of the work that is done.

    Of the `chunks`, `reused_chunks` were computed for other sweeps. An older service gives None.
    The chunks that are `running`, if any, are not in the totals yet.
    """

    points: int
    done: int
    failed: int
    chunks: int
    cpu_seconds: float
    fraction: float
    eta_seconds: float | None
    reused_chunks: int | None = None
    running: RunningWork | None = None


@dataclass(frozen=True, kw_only=True)
class ObservableInfo(Reply):
    """What an observable means, and how a plot labels it."""

    description: str
    symbol: str
    unit: str


@dataclass(frozen=True, kw_only=True)
class CodeSource(Reply):
    """The code behind a user's model or observable: its file, class or package, and its hash."""

    kind: Literal["model", "observable"]
    name: str
    origin: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Location(Reply):
    """Where an optimum lies in one range: at `value`, and with 95% from `low` to `high`.

    If that interval reaches an end of the range, the optimum may lie beyond it.
    """

    value: float
    low: float
    high: float
    reaches_low_end: bool
    reaches_high_end: bool


@dataclass(frozen=True, kw_only=True)
class ChosenPoint(Reply):
    """A trial has a fixed number of `chunks`. A reading has None, and runs until `stop` is met.

    `cell` numbers the combinations of the axes that are no ranges. Each has its own search.
    """

    cell: int
    coords: Mapping[str, Value]
    chunks: int | None
    seed: int


@dataclass(frozen=True, kw_only=True)
class Outcome(Reply):
    """What a cell's search has found after `rounds` rounds. It goes on until it has an `ending`.

    It ends "found", "capped" if rounds or chunks ran out, or "barren" if no trial gave a value.
    The optimum may be better than the best place so far by `gap`, which must fall below
    `precision`. `expected` is the value that the trials predict, and has selection bias.
    `is_hemmed_in` says that the optimum may lie among points that failed or gave bounds.
    """

    rounds: int
    ending: Literal["found", "capped", "barren"] | None
    location: Mapping[str, Location] = field(default_factory=dict)
    expected: float | None = None
    expected_error: float | None = None
    gap: float | None = None
    precision: float | None = None
    is_hemmed_in: bool = False


@dataclass(frozen=True, kw_only=True)
class RangeSearch(Reply):
    """The `points` that a sweep with ranges has chosen, by index, and its `outcomes` by cell."""

    points: tuple[ChosenPoint, ...]
    outcomes: tuple[Outcome, ...]
    is_over: bool

    def location_read_by(self, index: int) -> Mapping[str, Location]:
        """The location of the optimum, if this point is its reading. Otherwise it is empty."""
        point = self.points[index]
        if point.chunks or any(each.cell == point.cell for each in self.points[index + 1 :]):
            return {}
        return self.outcomes[point.cell].location

    @property
    def fraction(self) -> float:
        """A guess at the share of the work that is done: the gap falls about as 1/work."""
        shares = [
            1.0 if each.ending else min((each.precision or 0) / (each.gap or 1), 1)
            for each in self.outcomes
        ]
        return 1.0 if self.is_over else 0.9 * sum(shares) / max(len(shares), 1)


@dataclass(frozen=True, kw_only=True)
class SweepStatus(Reply):
    """A sweep without its spec and axes, as an event gives it."""

    id: str
    name: str
    model: str
    model_version: int = field(repr=False)
    state: SweepState
    priority: int = field(repr=False)
    observables: tuple[str, ...] = field(repr=False)
    created_at: datetime = field(repr=False)
    finished_at: datetime | None = field(repr=False)
    versions: Mapping[str, str] = field(repr=False)
    waiting_reason: str | None = field(repr=False)
    error: str | None = field(repr=False)
    revision: int = field(repr=False)
    progress: SweepProgress
    attended: bool = field(default=True, repr=False)
    given_up: RunningWork | None = field(default=None, repr=False)

    @property
    def ended(self) -> bool:
        """Whether it is done, failed or cancelled."""
        return self.state in ENDED

    @property
    def interrupted(self) -> bool:
        """Whether it is paused only because the `run` that worked on it was stopped."""
        return self.state == "paused" and not self.attended

    @property
    def shown_state(self) -> str:
        """The state for people: a sweep that nothing works on is not called running."""
        if self.attended:
            return self.state
        return "interrupted" if self.interrupted else "unattended"


@dataclass(frozen=True, kw_only=True)
class _DescribedSweep(SweepStatus):
    rounded: Mapping[str, str] = field(default_factory=dict, repr=False)
    sources: tuple[CodeSource, ...] = field(default=(), repr=False)
    labels: Mapping[str, ObservableInfo] = field(default_factory=dict, repr=False)
    on_lattice: bool | None = field(default=None, repr=False)
    curves: Mapping[str, CurveInfo] = field(default_factory=dict, repr=False)
    search: RangeSearch | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class AxisOutline(Reply):
    """An axis with `count` values. Of more than three, `values` has the first and the last."""

    name: str
    count: int
    values: tuple[Value, ...]


@dataclass(frozen=True, kw_only=True)
class Outline(Reply):
    """What a list shows of a spec. Its size does not grow with the number of points."""

    params: Mapping[str, Value]
    seed: int
    stop: Mapping[str, Any]
    axes: tuple[AxisOutline, ...]
    derive: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class BriefSweep(_DescribedSweep):
    """A sweep with an `outline` in place of its spec and axes, which may be megabytes."""

    outline: Outline


@dataclass(frozen=True, kw_only=True)
class Sweep(_DescribedSweep):
    """A sweep as it was when it was read. `Client.sweep` reads it again.

    - `state`: "queued", "running", "paused", "done", "cancelled" or "failed".
    - `spec`: a sweep file that repeats it. `versions` are those of the software.
    - `attended`: false if it has work left and no scheduler works on it, unless a user paused it.
    - `waiting_reason`: why nothing is working on it, if so.
    - `given_up`: as `pause` or `cancel` returns it, the chunks that were running, if any.
    - `revision`: a count that grows with each change.
    - `rounded`: the given parameters that stand for a whole number, as {"density": "N"}.
    - `sources`: the users' own code that made it. For a reader who lacks that code, `labels`
      describes its observables and parameters, and `on_lattice` its model.
    - `curves`: the curves that its points have, by name. `observables` names the numbers.
    - `search`: if it has ranges, the points that it has chosen and what they show.
    """

    spec: Mapping[str, Any] = field(repr=False)
    axes: tuple[Axis, ...] = field(repr=False)

    @property
    def derive(self) -> Mapping[str, str]:
        """The formula of each derived parameter."""
        return self.spec.get("derive") or {}

    @property
    def layout(self) -> Mapping[str, Any]:
        """`spec`, but with the points that a search has chosen listed under `points`."""
        if self.search is None:
            return self.spec
        return {**self.spec, "sweep": {}, "points": [each.coords for each in self.search.points]}

    def updated(self, changes: Json) -> "Sweep":
        """A copy with the fields of an event, which leaves out the spec and the axes."""
        reply = self.to_json() | changes
        # These can be long, so they are not read again for each event.
        short = Sweep.from_json(reply | {"axes": (), "search": None})
        sweep = replace(short, axes=self.axes, search=self.search)
        return sweep._received_as(reply)

    def _repr_html_(self) -> str:
        progress = self.progress
        axes = " × ".join(f"{axis.name} ({len(axis.values):,})" for axis in self.axes)
        facts = [
            self.id,
            self.model,
            axes,
            self.shown_state,
            f"{progress.done:,}/{progress.points:,}",
        ]
        header = ["id", "model", "axes", "state", "points"]
        return html.document(
            html.paragraph(self.name, strong=True),
            html.table(header, [facts], left=header[:-1]),
            "" if self.ended else html.progress_bar(progress.fraction),
            html.paragraph(self.error or self.waiting_reason or ""),
        )


def known_observable(name: str, sweep: Sweep | None) -> Observable | None:
    """The installed observable that describes a name with no stored label.

    In an older sweep with plug-ins, a name such as `fpt_std` is the user's own, and not ours.
    """
    observable = OBSERVABLES.get(name)
    return None if sweep and sweep.sources and observable is REPLACEABLE.get(name) else observable


def is_on_lattice(reply: Sweep | Curve) -> bool | None:
    """As the reply says for a plug-in, or else as the installed model says. None if unknown."""
    return on_lattice(reply.model) if reply.on_lattice is None else reply.on_lattice


@dataclass(frozen=True, kw_only=True)
class SweepsPage(Reply):
    """Some sweeps, newest first. `next` asks for the older ones."""

    sweeps: tuple[Sweep, ...]
    next: int | None


@dataclass(frozen=True, kw_only=True)
class BriefSweepsPage(Reply):
    """The same with `brief=true`."""

    sweeps: tuple[BriefSweep, ...]
    next: int | None


@dataclass(frozen=True, kw_only=True)
class PointResult(Reply):
    """One point's estimates so far, by observable.

    - `params`: every resolved parameter. `coords` is its place on the sweep's axes, as typed.
    - `state`: "queued", "running", "done" or "failed". Only a done point's numbers are results.
    - `ran`: what ran in place of rounded values, as {"density": 0.01, "N": 1}.
    - `derived`: what the sweep's formulas give here, before any such rounding.
    - `same_as`: the index of an earlier point that this one repeats, bit for bit.
    - `curves`: its curves by name, if it is one of a sweep's `Results`. Else see `Client.curve`.
    """

    index: int
    params: Mapping[str, Value]
    coords: Mapping[str, Value]
    state: PointState
    chunks: int
    cpu_seconds: float
    warnings: tuple[str, ...]
    error: str | None
    estimates: Mapping[str, Estimate]
    ran: Mapping[str, float] = field(default_factory=dict)
    derived: Mapping[str, Value] = field(default_factory=dict)
    same_as: int | None = None
    curves: Mapping[str, Curve] = field(default_factory=dict, repr=False, compare=False)

    def _repr_html_(self) -> str:
        title = f"Point {self.index}: {self.state}, {self.chunks:,} chunks"
        problems = filter(None, [self.error, *self.warnings])
        return html.point(
            title, {**self.coords, **self.derived, **self.params}, self.estimates, problems
        )


@dataclass(frozen=True, kw_only=True)
class ResultsPage(Reply):
    """Some of a sweep's points, in order. `next` asks for those that follow."""

    sweep: Sweep
    points: tuple[PointResult, ...]
    next: int | None


@dataclass(frozen=True, kw_only=True)
class BriefResultsPage(Reply):
    """The same with `brief=true`."""

    sweep: BriefSweep
    points: tuple[PointResult, ...]
    next: int | None


@dataclass(frozen=True, kw_only=True)
class TablePage(Reply):
    """Some of the points that meet a table's conditions. `matching` counts all that do."""

    points: tuple[PointResult, ...]
    matching: int


@dataclass(frozen=True, kw_only=True)
class ChunksPage(ChunkValues, Reply):
    """Some of the `chunks` behind a point's `estimates`, in columns with an entry for each.

    `values` and `bounds` hold each observable as that chunk alone gives it, and `reasons` say why
    some are null. A chunk that is `set_aside` has the `weight` 0. `next` asks for later chunks.
    """

    chunks: int
    next: int | None

    @classmethod
    def empty(cls, point: PointResult) -> Self:
        columns: Json = {"values": {}, "bounds": {}, **dict.fromkeys(_CHUNK_COLUMNS, ())}
        return cls(estimates=point.estimates, reasons={}, chunks=point.chunks, next=None, **columns)

    @staticmethod
    def joined(pages: Sequence["ChunksPage"]) -> ChunkValues:
        columns = {name: sum((vars(page)[name] for page in pages), ()) for name in _CHUNK_COLUMNS}
        names = pages[0].values
        return ChunkValues(
            estimates=pages[0].estimates,
            values={name: sum((page.values[name] for page in pages), ()) for name in names},
            bounds={name: sum((page.bounds[name] for page in pages), ()) for name in names},
            reasons={name: why for page in reversed(pages) for name, why in page.reasons.items()},
            **columns,
        )


@dataclass(frozen=True, kw_only=True)
class Event:
    """The sweep after a change, and the point whose estimates changed, if one did."""

    sweep: Sweep
    point: PointResult | None


@dataclass(frozen=True, kw_only=True)
class SeriesColumns(Reply):
    """One observable of all points that have it, in columns of equal length."""

    revision: int
    index: tuple[int, ...]
    value: tuple[float | None, ...]
    stderr: tuple[float | None, ...]
    bound: tuple[Bound, ...]
    state: tuple[PointState, ...]
    same_as: tuple[int | None, ...]
    ran: Mapping[str, tuple[float | None, ...]]
    derived: Mapping[str, tuple[float | None, ...]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class View(Reply):
    """A sweep's default plot and table. Beyond `most_lines` lines, a colour bar is their legend.

    `column_defaults` has the values for rows of `points` that leave a column out. `tied_to` has
    the axes on which each derived parameter depends.
    """

    observable: str
    x: str | None
    second: str | None
    heat_map: bool
    most_lines: int
    column_defaults: Mapping[str, Value]
    left_out_of_tables: tuple[str, ...]
    tied_to: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PlotLines(Reply):
    """A line runs `along` an axis, and the `others` tell lines apart.

    The axes in `crowding` make too many lines. `followers` are determined by the other axes.
    """

    along: str | None
    others: tuple[str, ...]
    crowding: tuple[str, ...]
    followers: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class SurvivalFit(Reply):
    """S(t) = exp(-((t + offset) / scale) ** xi)."""

    xi: float
    scale: float
    offset: float


@dataclass(frozen=True, kw_only=True)
class Survival(Reply, Drawable):
    """S(t), the share of searches that last longer than t."""

    t: tuple[float, ...] = field(repr=False)
    survival: tuple[float, ...] = field(repr=False)
    stderr: tuple[float, ...] | None = field(repr=False)
    fit: SurvivalFit | None
    chunks: int

    def _drawing(self) -> Drawing:
        fit = self.fit.to_json() if self.fit else None
        return Drawing(SURVIVAL, self.t, self.survival, self.stderr, fit)


class ThinnedSnapshot(TypedDict):
    """One run of a point after its warm-up, thinned to what a screen can show.

    - `box`: the side of the periodic box.
    - `searchers`: how many there are. `positions` and `headings`, in radians, may list fewer.
    - `paths`: the recent [x, y] of each searcher, oldest first.
    - `field`: indexed [x][y], and coarsened if large. Its first cell begins at `field_origin`.
    - `solid`: the walls, if any, in the cells of `field`.
    - `time`: where searches begin with the run, the time since then.
    """

    box: float
    searchers: int
    positions: list[list[float]]
    headings: list[float]
    paths: list[list[list[float]]]
    field: list[list[float]] | None
    field_origin: float
    field_name: str
    solid: NotRequired[list[list[bool]]]
    time: NotRequired[float]


@dataclass(frozen=True, kw_only=True)
class Optimum(Reply):
    """The best `point` among those with the axis values in `group`, or None if none qualifies.

    Quote `value`, which is free of selection bias. `ties` are the indices of the
    points that cannot be told apart from it. `location` has its place in each range of the sweep.
    """

    group: Mapping[str, Value | None]
    point: PointResult | None
    value: float | None
    stderr: float | None
    ties: tuple[int, ...]
    warnings: tuple[str, ...]
    location: Mapping[str, Location] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Optima(Reply):
    """One optimum for each value of the axes in `by`."""

    observable: str
    maximize: bool
    by: tuple[str, ...]
    optima: tuple[Optimum, ...]


@dataclass(frozen=True, kw_only=True)
class SweepCost(Reply):
    """Roughly the CPU time at the least number of chunks, and the largest chunk's memory."""

    cpu_seconds: float
    memory_bytes: int


class RoundedValue(TypedDict):
    """At this `point`, the parameter `name` was `typed`, but `ran` so that `whole` is whole."""

    point: int
    name: str
    typed: float
    ran: float
    whole_name: str
    whole: int


class Repeat(TypedDict):
    """A point that is the same as an earlier one."""

    point: int
    same_as: int


@dataclass(frozen=True, kw_only=True)
class Preview(Reply):
    """What a sweep would run, and what that would cost.

    `distinct` counts equal points once. `roundings` and `repeats` describe the listed points.
    """

    count: int
    distinct: int
    cost: SweepCost
    warnings: tuple[str, ...]
    roundings: tuple[RoundedValue, ...] = field(repr=False)
    repeats: tuple[Repeat, ...] = field(repr=False)
    points: tuple[Mapping[str, Value], ...] = field(repr=False)

    @property
    def cpu_seconds(self) -> float:
        """Short for `cost.cpu_seconds`."""
        return self.cost.cpu_seconds

    @property
    def memory_bytes(self) -> int:
        """Short for `cost.memory_bytes`."""
        return self.cost.memory_bytes


@dataclass(frozen=True, kw_only=True)
class ModelInfo(Reply):
    """A model that the service can sweep. `parameters` is a JSON Schema.

    Its points report the observables in `always_measured`, and those of `measures` on request.
    """

    name: str
    version: int
    summary: str
    on_lattice: bool
    parameters: Mapping[str, Any] = field(repr=False)
    measures: tuple[str, ...]
    always_measured: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Catalogue(Reply):
    """All that the service can sweep and measure, and the `sources` of what is not built in."""

    models: tuple[ModelInfo, ...]
    observables: Mapping[str, ObservableInfo]
    sources: tuple[CodeSource, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SchedulerInfo(Reply):
    """The scheduler that leads."""

    id: str
    host: str
    pid: int
    heartbeat_age_seconds: float


@dataclass(frozen=True, kw_only=True)
class NodeInfo(Reply):
    """A machine of the cluster. `refusal` says why it gets no chunks, if it gets none."""

    id: str
    host: str
    cpus: int
    actors: int
    busy: int
    refusal: str | None


@dataclass(frozen=True, kw_only=True)
class ClusterInfo(Reply):
    """The leading scheduler, and what it last reported."""

    scheduler: SchedulerInfo | None
    nodes: tuple[NodeInfo, ...]
    actors: int
    chunks_per_second: float
    waiting_reason: str | None


@dataclass(frozen=True, kw_only=True)
class Health(Reply):
    """The database answers. `scheduler` says whether one is at work."""

    status: Literal["ok"]
    scheduler: bool


@dataclass(frozen=True, kw_only=True)
class Spread(Reply):
    """The `count` distinct values of the points, in order. Above twelve, only the two ends."""

    count: int
    values: tuple[Value, ...]

    @classmethod
    def of(cls, values: Collection[Value]) -> Self:
        """From distinct values."""
        ordered = sorted(values, key=lambda value: (isinstance(value, str), value))
        shown = ordered if len(ordered) <= MOST_LISTED else [ordered[0], ordered[-1]]
        return cls(count=len(ordered), values=tuple(shown))


@dataclass(frozen=True, kw_only=True)
class ChunksOfLength(Reply):
    """How many `chunks` of one length ran, at how many `points`, and after which `warmup`."""

    chunks: int
    points: int
    warmup: Spread


@dataclass(frozen=True, kw_only=True)
class Methods(Reply):
    """How a sweep's present estimates were made. `points` have some; a repeat counts once.

    - `params`: every resolved parameter. `ran` has what ran in place of rounded values. Each is
      sorted by itself: the sweep's `spec` says which values ran together.
    - `chunks`: how many a point has. `lengths` splits them into "scout", "short" and "full".
    - `steady`: the points that start in the steady state, and so skip the warm-up.
    - `set_aside`: the points whose scout and short chunks do not count.
    - `warned`, `bounded`: the points that have a warning, or a value that is only a bound.
    - `software`: each set of versions that computed one of these chunks.
    - `hashed_later`: whether chunks may be older than the hashes in the sweep's `sources`.
    """

    sweep: Sweep
    points: int
    params: Mapping[str, Spread] = field(repr=False)
    ran: Mapping[str, Spread] = field(repr=False)
    seeds: Spread
    chunks: Spread
    lengths: Mapping[str, ChunksOfLength]
    steady: int
    set_aside: int
    warned: int
    bounded: int
    software: tuple[Mapping[str, str], ...]
    hashed_later: bool = field(repr=False)
