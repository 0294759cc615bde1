"""The `chemosweep` command. Results go to standard output, all else to standard error."""

import importlib
import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

import chemosweep
from chemosweep.terminal.streams import discard_lost_output
from chemosweep.terminal.text import plain

FAILED, BAD_INPUT = 1, 2

_SECTIONS = {
    "Run": "run check serve models",
    "Follow and steer a sweep": "submit list status watch pause resume cancel refine rename delete",
    "Results and pictures": "results optimum plot snapshot paper",
    "Share": "methods merge",
    "Cluster": "head worker",
}
# A module is imported only when one of its commands is asked for.
_COMMANDS = {
    "run": "run check submit watch pause resume cancel refine rename delete",
    "read": "list status results optimum methods models",
    "pictures": "plot snapshot",
    "paper": "paper",
    "servers": "serve merge head worker",
}
_MODULES = {name: module for module, names in _COMMANDS.items() for name in names.split()}


class Terminated(KeyboardInterrupt):
    """A signal that unwinds the command as Ctrl-C does. Its argument is the signal's number."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return " ".join(_SECTIONS.values()).split()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            if ctx.resilient_parsing:
                return None
            from simcore.errors import suggestion

            ctx.fail(f"no such command {cmd_name!r}{suggestion(cmd_name, self.list_commands(ctx))}")
        module = importlib.import_module(f"{__name__}.{_MODULES[cmd_name]}")
        commands = (each for each in vars(module).values() if isinstance(each, click.Command))
        return next(command for command in commands if command.name == cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _SECTIONS.items():
            found = ((name, self.get_command(ctx, name)) for name in names.split())
            with formatter.section(title):
                formatter.write_dl([(name, c.get_short_help_str(66)) for name, c in found if c])

    def invoke(self, ctx: click.Context) -> Any:
        with _exit_statuses(), _signals_as_interrupts(), warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return super().invoke(ctx)


def _show_version(context: click.Context, _: click.Parameter, is_asked: bool) -> None:
    if is_asked and not context.resilient_parsing:
        click.echo(f"{context.find_root().info_name}, version {chemosweep.__version__}")
        context.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and exit.",
)
def main() -> None:
    """Parameter sweeps of collective chemotactic search.

    Start with `chemosweep run FILE`. Exit status: 0 done, 1 failed, 2 bad input.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal without ± or β must still show the table.
            stream.reconfigure(errors="backslashreplace")


def say(message: str) -> None:
    """Tell the user something that is not a result, if it can still be shown."""
    with suppress(OSError):
        click.echo("\n".join(map(plain, message.split("\n"))), err=True)


@contextmanager
def _exit_statuses() -> Iterator[None]:
    """Turn an interrupt or an expected error into an exit status, without a traceback."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        number = interrupt.args[0] if isinstance(interrupt, Terminated) else signal.SIGINT
        sys.exit(128 + number)
    except (BrokenPipeError, click.ClickException, click.Abort, click.exceptions.Exit):
        raise
    except Exception as error:
        from chemosweep.client import ServiceError
        from simcore import InputError

        if not isinstance(error, InputError | ServiceError | OSError):
            raise
        say(f"Error: {error}")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    finally:
        discard_lost_output()


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    def interrupt(number: int, frame: object) -> None:
        # Both a batch system and the job's script may signal, which must not cut the stop short.
        signal.signal(number, lambda *_: None)
        raise Terminated(number)

    # A signal that is ignored, as under nohup, stays ignored.
    is_main = threading.current_thread() is threading.main_thread()
    endings = (signal.SIGTERM, signal.SIGHUP) if is_main else ()
    numbers = [number for number in endings if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _show_warning(message: object, *origin: object, **details: object) -> None:
    say(f"Warning: {message}")
