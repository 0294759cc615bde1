"""Tells a database's outages from the errors that waiting cannot heal."""

import os
import re
import sqlite3

from sqlalchemy import URL, exc

from service.errors import Fatal, Rejected, ServiceProblem, Unavailable
from service.logs import redact

# A quota that is used up is an IOERR.
_SQLITE_OUTAGES = {
    *(sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL, sqlite3.SQLITE_SCHEMA),
    *(sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_NOMEM, sqlite3.SQLITE_INTERRUPT),
}
# The starts of SQLSTATEs: connection, deadlock, resources, lock, operator, disk, idle transaction.
_POSTGRESQL_OUTAGES = ("08", "40", "53", "55P03", "55006", "57", "58000", "58030", "25P03", "25P04")
_PAST_A_LIMIT = "54"
# A refused login has no SQLSTATE, or from pgbouncer that of a broken connection.
_REFUSED_LOGIN = re.compile(
    r"authentication failed|no password supplied|pg_hba\.conf|not permitted to log in"
    r'|(database|role) ".*" does not exist|permission denied for database|no such (database|user)'
)


def diagnose(error: exc.DBAPIError | exc.TimeoutError, url: URL) -> ServiceProblem:
    """What to raise in its place. It quotes neither the statement nor a secret."""
    cause = redact(" ".join(str(getattr(error, "orig", error)).partition("\nLINE ")[0].split()))
    if isinstance(error, exc.TimeoutError) or _is_outage(error, url):
        return Unavailable(f"the database is unavailable: {cause}")
    is_too_large = _state(error).startswith(_PAST_A_LIMIT)
    if is_too_large or isinstance(error, exc.IntegrityError | exc.DataError):
        return Rejected(f"the database rejects a value: {cause}")
    return Fatal(f"the database has a fault that waiting cannot heal: {cause}")


def _is_outage(error: exc.DBAPIError, url: URL) -> bool:
    if isinstance(error.orig, sqlite3.Error):
        code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_CANTOPEN:
            # If nothing is wrong with the file, then descriptors or inodes have run out.
            file = url.database or ""
            return os.path.isfile(file) and os.access(file, os.R_OK | os.W_OK)  # noqa: PTH113
        return code in _SQLITE_OUTAGES
    if _REFUSED_LOGIN.search(str(error.orig)):
        return False
    if state := _state(error):
        return state.startswith(_POSTGRESQL_OUTAGES)
    return error.connection_invalidated or isinstance(error, exc.OperationalError)


def _state(error: exc.DBAPIError) -> str:
    return getattr(error.orig, "sqlstate", None) or ""
