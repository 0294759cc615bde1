"""The environment of every Ray process that we start. Ray's defaults reach outside the machine."""

import os
import site
from importlib.machinery import PathFinder
from pathlib import Path

from simcore.cache import cache_root
from workers.actor import ONE_THREAD

_PRIVATE = {
    # Without it Ray finds its address by connecting a socket to a public one.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}

_TUNING = {
    "RAY_ROTATION_MAX_BYTES": str(10 << 20),
    "RAY_ROTATION_BACKUP_COUNT": "1",
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
    # Ray's 15 would leave the actors a thirtieth of a core that anyone else wants.
    "RAY_worker_niceness": "0",
}

_SERVICE_SECRETS = ("CHEMOSWEEP_TOKEN", "CHEMOSWEEP_DB", "PGPASSWORD", "POSTGRES_PASSWORD")


def ray_environment(directory: Path, token: str | None) -> dict[str, str]:
    """Variables for a node whose home and temporary files are in the private `directory`."""
    # This file is the only switch for the probe of cloud metadata addresses.
    (directory / "ray_bootstrap_config.yaml").write_text("{}")
    inherited = {name: value for name, value in os.environ.items() if _is_inherited(name)}
    authentication = (
        {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": token}
        if token
        else {"RAY_AUTH_MODE": "disabled"}
    )
    places = {
        "HOME": str(directory),
        "RAY_TMPDIR": str(directory),
        # These two would otherwise follow HOME.
        "CHEMOSWEEP_CACHE": str(cache_root()),
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONPATH": os.pathsep.join(_import_path()),
    }
    return _TUNING | inherited | _PRIVATE | ONE_THREAD | authentication | places


def _is_inherited(name: str) -> bool:
    """Of Ray's own variables, only TLS and the lower-case tuning knobs get through.

    The others can point a node at another cluster, at Redis, or at hooks to run.

    >>> [_is_inherited(name) for name in ("PATH", "RAY_ADDRESS", "RAY_health_check_period_ms")]
    [True, False, True]
    """
    if name.startswith("RAY_"):
        return not name.isupper() or name.startswith(("RAY_USE_TLS", "RAY_TLS_"))
    return name not in _SERVICE_SECRETS


def _import_path() -> list[str]:
    """The user's PYTHONPATH, behind our own packages wherever they might not be found first."""
    given = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    entries = [str(Path(entry).absolute()) for entry in given if entry]
    ours = str(Path(__file__).parent.parent)
    installed = ours in (*site.getsitepackages(), site.getusersitepackages())
    shadowed = any(PathFinder.find_spec(name, entries) for name in ("workers", "simcore"))
    return entries if installed and not shadowed else [ours, *entries]
