"""Hosts in network namespaces, joined by a switch, with no route to anything else."""

import ctypes
import os
import secrets
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.sites import unavailable

CLONE_NEWNET = 0x40000000


def needs_root(*programs):
    if os.geteuid() != 0:
        unavailable("needs root")
    for program in programs:
        if not shutil.which(program):
            unavailable(f"needs `{program}`")


def _ip(*words):
    subprocess.run(["ip", *words], check=True)


def _join(namespace_file):
    if ctypes.CDLL(None, use_errno=True).setns(namespace_file.fileno(), CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns failed")


class Host:
    def __init__(self, namespace, address, switch, port, hosts_file):
        self.address = address
        self._namespace, self._switch, self._port = namespace, switch, port
        # `ip netns exec` keeps the mount private. It spares the host any name server.
        self.prefix = (
            *("ip", "netns", "exec", namespace),
            *("sh", "-c", 'mount --bind "$0" /etc/hosts && exec "$@"', str(hosts_file)),
        )

    def cable(self, state):
        """Down, its packets vanish without a word, as when a switch fails."""
        _ip("-n", self._switch, "link", "set", self._port, state)

    @contextmanager
    def entered(self):
        """This thread's new sockets and processes are on the host for a while."""
        with (
            Path("/proc/thread-self/ns/net").open() as home,
            Path("/run/netns", self._namespace).open() as there,
        ):
            _join(there)
            try:
                yield
            finally:
                _join(home)


@contextmanager
def network(*names, folder):
    """Hosts that know each other by these names."""
    needs_root("ip")
    stem = f"chemosweep-{secrets.token_hex(4)}"
    if subprocess.run(["ip", "netns", "add", stem], check=False).returncode:
        unavailable("cannot make network namespaces")
    with ExitStack() as stack:
        stack.callback(_ip, "netns", "delete", stem)
        _ip("-n", stem, "link", "add", "switch", "up", "type", "bridge")
        hosts = {}
        for number, name in enumerate(names, start=1):
            namespace, port, address = f"{stem}-{number}", f"port{number}", f"192.0.2.{number}"
            _ip("netns", "add", namespace)
            stack.callback(_ip, "netns", "delete", namespace)
            _ip("-n", stem, "link", "add", port, "type", "veth", "peer", "eth0", "netns", namespace)
            _ip("-n", stem, "link", "set", port, "master", "switch", "up")
            _ip("-n", namespace, "address", "add", f"{address}/24", "dev", "eth0")
            for device in ("lo", "eth0"):
                _ip("-n", namespace, "link", "set", device, "up")
            hosts[name] = Host(namespace, address, stem, port, folder / "hosts")
        lines = [f"{host.address} {name}\n" for name, host in hosts.items()]
        (folder / "hosts").write_text("".join(["127.0.0.1 localhost\n", *lines]))
        yield hosts
