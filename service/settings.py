"""How one service is set up, from arguments and the environment."""

import ipaddress
import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

from service.spec import Limits
from simcore import InputError
from workers.addresses import Address

LOG_LEVELS = ("debug", "info", "warning", "error")

_READERS: dict[str, Callable[[str], object]] = {
    "db": str,
    "ray": str,
    "token": str,
    "workers": int,
    "host": str,
    "port": int,
    "log_level": str.lower,
    "lease_seconds": float,
    "db_timeout": float,
    "chunk_timeout": float,
    "chunk_attempts": int,
}
_RANGES = {
    "workers": (1, math.inf),
    "port": (0, 65535),
    "lease_seconds": (0.5, 3600),
    "db_timeout": (0.01, 3600),
    "chunk_timeout": (0.01, 1e9),
    "chunk_attempts": (1, math.inf),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field but `limits` is also read from `CHEMOSWEEP_<FIELD>`."""

    db: str = field(default="sqlite:///chemosweep.db", repr=False)
    ray: str | None = None
    token: str | None = field(default=None, repr=False)
    workers: int | None = None
    host: str = "127.0.0.1"
    port: int = 8000
    log_level: str = "info"
    lease_seconds: float = 10.0
    db_timeout: float = 15.0
    chunk_timeout: float | None = None
    chunk_attempts: int = 3
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                allowed = f"at least {least}" if most == math.inf else f"from {least} to {most:g}"
                raise InputError(f"must be {allowed}, got {value}", name)
        if self.log_level not in LOG_LEVELS:
            allowed = ", ".join(LOG_LEVELS)
            raise InputError(f"must be one of {allowed}, got {self.log_level!r}", "log_level")
        if self.ray is not None:
            Address.parse(self.ray)
        if self.token is not None and not _fits_a_header(self.token):
            raise InputError("must be printable ASCII without spaces", "token")

    @classmethod
    def from_environment(cls, **overrides: Any) -> Self:
        """Overrides that are None, and variables that are empty, count as not given."""
        values = {name: value for name, value in overrides.items() if value is not None}
        for name, read in _READERS.items():
            variable = f"CHEMOSWEEP_{name.upper()}"
            if name not in values and (text := os.environ.get(variable, "").strip()):
                try:
                    values[name] = read(text)
                except ValueError:
                    kind = "a whole number" if read is int else "a number"
                    raise InputError(f"must be {kind}, got {text!r}", variable) from None
        return cls(**{"limits": Limits.from_environment(), **values})


def is_loopback(host: str) -> bool:
    """Whether a host name or address can only mean this machine.

    >>> [is_loopback(host) for host in ("localhost", "::1", "0.0.0.0", "127.0.0.1.example")]
    [True, True, False, False]
    """
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _fits_a_header(token: str) -> bool:
    return bool(token) and all("!" <= character <= "~" for character in token)
