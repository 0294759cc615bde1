"""A point's survival curve, with its errors and its fit."""

import json
from dataclasses import dataclass
from typing import Any

from simcore import tally
from simcore.time_grid import NODES, Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class SurvivalCurve:
    """S(t) = P(T > t) at the times `t`. Neighbouring values are strongly correlated.

    `fit` holds the `xi`, `scale` and `offset` of S = exp(−((t + offset)/scale)^xi).
    """

    tick: float
    survival: Floats
    stderr: Floats | None
    fit: dict[str, float] | None

    @property
    def t(self) -> Floats:
        return self.tick * NODES[: len(self.survival)]

    def to_json(self) -> dict[str, Any]:
        return {
            "t": self.t.tolist(),
            "survival": self.survival.tolist(),
            "stderr": None if self.stderr is None else self.stderr.tolist(),
            "fit": self.fit,
        }

    def pack(self) -> str:
        """Compact text for storage."""
        document = {
            "format": tally.FORMAT,
            "tick": self.tick,
            "survival": tally.pack_curve(self.survival),
            "stderr": None if self.stderr is None else tally.pack_curve(self.stderr),
            "fit": self.fit,
        }
        return json.dumps(document, separators=(",", ":"))

    @classmethod
    def unpack(cls, text: str) -> "SurvivalCurve":
        document = json.loads(text)
        return cls(
            tick=document["tick"],
            survival=tally.unpack_curve(document["survival"]),
            stderr=None if document["stderr"] is None else tally.unpack_curve(document["stderr"]),
            fit=document["fit"],
        )
