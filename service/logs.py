"""Log lines and error texts with the secrets taken out."""

import logging
import time
from urllib.parse import quote, quote_plus

_secrets: set[str] = set()


def keep_secret(secret: str | None) -> None:
    """From now on `redact` hides this text, also in the forms it takes in a URL."""
    if secret:
        _secrets.update((secret, quote(secret, safe=""), quote_plus(secret)))


def redact(text: str) -> str:
    for secret in sorted(_secrets, key=len, reverse=True):
        text = text.replace(secret, "***")
    return text


def printable(text: str) -> str:
    r"""Text that any database stores and any terminal shows.

    >>> print(printable("a\0b\ud800 β"))
    a\x00b\ud800 β
    """
    if text.isprintable():
        return text
    return "".join(
        character if character.isprintable() or character == "\n" else ascii(character)[1:-1]
        for character in text
    )


class _RedactingFormatter(logging.Formatter):
    def formatTime(self, record: logging.LogRecord, datefmt: str | None = None) -> str:
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))

    def format(self, record: logging.LogRecord) -> str:
        return printable(redact(super().format(record)))


def configure_logging(level: str) -> None:
    """Send this process's logs to standard error. Other libraries only get to warn."""
    handler = logging.StreamHandler()
    handler.setFormatter(_RedactingFormatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    for package in ("service", "workers"):
        logging.getLogger(package).setLevel(level.upper())
