"""A run's measurements as text for storage, and back."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from simcore.interface.search import Search
from simcore.statistics.packing import pack_curve
from simcore.statistics.pooling import RunTally

FORMAT = 1


def encode(runs: Mapping[str, Search]) -> str:
    """Runs by their role: "main", or the name of a reference."""
    encoded = {role: _encode_run(search) for role, search in runs.items()}
    return json.dumps({"format": FORMAT, "runs": encoded}, separators=(",", ":"))


def _encode_run(search: Search) -> RunTally:
    passage = {**vars(search.passage), "censored": search.passage.survival[-1]}
    encoded = {}
    for name, value in {**search.all_sums, **passage}.items():
        if not np.isfinite(value).all():
            whose = "the watcher's" if name in search.others else "the model's"
            raise FloatingPointError(f"{whose} {name} is not finite")
        encoded[name] = pack_curve(np.asarray(value)) if np.ndim(value) else float(value)
    return encoded


def decode_chunk(tallies: Sequence[str]) -> dict[str, RunTally]:
    """The runs of one chunk by role, with their curves still packed.

    A stored main run may carry references of its own. Those listed after it take their place.
    """
    return {role: run for tally in tallies for role, run in _decode(tally).items()}


def _decode(tally: str) -> Mapping[str, RunTally]:
    document = json.loads(tally)
    if document["format"] != FORMAT:
        raise ValueError(f"tally format {document['format']!r} needs a newer chemosweep")
    runs: Mapping[str, RunTally] = document["runs"]
    return runs
