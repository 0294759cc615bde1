"""The version, which names the code that runs.

    0.1.0+g402b8021c5d3                      that commit
    0.1.0+g402b8021c5d3.edited.src5be01f7a   that commit with edits, and a hash of the source
    0.1.0+nogit.src5be01f7a                  source of which git says nothing

The build writes it into a wheel or an sdist. A clone asks git each time, since the record of an
editable install is out of date after a pull or an edit. The build and `--version` run this file by
itself, so it imports only the standard library.
"""

import hashlib
import re
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

_NUMBER = "0.1.0"
_PACKAGES = ("chemosweep", "migrations", "service", "simcore", "sweepspec", "workers")
_ROOT = Path(__file__).parents[1]


@cache
def code_version() -> str:
    # `pip install --target` leaves the record of an earlier version beside the new one.
    records = list(metadata.distributions(name="chemosweep", path=[str(_ROOT)]))
    if len(records) == 1:
        return records[0].version
    status = _git_status()
    commit = re.search(r"^# branch\.oid ([0-9a-f]{12})", status, re.MULTILINE)
    if not commit:
        return f"{_NUMBER}+nogit.src{_source_hash()}"
    is_edited = any(not line.startswith("#") for line in status.splitlines())
    return f"{_NUMBER}+g{commit[1]}" + (f".edited.src{_source_hash()}" if is_edited else "")


def _git_status() -> str:
    """The commit, and a line for each changed file of the packages. Empty if git cannot tell."""
    # Named outright, or a copy of the source inside another repository would take its commit.
    git = ["git", "--git-dir=.git", "--work-tree=.", "--no-optional-locks"]
    status = ["status", "--porcelain=v2", "--branch", "--untracked-files=normal", "--", *_PACKAGES]
    try:
        return subprocess.check_output(
            [*git, *status], cwd=_ROOT, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ).decode(errors="replace")
    except (OSError, subprocess.CalledProcessError):
        return ""


def _source_hash() -> str:
    digest = hashlib.sha256()
    files = (file for package in _PACKAGES for file in (_ROOT / package).rglob("[!.]*"))
    for file in sorted(files):
        if file.is_file() and file.parent.name != "__pycache__":
            digest.update(bytes(file.relative_to(_ROOT)) + b"\0" + file.read_bytes())
    return digest.hexdigest()[:8]
