"""`chemosweep head` and `chemosweep worker`."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from chemosweep.cli import say
from chemosweep.cli.own_packages import own_package

_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@click.command()
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The name or address by which other machines reach this one.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=6379,
    show_default=True,
    help="The port that workers join; 0 takes a free one.",
)
@click.option(
    "--cpus",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="CPUs that the head itself gives to chunks.",
)
def head(host: str, port: int, cpus: int) -> None:
    """Start the head of a Ray cluster.

    Its token is RAY_AUTH_TOKEN, or else the file ~/.ray/auth_token, which is made if missing.
    """
    with own_package("workers"), _until_signalled(), _faults_as_errors():
        from workers.cluster.membership import run_head

        run_head(host=host, port=port, cpus=cpus, say=say)


@click.command()
@click.option(
    "--ray",
    "address",
    envvar="CHEMOSWEEP_RAY",
    show_envvar=True,
    default="127.0.0.1:6379",
    show_default=True,
    metavar="HOST:PORT",
    help="The head to join.",
)
@click.option(
    "--host",
    help="The name or address by which other machines reach this one."
    "  [default: its address on the route to the head]",
)
@click.option("--cpus", type=click.IntRange(min=1), help="CPUs to give.  [default: all]")
@click.option("--until-eof", is_flag=True, help="End when standard input closes.")
def worker(address: str, host: str | None, cpus: int | None, until_eof: bool) -> None:
    """Give this machine's CPUs to a Ray cluster.

    It waits for the head, and joins again after losing it. It needs the head's token, as
    RAY_AUTH_TOKEN or in the file ~/.ray/auth_token.
    """
    with own_package("workers"), _until_signalled(), _faults_as_errors():
        from workers.cluster.membership import run_worker

        if until_eof:
            threading.Thread(target=_terminate_at_eof, daemon=True).start()
        run_worker(address=address, host=host, cpus=cpus, say=say)


def _terminate_at_eof() -> None:
    with suppress(OSError):
        while os.read(0, 4096):
            pass
    # Only a signal to the main thread is sure to interrupt its wait.
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


@contextmanager
def _faults_as_errors() -> Iterator[None]:
    from chemosweep.errors import ServiceError
    from workers.cluster.faults import LastingFault

    try:
        yield
    except LastingFault as fault:
        raise ServiceError(str(fault)) from None


@contextmanager
def _until_signalled() -> Iterator[None]:
    """A signal is the normal way to end a node, so it gives exit status 0."""

    def interrupt(_number: int, _frame: object) -> None:
        # A second signal must not cut the clearing up short.
        for number in _ENDING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {number: signal.getsignal(number) for number in _ENDING_SIGNALS}
    for number, handler in before.items():
        # nohup ignores SIGHUP for a reason.
        if handler != signal.SIG_IGN:
            signal.signal(number, interrupt)
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
