import socket

from chemosweep.cli import main


def test_every_command_has_help(command):
    overview = command("--help").stdout
    for name in main.list_commands(None):
        assert f"\n  {name} " in overview
        assert command(name, "--help").stdout.startswith("Usage:")
    assert "did you mean 'results'" in command("result", status=2).stderr


def test_an_unreachable_service_is_a_failure_in_one_line(command):
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        failed = command("list", "--url", f"127.0.0.1:{bound.getsockname()[1]}", status=1)
    [line] = failed.stderr.splitlines()
    assert "cannot reach the service" in line
