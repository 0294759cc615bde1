"""The environment of every Ray process that we start. Ray's defaults reach outside the machine."""

import os
import site
from contextlib import suppress
from pathlib import Path

from workers.processes import ONE_THREAD, child_environment

MATCH_LEVEL = "RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL"
# From these an actor restores the working folder and the variables of whoever started its node.
USERS_FOLDER, USERS_PREFIX = "CHEMOSWEEP_USERS_FOLDER", "CHEMOSWEEP_USERS_VARIABLE_"

_PRIVATE = {
    # Without this, Ray finds its address by connecting a socket to a public one.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # The default, on which the stand-ins for the agents in `node.py` depend.
    "RAY_enable_pipe_based_agent_to_parent_health_check": "1",
}

_TUNING = {
    # Keep at most 20 MB of each log, and collect nothing that only Ray's dashboard would show.
    "RAY_ROTATION_MAX_BYTES": str(10 << 20),
    "RAY_ROTATION_BACKUP_COUNT": "1",
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
    # At Ray's niceness of 15, an actor gets a thirtieth of any core that is also wanted by others.
    "RAY_worker_niceness": "0",
}

# On one machine no connection breaks silently, and an actor that Ctrl-Z has halted answers no ping.
NO_KEEPALIVE = {f"RAY_grpc{side}_keepalive_time_ms": str(2**31 - 1) for side in ("", "_client")}

_SECRETS = (
    "CHEMOSWEEP_TOKEN",
    "CHEMOSWEEP_DB",
    "PGPASSWORD",
    "POSTGRES_PASSWORD",
    "RAY_AUTH_TOKEN",
)


def ray_environment(directory: Path, token: str | None) -> dict[str, str]:
    """Variables for a node whose home and temporary files are in the private `directory`."""
    # This file is the only switch for the probe of cloud metadata addresses.
    (directory / "ray_bootstrap_config.yaml").write_text("{}")
    inherited = {name: value for name, value in child_environment().items() if _is_inherited(name)}
    authentication = (
        {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": token}
        if token
        else {"RAY_AUTH_MODE": "disabled"}
    )
    places = {
        "HOME": str(directory),
        "RAY_TMPDIR": str(directory),
        "TMPDIR": str(directory),
        # It would otherwise follow HOME.
        "PYTHONUSERBASE": site.getuserbase(),
    }
    return _TUNING | inherited | _PRIVATE | ONE_THREAD | authentication | places | _for_actors()


def _for_actors() -> dict[str, str]:
    users = {
        USERS_PREFIX + name: value for name, value in os.environ.items() if name not in _SECRETS
    }
    # The working folder may have been deleted.
    with suppress(OSError):
        users[USERS_FOLDER] = str(Path.cwd())
    return users


def _is_inherited(name: str) -> bool:
    """Of Ray's own variables, only TLS, `MATCH_LEVEL` and the lower-case knobs get through.

    The others can point a node at another cluster, at Redis, or at hooks to run.

    >>> [_is_inherited(name) for name in ("PATH", "RAY_ADDRESS", "RAY_health_check_period_ms")]
    [True, False, True]
    """
    if name.startswith("RAY_"):
        return not name.isupper() or name.startswith(("RAY_USE_TLS", "RAY_TLS_", MATCH_LEVEL))
    return name not in _SECRETS
