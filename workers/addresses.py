"""Where a Ray head listens, and by which address this machine is known to it."""

import ipaddress
import re
import socket
from dataclasses import dataclass

from simcore import InputError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 6379


@dataclass(frozen=True)
class Address:
    """A host and a TCP port.

    >>> Address.parse("node17")
    Address(host='node17', port=6379)
    """

    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> "Address":
        match = re.fullmatch(r"([A-Za-z0-9_.-]+)(?::([0-9]{1,5}))?", text.strip())
        # To Ray these two words mean "search this machine" and "start a cluster".
        if match and match[1] not in ("auto", "local"):
            port = int(match[2] or DEFAULT_PORT)
            if 0 < port < 65536:
                return cls(match[1], port)
        raise InputError(
            f"must be the head's HOST or HOST:PORT (a name or an IPv4 address), got {text!r}", "ray"
        )

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def resolve(host: str) -> str:
    """The IPv4 address of `host`.

    Every loopback address becomes 127.0.0.1: given any other, Ray listens on all interfaces.

    >>> resolve("127.0.1.1")
    '127.0.0.1'
    """
    address = socket.gethostbyname(host)
    return LOOPBACK if ipaddress.ip_address(address).is_loopback else address


def own_address(host: str) -> str:
    """Resolve `host` and check that it is one address of this machine."""
    try:
        address = resolve(host)
        with socket.socket() as probe:
            if not ipaddress.ip_address(address).is_unspecified:
                probe.bind((address, 0))
                return address
    except (OSError, UnicodeError):
        pass
    raise InputError(
        f"must be the name or IPv4 address by which others reach this machine, got {host!r}", "host"
    )


def address_towards(head: Address) -> str:
    """This machine's address on the route to the head. Nothing is sent."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect((head.host, head.port))
        return str(probe.getsockname()[0])
