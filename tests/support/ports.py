"""Loopback ports that no other program can take while the tests run."""

import atexit
import socket


def free_port():
    """A port that refuses connections until a server is told to listen on it.

    A socket stays bound to it, so Linux gives it to nobody who asks for any port, even while
    that server restarts. A server can still name it, since all of them set SO_REUSEADDR.
    """
    holder = socket.socket()
    atexit.register(holder.close)
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder.getsockname()[1]
