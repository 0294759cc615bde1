"""Stored sweeps and points as plain values."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

from service.errors import Conflict
from service.spec import SweepSpec
from simcore import InputError
from simcore.estimates import Summary
from simcore.registry import get_model

SweepState = Literal["queued", "running", "paused", "done", "cancelled", "failed"]
ACTIVE: tuple[SweepState, ...] = ("queued", "running")
ENDED: tuple[SweepState, ...] = ("done", "cancelled", "failed")


def to_text(document: object) -> str:
    """Strict JSON in ASCII, which has room for any character, even NUL."""
    return json.dumps(document, separators=(",", ":"), allow_nan=False)


@dataclass(frozen=True, kw_only=True)
class PointRecord:
    """A point that the scheduler has opened. Its estimates rest on the first `chunks` chunks.

    No scheduled count up to `checked` met the present stop rule, except a finished point's last.
    """

    index: int
    key: str
    params: dict[str, Any]
    state: Literal["running", "done", "failed"] = "running"
    checked: int = 0
    expected_chunks: int = 0
    chunks: int = 0
    cpu_seconds: float = 0.0
    warnings: tuple[str, ...] = ()
    error: str | None = None

    @property
    def forecast_seconds(self) -> float:
        """The CPU time that the point will have taken when it is finished."""
        if not self.checked:
            return 0.0
        final = self.expected_chunks if self.state == "running" else self.chunks
        return self.cpu_seconds * final / self.chunks


class Change(NamedTuple):
    """A point's new record, with new estimates if it has any."""

    record: PointRecord
    summary: Summary | None = None


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Running totals over a sweep's points, so that no read has to add them up.

    Points are opened in order. A row at or past `opened` is left from an earlier stop rule: it
    keeps its estimates, but is unfinished whatever its state says. `looked_at` counts the points
    that `forecast_seconds` covers. `pace` is CPU seconds per second. Under a goal, no point may
    pass `round_chunks`.
    """

    opened: int = 0
    looked_at: int = 0
    done: int = 0
    failed: int = 0
    chunks: int = 0
    cpu_seconds: float = 0.0
    forecast_seconds: float = 0.0
    pace: float | None = None
    round_chunks: int | None = None

    def after(self, old: PointRecord, new: PointRecord) -> Self:
        """The totals once the unfinished point `old` has become `new`."""
        return replace(
            self,
            looked_at=self.looked_at + bool(new.checked) - bool(old.checked),
            done=self.done + (new.state == "done"),
            failed=self.failed + (new.state == "failed"),
            chunks=self.chunks + new.chunks - old.chunks,
            cpu_seconds=self.cpu_seconds + new.cpu_seconds - old.cpu_seconds,
            forecast_seconds=self.forecast_seconds + new.forecast_seconds - old.forecast_seconds,
        )

    def restarted(self) -> "Progress":
        """The totals when every point is to be judged again from its stored chunks."""
        return Progress(chunks=self.chunks, cpu_seconds=self.cpu_seconds)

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
class Definition:
    """What a sweep is asked to do. It can be megabytes, so each process encodes it once."""

    spec: SweepSpec

    def to_json(self) -> dict[str, Any]:
        return {"spec": self.spec.to_json(), "axes": [axis.to_json() for axis in self.spec.axes]}

    @cached_property
    def text(self) -> str:
        return to_text(self.to_json())


@dataclass(frozen=True, kw_only=True)
class SweepRecord:
    id: str
    number: int
    definition: Definition
    model_version: int
    observables: list[str]
    versions: dict[str, str]
    state: SweepState
    error: str | None
    revision: int
    generation: int
    created_at: float
    finished_at: float | None
    progress: Progress

    @property
    def spec(self) -> SweepSpec:
        """The spec with its present `stop` and `priority`."""
        return self.definition.spec

    def model_problem(self) -> str | None:
        """Why this installation cannot compute more of the sweep, if it cannot."""
        try:
            version = get_model(self.spec.model).version
        except InputError:
            found = "it is not installed"
        else:
            if version == self.model_version:
                return None
            found = f"version {version} is installed"
        return (
            f"the sweep was made with version {self.model_version} of the model"
            f" {self.spec.model!r}, but {found}. Its results stay readable; to go on, install"
            " that version or submit the sweep anew"
        )

    def require_model(self) -> None:
        if problem := self.model_problem():
            raise Conflict(problem)
