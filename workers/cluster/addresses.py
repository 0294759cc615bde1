"""Where a Ray head listens, and by which address this machine is known to it."""

import ipaddress
import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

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


def is_loopback_alias(host: str) -> bool:
    """Whether `host` is this machine's name and resolves to loopback here, as on Debian.

    >>> is_loopback_alias("localhost"), is_loopback_alias("127.0.1.1")
    (False, False)
    """
    if re.fullmatch(r"[0-9.]*|.*:.*|(.*[.-])?(localhost|loopback)\d?(\..*)?", host.lower()):
        return False
    try:
        return resolve(host) == LOOPBACK
    except (OSError, UnicodeError):
        return False


def own_address(host: str) -> str:
    """The address of this machine that others mean by `host`."""
    if is_loopback_alias(host):
        return _outward_address(host)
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


def _outward_address(name: str) -> str:
    """A non-loopback address of `name`, else the default route's, else the machine's only one."""
    states = psutil.net_if_stats()
    interfaces = {
        each.address: interface
        for interface, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if each.family == socket.AF_INET
        and not ipaddress.ip_address(each.address).is_loopback
        and (interface not in states or states[interface].isup)
    }
    if not interfaces:
        return LOOPBACK
    named = [address for address in socket.gethostbyname_ex(name)[2] if address in interfaces]
    default = _default_interface()
    routed = [address for address, interface in interfaces.items() if interface == default]
    if not (named or routed or len(interfaces) == 1):
        raise InputError(
            f"{name!r} means loopback on this machine (see /etc/hosts); give the address by which"
            f" others reach it, one of {', '.join(interfaces)}",
            "host",
        )
    return [*named, *routed, *interfaces][0]


def _default_interface() -> str | None:
    # Linux lists the routes to one destination with the preferred one first.
    with suppress(OSError):
        for route in Path("/proc/net/route").read_text().splitlines():
            interface, destination, *_, mask, _mtu, _window, _round_trip = route.split()
            if destination == mask == "00000000":
                return interface
    return None


def address_towards(head: Address) -> str:
    """This machine's address on the route to the head. Nothing is sent."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect((head.host, head.port))
        return str(probe.getsockname()[0])
