"""Stored sweeps and points as plain values."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Literal, NamedTuple, Self

from service.errors import Conflict
from simcore import Estimate, InputError, Model, Observable, Parameter
from simcore.interface.parameters import Rounding
from simcore.interface.search import Length
from simcore.models.registry import get_model
from simcore.observables import BUILT_IN, OBSERVABLES, REPLACEABLE
from simcore.sampling.points import Point
from simcore.sampling.schema_0001 import as_stored
from simcore.sampling.summary import Halves
from simcore.usercode.loaded import origin_of
from sweepspec.replies import CodeSource, CurveInfo, ObservableInfo, SweepState
from sweepspec.spec import SweepSpec

ACTIVE: tuple[SweepState, ...] = ("queued", "running")
_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False)


def to_text(document: object) -> str:
    """Strict JSON in ASCII, so that a database can store any character, even NUL."""
    return _ENCODER.encode(document)


def search_columns(spec: SweepSpec) -> dict[str, Any]:
    """The columns of `sweeps` that change as a search chooses points."""
    return {"points": spec.count, "search": spec.search and to_text(spec.search.to_json())}


@dataclass(frozen=True, kw_only=True)
class PointRecord:
    """A point that the scheduler has opened. Its estimates rest on the first `chunks` chunks.

    The stop rule has been tried at each scheduled count up to `checked`, and is forecast to be met
    at `expected_chunks`, after `seconds_to_go` of CPU time. `reused_chunks` had their main run
    computed for another sweep. `reference_seconds` is the part of `cpu_seconds` that other points
    may share. For a repeat, `same_as` is the sweep's first point with this key; it is not stored.
    `checked` equals `chunks`, except that a new stop rule resets it to 0.
    """

    index: int
    key: str
    params: dict[str, Any]
    state: Literal["running", "done", "failed"] = "running"
    checked: int = 0
    expected_chunks: int = 0
    chunks: int = 0
    reused_chunks: int = 0
    cpu_seconds: float = 0.0
    reference_seconds: float = 0.0
    seconds_to_go: float = 0.0
    warnings: tuple[str, ...] = ()
    error: str | None = None
    same_as: int | None = None

    @property
    def own_seconds(self) -> float:
        return self.cpu_seconds - self.reference_seconds

    @property
    def forecast_seconds(self) -> float:
        """What the point will have added to its sweep's CPU time when it is finished."""
        if not self.checked:
            return 0.0
        return self.own_seconds + (self.seconds_to_go if self.state == "running" else 0.0)


def values_of(roundings: Iterable[Rounding]) -> dict[str, float]:
    """The values that a point ran with after rounding, as in `PointResult.ran`."""
    pairs = (((each.name, each.ran), (each.whole_name, each.whole)) for each in roundings)
    return dict(chain.from_iterable(pairs))


class Sampling(NamedTuple):
    """How the chunks behind a point's estimates were made, for a reader who lacks the model.

    `chunks` and `warmups` go by the chunks' length. The first `set_aside` chunks do not count.
    `software` holds each set of versions that computed a run, and `ran` the rounded values.
    """

    chunks: dict[Length, int]
    warmups: dict[Length, float | None]
    set_aside: int
    software: list[dict[str, str]]
    ran: dict[str, float] | None = None


class Findings(NamedTuple):
    """What is stored of a point's `Summary`. The `curves` are packed."""

    estimates: dict[str, Estimate]
    halves: dict[str, Halves]
    curves: str
    sampling: Sampling


class Change(NamedTuple):
    """A point's new record, with new findings if it has any."""

    record: PointRecord
    findings: Findings | None = None


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Running totals over a sweep's points, so that no read has to add them up.

    Points are opened in order. A row at or past `opened` is left from an earlier stop rule: it
    keeps its estimates, but is unfinished whatever its state says. `looked_at` counts the points
    that have been evaluated, which `forecast_seconds` covers. `pace` is CPU seconds per second.
    Under a goal, no point may have more than `round_chunks` chunks in the present round.
    """

    opened: int = 0
    looked_at: int = 0
    done: int = 0
    failed: int = 0
    chunks: int = 0
    reused_chunks: int = 0
    cpu_seconds: float = 0.0
    forecast_seconds: float = 0.0
    pace: float | None = None
    round_chunks: int | None = None

    def after(self, old: PointRecord, new: PointRecord) -> Self:
        """The totals once the unfinished point `old` has become `new`. A repeat adds no work."""
        counted = replace(
            self,
            looked_at=self.looked_at + bool(new.checked) - bool(old.checked),
            done=self.done + (new.state == "done"),
            failed=self.failed + (new.state == "failed"),
        )
        if new.same_as is not None:
            return counted
        return replace(
            counted,
            chunks=self.chunks + new.chunks - old.chunks,
            reused_chunks=self.reused_chunks + new.reused_chunks - old.reused_chunks,
            cpu_seconds=self.cpu_seconds + new.own_seconds - old.own_seconds,
            forecast_seconds=self.forecast_seconds + new.forecast_seconds - old.forecast_seconds,
        )

    def with_references(self, seconds: float) -> Self:
        """The totals with more CPU time for references, which no single point owns."""
        return replace(
            self,
            cpu_seconds=self.cpu_seconds + seconds,
            forecast_seconds=self.forecast_seconds + seconds,
        )

    def restarted(self) -> "Progress":
        """The totals when every point is to be judged again from its stored chunks."""
        return Progress(
            chunks=self.chunks, reused_chunks=self.reused_chunks, cpu_seconds=self.cpu_seconds
        )

    def outlook(self, points: int) -> tuple[float, float | None]:
        """The share of the work that is done, and the seconds that the rest will take.

        >>> Progress(looked_at=5, cpu_seconds=20, forecast_seconds=40, pace=2).outlook(10)
        (0.25, 30.0)
        """
        if self.done + self.failed == points:
            return 1.0, 0.0
        if not self.looked_at or self.forecast_seconds <= 0:
            return (self.done + self.failed) / points, None
        total = self.forecast_seconds * max(1, (points - self.failed) / self.looked_at)
        seconds_left = max(total - self.cpu_seconds, 0) / self.pace if self.pace else None
        return min(self.cpu_seconds / total, 0.99), seconds_left


@dataclass(frozen=True)
class PluginRecord:
    """What a sweep records of users' code: hashes to compare and labels to show, nothing to run.

    It is empty for a sweep that uses no such code. For `predates`, see `schema_0001.py`.
    """

    sources: tuple[CodeSource, ...] = ()
    labels: dict[str, ObservableInfo] = field(default_factory=dict)
    on_lattice: bool | None = None
    predates: bool = False
    rounded: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, measure: tuple[str, ...], *, predates: bool) -> "PluginRecord":
        labelled = [OBSERVABLES[name] for name in measure if name not in BUILT_IN]
        sources = sources_of([model, *labelled])
        described: list[Parameter | Observable] = [*model.parameters] if origin_of(model) else []
        described += labelled
        labels = {
            each.name: ObservableInfo(
                description=each.description, symbol=each.symbol, unit=each.unit
            )
            for each in described
        }
        return cls(sources, labels, model.on_lattice, predates) if sources else cls()

    @classmethod
    def from_text(cls, text: str | None) -> "PluginRecord":
        if text is None:
            return cls()
        stored = json.loads(text)
        return cls(
            tuple(map(CodeSource.from_json, stored["sources"])),
            {name: ObservableInfo.from_json(each) for name, each in stored["labels"].items()},
            stored["on_lattice"],
            stored["predates"],
            stored.get("rounded", {}),
        )

    def to_text(self) -> str | None:
        return json.dumps(vars(self), default=lambda each: each.to_json()) if self.sources else None

    @property
    def model(self) -> CodeSource | None:
        return next((each for each in self.sources if each.kind == "model"), None)

    def problem(self, model: Model | None, measure: Iterable[str]) -> str | None:
        """How this process's code differs from the sweep's, if it does. `model` is its model."""
        present = origin_of(model)
        if model and present and not present.is_installed and not self.model:
            return (
                f"the sweep's model {model.name!r} came from an installed package, and not from "
                f"{present.name}. To go on, leave that plug-in out; or else submit the sweep anew"
            )
        recorded = {each.name for each in self.sources}
        for name in (each for each in measure if each not in recorded and each in REPLACEABLE):
            if other := origin_of(OBSERVABLES[name]):
                return (
                    f"the sweep was made with the built-in observable {name!r}, and not that of "
                    f"{other.name}. To go on, leave that plug-in out; or else submit the sweep anew"
                )
        for old in self.sources:
            now = present if old.kind == "model" else origin_of(OBSERVABLES.get(old.name))
            made = f"the sweep was made with the {old.kind} {old.name!r} from {old.origin}"
            if now is None:
                return f"{made}, which is not loaded. Its results stay readable; {_advice(old)}"
            if now.sha256 != old.sha256:
                return (
                    f"{made}, whose code has changed since: its hash was {old.sha256[:12]} and is "
                    f"{now.sha256[:12]}. Chunks of two sources never mix. Its results stay "
                    "readable; to go on, restore that code or submit the sweep anew"
                )
        return None


def sources_of(things: Iterable[Model | Observable]) -> tuple[CodeSource, ...]:
    return tuple(
        CodeSource(
            kind="model" if isinstance(thing, Model) else "observable",
            name=thing.name,
            origin=origin.name,
            sha256=origin.sha256,
        )
        for thing in things
        if (origin := origin_of(thing))
    )


def _advice(source: CodeSource) -> str:
    if source.origin.startswith("package "):
        return "to go on, install that package"
    how = f"--plugin {source.origin}" if source.origin.endswith(".py") else "it in `plugins=`"
    return f"to go on, start the command or the service that works on this database with {how}"


@dataclass(frozen=True, kw_only=True)
class SweepRecord:
    id: str
    number: int
    #: With its present `name`, `stop` and `priority`.
    spec: SweepSpec
    model_version: int
    bundled: bool
    observables: list[str]
    curves: dict[str, CurveInfo]
    versions: dict[str, str]
    state: SweepState
    error: str | None
    revision: int
    generation: int
    created_at: float
    finished_at: float | None
    progress: Progress
    #: Paused because the command that worked on it ended, and not at a user's wish.
    interrupted: bool = False
    plugins: PluginRecord = field(default_factory=PluginRecord)

    @property
    def rounded(self) -> dict[str, str]:
        """The spec's `rounded`, which is stored since a user's model may be absent or edited."""
        if self.plugins.model and not self.plugins.predates:
            return self.plugins.rounded
        return self.plugins.rounded or self.spec.rounded

    def point(self, index: int) -> Point:
        point = self.spec.point(index)
        return as_stored(point, bundled=self.bundled, predates_hashes=self.plugins.predates)

    def model_problem(self) -> str | None:
        """Why this installation cannot compute more of the sweep, if it cannot."""
        try:
            model = get_model(self.spec.model)
        except InputError:
            if self.plugins.model:
                return self.plugins.problem(None, self.spec.measure)
            found = "it is not installed"
        else:
            if model.version == self.model_version:
                return self.plugins.problem(model, self.spec.measure)
            found = f"version {model.version} is installed"
        return (
            f"the sweep was made with version {self.model_version} of the model"
            f" {self.spec.model!r}, but {found}. Its results stay readable; to go on, install"
            " that version or submit the sweep anew"
        )

    def require_model(self) -> None:
        if problem := self.model_problem():
            raise Conflict(problem)
