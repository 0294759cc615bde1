"""The reply that says how a sweep's numbers were made."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Self

from sweepspec.replies import Sweep, Value
from sweepspec.reply_base import Reply

MOST_LISTED = 12


@dataclass(frozen=True, kw_only=True)
class Spread(Reply):
    """The `count` values that the points have, in order. Of over twelve, only the two ends."""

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
    """So many `chunks` of one length were run, by so many `points`, each after a `warmup`."""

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
