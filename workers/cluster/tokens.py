"""The secret that the nodes of a cluster share, kept where Ray itself looks for it."""

import logging
import os
import secrets
import stat
from pathlib import Path

from simcore import InputError

_log = logging.getLogger(__name__)


def new_token() -> str:
    return secrets.token_hex(32)


def token_path() -> Path:
    return Path(os.environ.get("RAY_AUTH_TOKEN_PATH") or "~/.ray/auth_token").expanduser()


def _stored_token() -> str:
    if not (token := os.environ.get("RAY_AUTH_TOKEN", "").strip()):
        try:
            token = token_path().read_text().strip()
        except FileNotFoundError:
            return ""
        except (OSError, UnicodeError) as error:
            raise InputError(
                f"cannot read the cluster's token from {token_path()} ({type(error).__name__})"
            ) from None
        _close_to_others(token_path())
    # The token travels in a gRPC header, and gRPC aborts the process over any other character.
    if not (token.isascii() and token.isprintable()):
        raise InputError("the cluster's token must be one line of printable ASCII characters")
    return token


def _close_to_others(path: Path) -> None:
    """A copy made under the usual umask is open to all. Access for a group is left as it is."""
    found = path.stat()
    if not (stat.S_ISREG(found.st_mode) and found.st_mode & stat.S_IRWXO):
        return
    try:
        path.chmod(0o600)
    except OSError:
        _log.warning("%s is open to every account, and its token lets them run code as you", path)
    else:
        _log.warning("%s was open to every account and is now closed; consider a new token", path)


def token_for_joining() -> str | None:
    """The cluster's token, or None if the user says that the cluster has none."""
    if os.environ.get("RAY_AUTH_MODE", "").lower() == "disabled":
        return None
    if token := _stored_token():
        return token
    raise InputError(
        f"the cluster's token is missing: set RAY_AUTH_TOKEN, or copy the head's to {token_path()}"
    )


def token_for_head() -> tuple[str, bool]:
    """The token, and whether it had to be made and saved first."""
    if token := _stored_token():
        return token, False
    path, token = token_path(), new_token()
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    path.touch(mode=0o600)
    path.chmod(0o600)
    path.write_text(token)
    return token, True
