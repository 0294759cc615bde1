"""The service's replies as frozen values."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from typing import Any, Self

from simcore import Estimate

Json = dict[str, Any]
ENDED = ("done", "failed", "cancelled")


@dataclass(frozen=True, kw_only=True)
class Record:
    """Keeps the reply it came from, so that fields of a newer service survive an export."""

    _reply: Json = field(repr=False, compare=False)

    @classmethod
    def from_json(cls, reply: Json) -> Self:
        values = {each.name: reply.get(each.name) for each in fields(cls)}
        return cls(**{**values, **cls._convert(reply), "_reply": reply})

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        return {}

    def to_json(self) -> Json:
        """The record as the service sent it."""
        return self._reply


@dataclass(frozen=True, kw_only=True)
class Axis(Record):
    name: str
    values: tuple[float, ...]
    log: bool

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        return {"values": tuple(reply["values"])}


@dataclass(frozen=True, kw_only=True)
class Progress(Record):
    points: int
    done: int
    failed: int
    chunks: int
    cpu_seconds: float
    fraction: float
    eta_seconds: float | None


@dataclass(frozen=True, kw_only=True)
class Sweep(Record):
    """A sweep as it was when it was read."""

    id: str
    name: str
    model: str
    model_version: int = field(repr=False)
    state: str
    priority: int = field(repr=False)
    spec: Mapping[str, Any] = field(repr=False)
    axes: tuple[Axis, ...] = field(repr=False)
    observables: tuple[str, ...] = field(repr=False)
    created_at: datetime = field(repr=False)
    finished_at: datetime | None = field(repr=False)
    versions: Mapping[str, str] = field(repr=False)
    waiting_reason: str | None = field(repr=False)
    error: str | None = field(repr=False)
    revision: int = field(repr=False)
    progress: Progress

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        finished = reply.get("finished_at")
        return {
            "axes": tuple(map(Axis.from_json, reply.get("axes") or ())),
            "observables": tuple(reply["observables"]),
            "created_at": datetime.fromisoformat(reply["created_at"]),
            "finished_at": datetime.fromisoformat(finished) if finished else None,
            "progress": Progress.from_json(reply["progress"]),
        }

    @property
    def ended(self) -> bool:
        """Whether it is done, failed or cancelled."""
        return self.state in ENDED

    def updated(self, changes: Json) -> "Sweep":
        """With the fields of an event, which leaves out the spec and the axes."""
        # The axes can be long, so they are not converted again for each event.
        changed = Sweep.from_json({**self._reply, **changes, "axes": ()})
        return replace(changed, axes=self.axes, _reply={**self._reply, **changes})


@dataclass(frozen=True, kw_only=True)
class PointResult(Record):
    """One point's estimates so far. `coords` holds its place on the sweep's axes."""

    index: int
    params: Mapping[str, float]
    coords: Mapping[str, float]
    state: str
    chunks: int
    cpu_seconds: float
    warnings: tuple[str, ...]
    error: str | None
    estimates: Mapping[str, Estimate]

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        estimates = {
            name: Estimate(value=each["value"], stderr=each["stderr"], bound=each["bound"])
            for name, each in reply["estimates"].items()
        }
        return {"warnings": tuple(reply["warnings"]), "estimates": estimates}


@dataclass(frozen=True, kw_only=True)
class Event:
    """The sweep after a change, and the point whose estimates changed, if one did."""

    sweep: Sweep
    point: PointResult | None


@dataclass(frozen=True, kw_only=True)
class SurvivalFit(Record):
    """S(t) = exp(-((t + offset) / scale) ** xi)."""

    xi: float
    scale: float
    offset: float


@dataclass(frozen=True, kw_only=True)
class Survival(Record):
    """S(t), the share of searches that last longer than t."""

    t: tuple[float, ...] = field(repr=False)
    survival: tuple[float, ...] = field(repr=False)
    stderr: tuple[float, ...] | None = field(repr=False)
    fit: SurvivalFit | None
    chunks: int

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        return {
            "t": tuple(reply["t"]),
            "survival": tuple(reply["survival"]),
            "stderr": tuple(reply["stderr"]) if reply["stderr"] else None,
            "fit": SurvivalFit.from_json(reply["fit"]) if reply["fit"] else None,
        }


@dataclass(frozen=True, kw_only=True)
class Optimum(Record):
    """The best point of a group. `value` is free of the bias of having been picked."""

    group: Mapping[str, float]
    point: PointResult | None
    value: float | None
    stderr: float | None
    ties: tuple[int, ...]
    warnings: tuple[str, ...]

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        return {
            "point": PointResult.from_json(reply["point"]) if reply["point"] else None,
            "ties": tuple(reply["ties"]),
            "warnings": tuple(reply["warnings"]),
        }


@dataclass(frozen=True, kw_only=True)
class Optima(Record):
    """One optimum for each value of the axes in `by`."""

    observable: str
    maximize: bool
    by: tuple[str, ...]
    optima: tuple[Optimum, ...]

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        return {"by": tuple(reply["by"]), "optima": tuple(map(Optimum.from_json, reply["optima"]))}


@dataclass(frozen=True, kw_only=True)
class Preview(Record):
    """What a sweep would run. `cpu_seconds` is a rough cost at its least number of chunks."""

    count: int
    points: tuple[Mapping[str, float], ...] = field(repr=False)
    cpu_seconds: float
    memory_bytes: int

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        cost = {name: reply["cost"][name] for name in ("cpu_seconds", "memory_bytes")}
        return {"points": tuple(reply["points"]), **cost}


@dataclass(frozen=True, kw_only=True)
class ModelInfo(Record):
    """A model that the service can sweep. `parameters` is a JSON Schema."""

    name: str
    version: int
    summary: str
    on_lattice: bool
    parameters: Mapping[str, Any] = field(repr=False)
    measures: tuple[str, ...]

    @classmethod
    def _convert(cls, reply: Json) -> Json:
        return {"measures": tuple(reply["measures"])}
