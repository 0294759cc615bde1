"""Where compiled kernels are kept between runs. This file loads without numba.

A folder is named after all the source that its kernels can reach, so it is never stale, and any
installation of the same source can use it.
"""

import hashlib
import os
import stat
from collections.abc import Iterable
from functools import cache
from pathlib import Path

#: The hash of each plug-in's code, by the top-level package that it is imported under.
PLUGIN_HASHES: dict[str, str] = {}
SUFFIX = ".kernel"

_SIMCORE = Path(__file__).parents[1]


def cache_root() -> Path:
    """`CHEMOSWEEP_CACHE`, or a folder in the user's cache directory."""
    if chosen := os.environ.get("CHEMOSWEEP_CACHE"):
        return Path(chosen).absolute()
    home = os.path.expanduser("~")  # noqa: PTH111  # `Path.home` raises for a user without one.
    return Path(os.environ.get("XDG_CACHE_HOME") or Path(home, ".cache")).absolute() / "chemosweep"


def plugin_of(module: str | None) -> str | None:
    """The hash of the plug-in that a module belongs to."""
    return PLUGIN_HASHES.get(str(module).partition(".")[0])


def folder_for(module: str | None, file: str) -> Path | None:
    """None for code that is neither ours nor a plug-in's, since its edits would go unnoticed."""
    if plugin := plugin_of(module):
        return plugin_folder(plugin)
    if not Path(file).is_relative_to(_SIMCORE):
        return None
    # The folders within a family of models, such as models/lattice, call each other's kernels.
    return package_folder(_SIMCORE.joinpath(*Path(file).parent.relative_to(_SIMCORE).parts[:2]))


@cache
def package_folder(package: Path) -> Path:
    """For the kernels of the files in this folder of ours, and below it."""
    # Kernels also bake in constants from these two files.
    constants = _SIMCORE / "time_grid.py", _SIMCORE / "interface" / "watching.py"
    ours = sorted(_SIMCORE.glob("kernels/*.py"))
    return _folder(package.name, [*sorted(package.rglob("*.py")), *ours, *constants])


@cache
def plugin_folder(sha256: str) -> Path:
    # A plug-in's kernels may call any of ours.
    return _folder(f"plugin-{sha256[:16]}", sorted(_SIMCORE.rglob("*.py")))


def is_empty(folder: Path) -> bool:
    try:
        return not any(folder.glob(f"*{SUFFIX}"))
    except OSError:
        return True


def make_private(folder: Path) -> None:
    """Create one of these folders, closed to other accounts, or else raise an `OSError`.

    Whoever can put a kernel there, or swap a folder above it, can run code as this user.
    """
    account, root = folder.parent, folder.parents[1]
    root.mkdir(mode=0o700, parents=True, exist_ok=True)
    around = root.stat()
    is_open = around.st_mode & (stat.S_IWOTH | stat.S_ISVTX) == stat.S_IWOTH
    if is_open or around.st_uid not in (0, os.geteuid()):
        raise PermissionError(f"another account can change {root}")
    account.mkdir(mode=0o700, exist_ok=True)
    found = account.lstat()
    if found.st_uid != os.geteuid() or found.st_mode & stat.S_IWOTH:
        raise PermissionError(f"another account can change {account}")
    if found.st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        account.chmod(0o700)
    folder.mkdir(exist_ok=True)


def _folder(name: str, sources: Iterable[Path]) -> Path:
    digest = hashlib.sha256()
    # An editor's lock file is a hidden link to nothing.
    for source in (each for each in sources if not each.name.startswith(".")):
        digest.update(source.read_bytes())
    account = Path(os.path.realpath(cache_root()), f"account-{os.geteuid()}")
    return account / f"{name}-{digest.hexdigest()[:16]}"
