"""How users name a database. The client needs to know its file, and the service to open it."""

import os
import re
from pathlib import Path

DEFAULT_DATABASE = "sqlite:///chemosweep.db"

_SQLITE_URL = re.compile(r"sqlite(?:\+pysqlite)?:///([^?]+)")
# A mistyped URL must not become a file, least of all one that is named after a password.
_MEANT_AS_URL = re.compile(r"://|^(?:sqlite|postgres)[\w+]*:|:[^/]*@|\b(?:password|dbname|host)=")


def is_path(database: str) -> bool:
    return bool(database) and not _MEANT_AS_URL.search(database)


def database_file(database: str) -> Path | None:
    """The file that a path or an SQLite URL names.

    >>> [database_file(name) for name in ("a.db", "sqlite:///a.db", "postgres://host/a")]
    [PosixPath('a.db'), PosixPath('a.db'), None]
    """
    if url := _SQLITE_URL.match(database):
        database = url[1]
    elif not is_path(database):
        return None
    # Unlike pathlib's, this takes ~nobody for an ordinary name.
    return Path(os.path.expanduser(database))  # noqa: PTH111
