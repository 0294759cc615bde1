"""Hosts in network namespaces, joined by a switch, with no route to anything else.

Each namespace lasts as long as a process that holds it, so nothing is mounted on the machine, and
nothing stays behind if the tests are killed.
"""

import ctypes
import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.sites import unavailable

CLONE_NEWNET = 0x40000000
OWN_MOUNTS = ("unshare", "--mount", "--propagation", "private")
# When the first process ends, all the others do.
OWN_PROCESSES = (*OWN_MOUNTS, "--pid", "--fork", "--kill-child", "--mount-proc")


def needs_root(*programs):
    if os.geteuid() != 0:
        unavailable("needs root")
    for program in programs:
        if not shutil.which(program):
            unavailable(f"needs `{program}`")


def after(script, *arguments):
    """A prefix that first runs a shell script, which gets these arguments."""
    return ("sh", "-ec", f'{script}\nshift {len(arguments)}\nexec "$@"', "sh", *map(str, arguments))


@contextmanager
def _namespace():
    """The file of a new network namespace."""
    hold = ["unshare", "--net", "sh", "-c", "echo made && exec cat"]
    with subprocess.Popen(hold, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            unavailable("cannot make network namespaces")
        yield f"/proc/{holder.pid}/ns/net"


def _ip(namespace, *words):
    subprocess.run(["nsenter", f"--net={namespace}", "ip", *words], check=True)


def _join(namespace_file):
    if ctypes.CDLL(None, use_errno=True).setns(namespace_file.fileno(), CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns failed")


class Host:
    """Commands run on it after `prefix`. After `named`, they also have its name as the host's."""

    def __init__(self, name, namespace, address, switch, port, hosts_file):
        self.address = address
        self._namespace, self._switch, self._port = namespace, switch, port
        # The file spares the host any name server.
        self.prefix = (
            *("nsenter", f"--net={namespace}", *OWN_MOUNTS),
            *after('mount --bind "$1" /etc/hosts', hosts_file),
        )
        self.named = (*self.prefix, "unshare", "--uts", *after('hostname "$1"', name))

    def cable(self, state):
        """Down, its packets vanish without a word, as when a switch fails."""
        _ip(self._switch, "link", "set", self._port, state)

    @contextmanager
    def entered(self):
        """This thread's new sockets and processes are on the host for a while."""
        with Path("/proc/thread-self/ns/net").open() as home, Path(self._namespace).open() as there:
            _join(there)
            try:
                yield
            finally:
                _join(home)


@contextmanager
def network(*names, folder, debian=False):
    """Hosts that know each other by these names. On `debian`, each one's own means loopback."""
    needs_root("ip", "nsenter", "unshare")
    with ExitStack() as stack:
        switch = stack.enter_context(_namespace())
        _ip(switch, "link", "add", "switch", "up", "type", "bridge")
        hosts = {}
        for number, name in enumerate(names, start=1):
            namespace = stack.enter_context(_namespace())
            port, address = f"port{number}", f"192.0.2.{number}"
            _ip(switch, "link", "add", port, "type", "veth", "peer", "eth0", "netns", namespace)
            _ip(switch, "link", "set", port, "master", "switch", "up")
            _ip(namespace, "address", "add", f"{address}/24", "dev", "eth0")
            for device in ("lo", "eth0"):
                _ip(namespace, "link", "set", device, "up")
            hosts[name] = Host(name, namespace, address, switch, port, folder / f"hosts-{name}")
        for own in hosts:
            known = {name: host.address for name, host in hosts.items()}
            known |= {own: "127.0.1.1"} if debian else {}
            lines = [f"{address} {name}\n" for name, address in known.items()]
            (folder / f"hosts-{own}").write_text("".join(["127.0.0.1 localhost\n", *lines]))
        yield hosts
