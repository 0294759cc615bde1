"""Output files: checked before the work starts, and never left half written."""

import json
import os
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore import InputError

FilePath = str | os.PathLike[str]
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")

_SQLITE_HEADER = b"SQLite format 3\0"
_SQLITE_SIDE_FILES = ("-wal", "-shm", "-journal")
_LARGEST_SWEEP_FILE = 1 << 20
# The role of each file that this process has read, by its device, inode and time of change.
_inputs: dict[tuple[int, int, int], str] = {}


class Outputs:
    """Collects the errors of writing several files, so that one failure stops no other file."""

    def __init__(self) -> None:
        self.failures: dict[str, Exception] = {}

    @contextmanager
    def attempt(self, path: FilePath) -> Iterator[None]:
        """Run the block that writes this file, and keep its error for later."""
        self.failures.pop(str(path), None)
        try:
            yield
        except Exception as error:
            self.failures[str(path)] = error

    def has_failed(self, path: FilePath) -> bool:
        return str(path) in self.failures

    def messages(self) -> list[str]:
        return [f"{path} was not written: {_cause(error)}" for path, error in self.failures.items()]


def protect(path: FilePath, role: str) -> None:
    """Let no output replace this input file, under any of its names, until it is modified."""
    with suppress(OSError):
        _inputs[_identity(Path(path))] = role


def check_output(path: FilePath, suffixes: Collection[str], *, field: str = "out") -> Path:
    """Refuse a file that cannot or must not be written, before any work is spent on it."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in suffixes:
        raise InputError(f"must end in one of {', '.join(suffixes)}, got {str(path)!r}", field)
    try:
        # From Python 3.14 on, `is_dir` hides that a name is too long or out of reach.
        with suppress(FileNotFoundError, NotADirectoryError):
            target.stat()
        if target.is_dir():
            raise InputError(f"must be a file, but {str(path)!r} is a folder", field)
        if not target.parent.is_dir():
            raise InputError(f"the folder {str(target.parent)!r} does not exist", field)
        if role := _input_role(target.resolve()):
            raise _would_replace(target, role, field)
        # We write by renaming a draft, which would replace even a device or a read-only file.
        if target.exists() and not target.is_file():
            raise InputError(f"must be a file, but {str(path)!r} is a device or a pipe", field)
        if target.exists() and not target.stat().st_mode & 0o222:
            raise InputError(f"cannot write {str(path)!r}: it is read-only", field)
        probe = _draft_beside(target.resolve())
        probe.touch()
        probe.unlink()
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot write {str(path)!r}: {cause}", field) from None
    return target


def refuse_same(path: FilePath, other: FilePath, role: str, *, field: str) -> None:
    """Refuse `path` if it names `other`. Only names are compared, as neither need exist yet."""
    if Path(path).expanduser().resolve() == Path(other).expanduser().resolve():
        raise _would_replace(path, role, field)


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a draft file that takes the place of `path` only if the block succeeds."""
    target = Path(path).resolve()
    if _is_database(target):
        raise _would_replace(path, "a database", "out")
    draft = _draft_beside(target)
    try:
        yield draft
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: FilePath, parts: Iterable[bytes]) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        file.writelines(parts)


def _cause(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.message
    return getattr(error, "strerror", None) or f"{type(error).__name__}: {error}"


def _input_role(file: Path) -> str | None:
    """What the file is, if no output may replace it."""
    if _is_database(file):
        return "a database"
    if file.suffix == ".py":
        return f"the Python file {file.name!r}"
    if file.exists() and (role := _inputs.get(_identity(file))):
        return role
    return "a sweep file" if _is_sweep_file(file) else None


def _would_replace(path: FilePath, role: str, field: str) -> InputError:
    return InputError(f"{str(path)!r} is {role}, which would be lost; choose another name", field)


def _is_database(file: Path) -> bool:
    if file.name.endswith(_SQLITE_SIDE_FILES):
        return True
    if not (file.is_file() and os.access(file, os.R_OK)):
        return False
    with file.open("rb") as content:
        return content.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER


def _is_sweep_file(file: Path) -> bool:
    """Guards against `results scan --out scan.json`. No export has a top-level key `model`."""
    with suppress(OSError, ValueError, RecursionError):
        if file.suffix.lower() == ".json" and 0 < file.stat().st_size <= _LARGEST_SWEEP_FILE:
            document = json.loads(file.read_bytes())
            return isinstance(document, dict) and "model" in document
    return False


def _identity(file: Path) -> tuple[int, int, int]:
    status = file.stat()
    return status.st_dev, status.st_ino, status.st_mtime_ns


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".chemosweep-{secrets.token_hex(6)}{target.suffix}")
