"""The interface behind which every observable stands."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from simcore.interface.model import Model, Traits
from simcore.interface.parameters import STARTS, STEADY, Params
from simcore.interface.search import Request, Search
from simcore.interface.watching import Watcher, Window
from simcore.statistics.estimate import Estimate, Quantity
from simcore.statistics.pooling import Pooled
from simcore.time_grid import Floats


class Undefined(Exception):
    """Raised by a formula that has no value here, with the reason."""


class Reference(NamedTuple):
    """A further run to compare with. Its search times are multiplied by `time_scale`."""

    model: Model
    params: Params
    request: Request = Request()
    time_scale: float = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class PointData:
    """All that a formula can use.

    - `params`: the point's resolved parameters.
    - `main[name]`: a watcher's sum, averaged over the chunks. `references` holds the like for
      further runs.
    - `data[name]`: an observable that is named in `needs`. A curve is the pair (x, values).

    Sums and observables are arrays with a first axis of jackknife variants: that of all chunks,
    and then others with some chunks left out. Keep that axis, and the error bar follows.
    """

    model: Model
    params: Params
    main: Pooled
    references: Mapping[str, Pooled]
    needed: Mapping[str, Any] = field(default_factory=dict)
    _read: list[str] = field(default_factory=list, init=False, repr=False)

    def __getitem__(self, name: str) -> Any:
        if name not in self.needed:
            raise LookupError(f"to use data[{name!r}], give the observable `needs = [{name!r}]`")
        if not isinstance(self.needed[name], float):
            self._read.append(name)
        return self.needed[name]

    @property
    def _reads(self) -> int:
        """How often a formula has read measured values. One that has not is exact."""
        return len(self._read) + sum(run.reads for run in (self.main, *self.references.values()))


class Observable(ABC):
    """A number that is reported about a point, with its error. It needs a `name` and a `formula`.

    - `description`, `symbol`: its labels. The symbol is LaTeX without dollar signs.
    - `unit`: "time", "length", "area", "area/time", any other text, or empty.
    - `needs`: the observables that its formula uses. They are measured with it, and if one of
      them is only a bound, so is this one.
    """

    name: str
    description = ""
    symbol = ""
    unit = ""
    needs: Sequence[str] = ()
    #: Whether it is reported without being named under `measure`.
    always = False
    #: Exports hold every observable. Tables leave out those that would crowd out the others.
    in_tables = True
    #: Observables that cost nothing more, and so are reported with it.
    brings: tuple[str, ...] = ()
    #: What it adds to the forecast of a chunk's CPU time, as a share of the main run's.
    extra_cost = 0.0
    #: Whether its watcher calls `block.fields()`.
    reads_field = False

    def __init_subclass__(cls) -> None:
        # `needs = ("mfpt")` is easily written.
        if isinstance(cls.needs, str):
            cls.needs = (cls.needs,)

    def suits(self, traits: Traits) -> bool:
        """Whether it means something for such a model."""
        return True

    def watch(self, window: Window) -> Watcher | None:
        """Start adding up over one run. First-passage times are recorded anyway."""
        return None

    @property
    def watches(self) -> bool:
        """Whether it needs anything of the main run beyond its first-passage times."""
        kind = type(self)
        return kind.watch is not Observable.watch or kind.follow_ups is not Observable.follow_ups

    @property
    def suited_starts(self) -> Sequence[str]:
        """The words of `start` with which it means something. A class may set a tuple instead.

        What watches a run is taken to need a steady state.
        """
        return (STEADY,) if self.watches else STARTS

    def references(self, model: Model, params: Params) -> Mapping[str, Reference]:
        """The further runs that each chunk must make, by name."""
        return {}

    def spot_checks(self, model: Model, params: Params) -> Mapping[str, Reference]:
        """References that only a point's eighth chunk makes. They serve warnings, not values."""
        return {}

    def follow_ups(self, model: Model, params: Params, main: Search) -> Mapping[str, Reference]:
        """References whose parameters depend on what the chunk's main run has measured."""
        return {}

    @abstractmethod
    def formula(self, data: PointData) -> Quantity | tuple[Floats, Floats]:
        """The value from the pooled sums, or raise `Undefined`.

        A pooled sum is an array with one entry per jackknife variant, so plain arithmetic on it
        carries the error along. A plain number counts as exact, and so must follow from the
        parameters alone.
        """

    def warnings(self, data: PointData, estimate: Estimate) -> Iterable[str]:
        """What a reader of this value must know. A curve's `estimate` is empty."""
        return ()


class CurveObservable(Observable):
    """A curve that is reported about a point, with an error at each x.

    - `x_name`, `x_symbol`, `x_unit`: the labels of x. In xarray, the name is a dimension.
    - `log_x`, `log_y`: whether plots use logarithmic scales.
    """

    x_name = "x"
    x_symbol = ""
    x_unit = ""
    log_x = False
    log_y = False

    @abstractmethod
    def formula(self, data: PointData) -> tuple[Floats, Floats]:
        """The pair (x, values), with a row of values for each jackknife variant.

        An x at which some value is not finite is left out.
        """

    def continued(self, x: Floats, values: Floats) -> tuple[Floats, Floats] | None:
        """How a cut-off curve might go on. A formula whose value that changes gives a bound."""
        return None

    def fit(self, data: PointData) -> dict[str, float] | None:
        """The parameters of a law that is fitted to the curve, by name."""
        return None
