"""How one service is set up, from arguments and the environment."""

import ipaddress
import math
import os
import re
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Self
from urllib.parse import quote, urlsplit

from simcore import InputError
from sweepspec.database_names import DEFAULT_DATABASE, database_file
from sweepspec.spec import Limits
from workers.cluster.addresses import Address

LOG_LEVELS = ("debug", "info", "warning", "error")


def _number(default: float | None, kind: type, least: float, most: float = math.inf) -> Any:
    return field(default=default, metadata={"read": kind, "range": (least, most)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field but `limits` is also read from `CHEMOSWEEP_<FIELD>`. See docs/api.md."""

    db: str = field(default=DEFAULT_DATABASE, repr=False)
    ray: str | None = None
    token: str | None = field(default=None, repr=False)
    workers: int | None = _number(None, int, 1)
    host: str = "127.0.0.1"
    port: int = _number(8000, int, 0, 65535)
    public_url: str | None = None
    log_level: str = field(default="info", metadata={"read": str.lower})
    lease_seconds: float = _number(10.0, float, 0.5, 3600)
    db_timeout: float = _number(15.0, float, 0.01, 3600)
    # These two apply to each run of a chunk.
    chunk_timeout: float | None = _number(None, float, 0.01, 1e9)
    chunk_attempts: int = _number(3, int, 1)
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        for setting in fields(self):
            if "range" in setting.metadata and (value := getattr(self, setting.name)) is not None:
                least, most = setting.metadata["range"]
                if not least <= value <= most:
                    span = f"at least {least}" if most == math.inf else f"from {least} to {most:g}"
                    raise InputError(f"must be {span}, got {value}", setting.name)
        if self.log_level not in LOG_LEVELS:
            allowed = ", ".join(LOG_LEVELS)
            raise InputError(f"must be one of {allowed}, got {self.log_level!r}", "log_level")
        if self.ray is not None:
            Address.parse(self.ray)
        if self.public_url is not None:
            PublicUrl.parse(self.public_url)
        if self.token is not None and not re.fullmatch("[!-~]+", self.token):
            raise InputError("must be printable ASCII without spaces", "token")

    @property
    def database_is_new(self) -> bool:
        """Whether `db` names an SQLite file that does not exist yet."""
        file = database_file(self.db)
        return file is not None and not os.path.exists(file)  # noqa: PTH110

    @classmethod
    def from_environment(cls, **overrides: Any) -> Self:
        """Overrides that are None, and variables that are empty, count as not given."""
        values = {name: value for name, value in overrides.items() if value is not None}
        values.setdefault("limits", Limits.from_environment())
        for setting in fields(cls):
            name, read = setting.name, setting.metadata.get("read", str)
            variable = f"CHEMOSWEEP_{name.upper()}"
            if name not in values and (text := os.environ.get(variable, "").strip()):
                try:
                    values[name] = read(text)
                except ValueError:
                    kind = "a whole number" if read is int else "a number"
                    raise InputError(f"must be {kind}, got {text!r}", variable) from None
        return cls(**values)


def is_loopback(host: str) -> bool:
    """Whether a host name or address can only mean this machine.

    >>> [is_loopback(host) for host in ("localhost", "::1", "0.0.0.0", "127.0.0.1.example")]
    [True, True, False, False]
    """
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


_DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9_.-]+|\[[0-9a-f:.]+\]")
# A prefix goes into a cookie and into links, so it has no `;`, no `//` and no `..`.
_PREFIX = re.compile(r"(/(?!\.\.?(/|$))[\w.~%@+=:,!$&'()*-]+)*", re.ASCII)


class PublicUrl(NamedTuple):
    """The address at which a proxy shows the service, in parts as a browser writes them."""

    scheme: str
    host: str
    prefix: str

    @property
    def origin(self) -> str:
        return f"{self.scheme}://{self.host}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """
        >>> PublicUrl.parse("https://Hub.example:443/user/zoë/proxy/8000/")
        PublicUrl(scheme='https', host='hub.example', prefix='/user/zo%C3%AB/proxy/8000')
        """
        # The refusal does not quote the text, which may hold a password or the hub's token.
        example = "https://hub.example/user/NAME/proxy/8000/"
        refusal = InputError(f"must look like {example}, with no user or query", "public_url")
        try:
            url = urlsplit(text)
            name, port = url.hostname or "", url.port
            prefix = quote(url.path, safe="/%@+=:,;!$&'()*").removesuffix("/")
        except ValueError:
            raise refusal from None
        name = f"[{name}]" if ":" in name else name
        is_plain = "@" not in url.netloc and not (url.query or url.fragment) and is_prefix(prefix)
        if not (is_plain and url.scheme in _DEFAULT_PORTS and _HOST.fullmatch(name)):
            raise refusal
        host = name if port in (None, _DEFAULT_PORTS[url.scheme]) else f"{name}:{port}"
        return cls(url.scheme, host, prefix)

    def is_named_by(self, host: str) -> bool:
        return host.lower() in (self.host, f"{self.host}:{_DEFAULT_PORTS[self.scheme]}")


def is_prefix(text: str) -> bool:
    return bool(_PREFIX.fullmatch(text))
