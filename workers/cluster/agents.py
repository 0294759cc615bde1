"""Spares a private Ray its two agents, which would take an eighth of a short command's CPU time.

One serves Ray's dashboard, and the other installs packages for jobs. Our jobs need neither, but
a raylet insists on starting both, and ends when either does. So it is given two idle commands.
"""

from ray import _raylet
from ray._private import services

# An agent's input is a pipe that closes when the raylet ends. The shell ignores further arguments.
_IDLE = ["sh", "-c", "exec cat"]
# A raylet waits until its agents have written these to files.
_PORTS = ("METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN", "RUNTIME_ENV_AGENT")
# What Ray's own agent writes for a service that it does not offer.
_NO_PORT = -1


def replace_agents(session_folder: str, node_id: str) -> None:
    """Call this just before the node's raylet starts."""
    vars(services)["_build_python_executable_command_memory_profileable"] = lambda *_: _IDLE
    for port in _PORTS:
        name = getattr(_raylet, f"{port}_PORT_NAME")
        _raylet.persist_port(session_folder, node_id, name, _NO_PORT)  # type: ignore[attr-defined]
