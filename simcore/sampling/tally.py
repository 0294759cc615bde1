"""A run's measurements as text for storage, and back."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from simcore.interface.search import Search
from simcore.statistics.packing import pack_curve, to_single
from simcore.statistics.pooling import RunTally

# A tally has the second format only if a row needs double precision. Releases that know the first
# alone can then still read the others.
_SINGLE_FORMAT, _DOUBLE_FORMAT = 1, 2


def encode(runs: Mapping[str, Search]) -> str:
    """Runs by their role: "main", or the name of a reference."""
    encoded = {role: _encode_run(search) for role, search in runs.items()}
    has_double = any(isinstance(each, dict) for run in encoded.values() for each in run.values())
    format = _DOUBLE_FORMAT if has_double else _SINGLE_FORMAT
    return json.dumps({"format": format, "runs": encoded}, separators=(",", ":"))


def _encode_run(search: Search) -> RunTally:
    sums = {**search.all_sums, **vars(search.passage), "censored": search.passage.survival[-1]}
    # Survival and orientation fall from 1 and scatter widely, so single precision will do.
    sums["survival"] = np.asarray(search.passage.survival, np.float32)
    if np.ndim(sums.get("orientation", 0)):
        sums["orientation"] = to_single(np.asarray(search.orientation))
    encoded = {}
    for name, value in sums.items():
        if not np.isfinite(value).all():
            whose = "the watcher's" if name in search.others else "the model's"
            raise FloatingPointError(f"{whose} {name} is not finite")
        encoded[name] = pack_curve(value) if np.ndim(value) else float(value)
    return encoded


def decode_chunk(tallies: Sequence[str]) -> dict[str, RunTally]:
    """The runs of one chunk by role, with their curves still packed.

    A stored main run may carry references of its own. Those listed after it take their place.
    """
    return {role: run for tally in tallies for role, run in _decode(tally).items()}


def _decode(tally: str) -> Mapping[str, RunTally]:
    document = json.loads(tally)
    if document["format"] not in (_SINGLE_FORMAT, _DOUBLE_FORMAT):
        raise ValueError(f"tally format {document['format']!r} needs a newer chemosweep")
    runs: Mapping[str, RunTally] = document["runs"]
    return runs
