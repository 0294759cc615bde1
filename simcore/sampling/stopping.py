"""When a point has enough chunks."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from simcore.errors import InputError, quote, unknown
from simcore.interface.parameters import Parameter
from simcore.observables import refuse_curve
from simcore.sampling.lengths import ALL_FULL, Lengths
from simcore.sampling.points import Point
from simcore.sampling.summary import Summary, summarize_chunks
from simcore.sampling.tallies import Tally, decode_chunk
from simcore.statistics.estimate import Estimate
from simcore.statistics.pooling import RunTally

DEFAULT_REL_ERROR = 0.01
# With 16 chunks, two standard errors cover the truth 94% of the time.
DEFAULT_MIN_CHUNKS = 16
DEFAULT_MAX_CHUNKS = 4096
MOST_CHUNKS = 100_000
_KEYS = ("chunks", "rel_error", "abs_error", "min_chunks", "max_chunks")


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A precision to reach within bounds; without `rel_error`, a fixed number of chunks.

    `rel_error` applies to the MFPT, and `abs_error` to the observables that it names.
    The rule is tried only at counts in a fixed schedule, so the result does not depend on the
    order in which chunks arrive.

    >>> stop = Stop.parse({"rel_error": 0.001}, ["mfpt"])
    >>> [stop.next_count(count) for count in (0, 16, 20, 21)]
    [16, 20, 25, 25]
    """

    rel_error: float | None = DEFAULT_REL_ERROR
    abs_error: Mapping[str, float] = field(default_factory=dict)
    min_chunks: int = DEFAULT_MIN_CHUNKS
    max_chunks: int = DEFAULT_MAX_CHUNKS

    @classmethod
    def parse(cls, given: Mapping[str, Any], observables: Collection[str]) -> "Stop":
        """Check a sweep's `stop`. `observables` are the names that `abs_error` may use."""
        try:
            return cls._parse(given, observables)
        except InputError as error:
            raise error.within("stop") from None

    @classmethod
    def _parse(cls, given: object, observables: Collection[str]) -> "Stop":
        if not isinstance(given, Mapping):
            raise InputError(f"must be like {{rel_error: 0.01}}, got {quote(given)}")
        for key in given:
            if key not in _KEYS:
                raise unknown("key", key, _KEYS, field=str(key))
        if "chunks" in given:
            if others := [key for key in given if key != "chunks"]:
                raise InputError(f"fixes the count, so {others[0]} cannot go with it", "chunks")
            count = _count("chunks", given["chunks"], least=1)
            return cls(rel_error=None, min_chunks=count, max_chunks=count)
        least = _count("min_chunks", given.get("min_chunks", DEFAULT_MIN_CHUNKS), least=2)
        most = given.get("max_chunks", max(least, DEFAULT_MAX_CHUNKS))
        most = _count("max_chunks", most, least=least if "min_chunks" in given else 2)
        return cls(
            rel_error=_error("rel_error", given.get("rel_error", DEFAULT_REL_ERROR), most=1),
            abs_error=_abs_errors(given.get("abs_error", {}), observables),
            min_chunks=min(least, most),
            max_chunks=most,
        )

    def to_json(self) -> dict[str, Any]:
        if self.rel_error is None:
            return {"chunks": self.max_chunks}
        return {
            "rel_error": self.rel_error,
            **({"abs_error": dict(self.abs_error)} if self.abs_error else {}),
            "min_chunks": self.min_chunks,
            "max_chunks": self.max_chunks,
        }

    def covers(self, other: "Stop") -> bool:
        """Whether this rule asks for all that `other` does, whatever the chunks turn out to be.

        >>> Stop(rel_error=0.002).covers(Stop()), Stop().covers(Stop(rel_error=0.002))
        (True, False)
        """
        if self.lengths not in (ALL_FULL, other.lengths):
            return False
        if self.min_chunks >= other.max_chunks:
            return True
        if self.rel_error is None or other.rel_error is None:
            return False
        return (
            self.rel_error <= other.rel_error
            and all(
                self.abs_error.get(name, math.inf) <= size for name, size in other.abs_error.items()
            )
            and self.min_chunks >= other.min_chunks
            and self.max_chunks >= other.max_chunks
        )

    def next_count(self, count: int) -> int:
        """The first scheduled count above `count`, or `max_chunks`. Each is a quarter more."""
        scheduled = self.min_chunks
        while scheduled <= count and scheduled < self.max_chunks:
            scheduled += math.ceil(scheduled / 4)
        return min(scheduled, self.max_chunks)

    @property
    def lengths(self) -> Lengths:
        """The lengths of chunks that this rule allows."""
        return Lengths.allowed_by(self.rel_error, self.min_chunks, self.max_chunks)

    def is_met(self, summary: Summary) -> bool:
        if summary.chunks >= self.max_chunks:
            return True
        return summary.chunks >= self._fewest(summary) and not any(self._too_large_errors(summary))

    def warnings(self, summary: Summary) -> tuple[str, ...]:
        """What to add to the warnings of a finished point."""
        return tuple(
            f"max_chunks = {self.max_chunks} ended the point with {excess:.2g} times "
            f"the error asked for in {name}"
            for name, excess in self._too_large_errors(summary)
        )

    def expected_chunks(self, summary: Summary) -> int:
        """The count at which the rule will be met if errors fall as 1/√n from here."""
        excess = max((excess for _, excess in self._too_large_errors(summary)), default=0.0)
        like_these = summary.chunks * min(excess, 1e6) ** 2
        needed = summary.lengths.forecast_chunks(summary.chunks, like_these)
        needed = min(max(needed, self._fewest(summary)), self.max_chunks)
        return self.next_count(math.ceil(needed) - 1)

    def least_count(self, fewest_chunks: int) -> int:
        """The first count at which a point can end, if its model asks for `fewest_chunks`."""
        # A user who lowers `min_chunks` has settled for rough error bars.
        if self.min_chunks < DEFAULT_MIN_CHUNKS:
            return self.min_chunks
        return min(max(self.min_chunks, fewest_chunks), self.max_chunks)

    def _fewest(self, summary: Summary) -> int:
        counting = self.least_count(summary.fewest_chunks)
        return summary.lengths.fewest_chunks(counting, summary.set_aside)

    def _too_large_errors(self, summary: Summary) -> Iterator[tuple[str, float]]:
        """The observables whose errors are too large, and by what factor."""
        if self.rel_error is None:
            return
        mfpt = summary.estimates["mfpt"].value or 0.0
        for name, allowed in [("mfpt", self.rel_error * mfpt), *self.abs_error.items()]:
            # Where searches begin with the run, a point lacks what needs a steady state.
            estimate = summary.estimates.get(name, Estimate(None, None))
            # More chunks do not turn a bound, or an undefined value, into a result.
            if estimate.bound is None and estimate.stderr is not None and estimate.stderr > allowed:
                yield name, estimate.stderr / allowed if allowed else math.inf


def summarize_until(
    point: Point, stop: Stop, tallies: Sequence[Sequence[Tally]], counts: Sequence[int]
) -> tuple[Summary, bool]:
    """The summary at the first of the rising `counts` that meets `stop`, or else at the last.

    It comes with whether the stop was met. `tallies` are those of chunks 0, 1, … in that order.
    """
    chunks: list[dict[str, RunTally]] = []
    deciding = {"mfpt", *stop.abs_error}
    for count in counts:
        chunks += map(decode_chunk, tallies[len(chunks) : count])
        is_tried = stop.min_chunks <= count < counts[-1]
        if is_tried and stop.is_met(summarize_chunks(point, chunks, deciding)):
            break
    summary = summarize_chunks(point, chunks)
    return summary, stop.is_met(summary)


def _count(name: str, value: object, *, least: int) -> int:
    count = Parameter(name=name, description="", integer=True, minimum=least, maximum=MOST_CHUNKS)
    return int(count.check(value))


def _error(name: str, value: object, *, most: float = math.inf) -> float:
    return float(Parameter(name=name, description="", positive=True, maximum=most).check(value))


def _abs_errors(given: object, observables: Collection[str]) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError(f"must be like {{speedup: 0.01}}, got {quote(given)}", "abs_error")
    for name in given:
        if name not in observables:
            refuse_curve(name, f"abs_error.{name}")
            raise unknown("or unmeasured observable", name, observables, field="abs_error")
    return {name: _error(f"abs_error.{name}", value) for name, value in given.items()}
