"""The address at which a proxy, such as JupyterHub's, shows the service to browsers."""

import re
from typing import NamedTuple, Self
from urllib.parse import quote, urlsplit

from simcore import InputError

_DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9_.-]+|\[[0-9a-f:.]+\]")
# It goes into a cookie and into links, so it has no `;`, no `//` and no `..`.
_PREFIX = re.compile(r"(/(?!\.\.?(/|$))[\w.~%@+=:,!$&'()*-]+)*", re.ASCII)


class PublicUrl(NamedTuple):
    """Its parts as a browser writes them."""

    scheme: str
    host: str
    prefix: str

    @property
    def origin(self) -> str:
        return f"{self.scheme}://{self.host}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """
        >>> PublicUrl.parse("https://Hub.example:443/user/zoë/proxy/8000/")
        PublicUrl(scheme='https', host='hub.example', prefix='/user/zo%C3%AB/proxy/8000')
        """
        # It does not quote the text, which may hold a password or the hub's token.
        example = "https://hub.example/user/NAME/proxy/8000/"
        refusal = InputError(f"must look like {example}, with no user or query", "public_url")
        try:
            url = urlsplit(text)
            name, port = url.hostname or "", url.port
            prefix = quote(url.path, safe="/%@+=:,;!$&'()*").removesuffix("/")
        except ValueError:
            raise refusal from None
        name = f"[{name}]" if ":" in name else name
        is_plain = "@" not in url.netloc and not (url.query or url.fragment) and is_prefix(prefix)
        if not (is_plain and url.scheme in _DEFAULT_PORTS and _HOST.fullmatch(name)):
            raise refusal
        host = name if port in (None, _DEFAULT_PORTS[url.scheme]) else f"{name}:{port}"
        return cls(url.scheme, host, prefix)

    def is_named_by(self, host: str) -> bool:
        return host.lower() in (self.host, f"{self.host}:{_DEFAULT_PORTS[self.scheme]}")


def is_prefix(text: str) -> bool:
    return bool(_PREFIX.fullmatch(text))
