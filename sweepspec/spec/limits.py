"""How much one request may ask for."""

import os
from dataclasses import dataclass, fields

from simcore import InputError
from sweepspec.spec.values import read_whole_number


def _variable(limit: str) -> str:
    return f"CHEMOSWEEP_MAX_{limit.upper()}"


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Each limit is set by the variable CHEMOSWEEP_MAX_ followed by its name in capitals."""

    body_bytes: int = 16 << 20
    nesting: int = 20
    yaml_aliases: int = 1000
    points: int = 1_000_000
    point_memory: int = 4 << 30
    chunk_seconds: int = 7200

    @classmethod
    def from_environment(cls) -> "Limits":
        variables = {limit.name: _variable(limit.name) for limit in fields(cls)}
        return cls(
            **{
                limit: read_whole_number(os.environ[variable], variable, minimum=0)
                for limit, variable in variables.items()
                if os.environ.get(variable, "").strip()
            }
        )

    def refusal(self, limit: str, finding: str, field: str | None = None) -> InputError:
        """The error for passing a limit: what was found, the limit, and how to change it.

        >>> print(Limits().refusal("points", "the sweep has 4,000,000 points"))
        the sweep has 4,000,000 points; the limit is 1,000,000 (CHEMOSWEEP_MAX_POINTS)
        """
        allowed = getattr(self, limit)
        return InputError(f"{finding}; the limit is {allowed:,} ({_variable(limit)})", field)
