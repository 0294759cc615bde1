"""A chunk's measurements as text for storage, and back."""

import base64
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from simcore.search import Search
from simcore.time_grid import Floats

FORMAT = 1
RunTally = Mapping[str, Any]


def pack_curve(curve: Floats) -> str:
    """Single precision is far finer than any error bar, and halves the database."""
    return base64.b64encode(curve.astype("<f4").tobytes()).decode()


def unpack_curve(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text), dtype="<f4").astype(np.float64)


def encode(runs: Mapping[str, Search]) -> str:
    """The runs of one chunk, by role: "main", and the references "lone", "split" and "free"."""
    encoded = {role: _encode_run(search) for role, search in runs.items()}
    return json.dumps({"format": FORMAT, "runs": encoded}, separators=(",", ":"))


def _encode_run(search: Search) -> RunTally:
    fields = {**vars(search.passage), **vars(search), "censored": search.passage.survival[-1]}
    del fields["passage"]
    encoded = {}
    for name, value in fields.items():
        if value is not None:
            if not np.isfinite(value).all():
                raise FloatingPointError(f"the model's {name} is not finite")
            encoded[name] = pack_curve(value) if np.ndim(value) else float(value)
    return encoded


def decode(tally: str) -> Mapping[str, RunTally]:
    """The runs of one chunk, with their curves still packed."""
    document = json.loads(tally)
    if document["format"] != FORMAT:
        raise ValueError(f"tally format {document['format']!r} needs a newer chemosweep")
    runs: Mapping[str, RunTally] = document["runs"]
    return runs
