"""Output files: checked before the work starts, and never left half written."""

import os
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from chemosweep.errors import InputError

FilePath = str | os.PathLike[str]
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def check_output(path: FilePath, suffixes: Collection[str], *, field: str = "out") -> Path:
    """Refuse a file that could not be written, while no work has been spent on it."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in suffixes:
        raise InputError(f"must end in one of {', '.join(suffixes)}, got {str(path)!r}", field)
    try:
        if target.is_dir():
            raise InputError(f"must be a file, but {str(path)!r} is a folder", field)
        if not target.parent.is_dir():
            raise InputError(f"the folder {str(target.parent)!r} does not exist", field)
        probe = _draft_beside(target.resolve())
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}", field) from None
    return target


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a draft file that takes the place of `path` only if the block succeeds."""
    target = Path(path).resolve()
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


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".chemosweep-{secrets.token_hex(6)}{target.suffix}")
