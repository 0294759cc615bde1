import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import click
import pytest

import chemosweep
from chemosweep.cli import main
from service.spec import Limits, parse_spec, read_sweep_file
from tests.support import manual
from tests.support.manual import PAGES, ROOT, anchors, blocks, links

EXAMPLES = sorted((ROOT / "examples").glob("*.yaml"))
PAGES_WITH_EXAMPLES = [page for page in PAGES if any(block.runs for block in blocks(page))]


def named(path):
    return str(path.relative_to(ROOT))


def run_page(page, folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        [sys.executable, "-P", manual.__file__, page],
        cwd=folder,
        env={**os.environ, "PATH": search_path, "MPLBACKEND": "agg"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=900,
    )


@pytest.mark.parametrize("page", PAGES_WITH_EXAMPLES, ids=named)
def test_examples_run_as_written(page, tmp_path):
    ran = run_page(page, tmp_path)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    commands = "".join(block.code for block in blocks(page) if block.runs)
    for promised in re.findall(r"--(?:out|plot) ([\w/]+\.\w+)", commands):
        assert (tmp_path / promised).stat().st_size > 0


@pytest.mark.parametrize(
    ("example", "passes"),
    [
        (
            "```bash\nA=1\n```\n```python\nb = 2\n```\n"
            "```sh\n[ $A = 1 ]\n```\n```pycon\n>>> b\n2\n```",
            True,
        ),
        ("<!-- file: a.txt -->\n```text\nhello\n```\n```bash\ngrep hello a.txt\n```", True),
        ("<!-- not run: it fails -->\n```bash\nfalse\n```", True),
        ("<!-- not run: it fails -->\n```bash\nfalse\n```\n```bash\nfalse | cat\ntrue\n```", False),
        ("```python\n1 / 0\n```", False),
        ("```pycon\n>>> 1 + 1\n3\n```", False),
    ],
)
def test_a_broken_example_is_noticed(example, passes, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(example)
    assert (run_page(page, tmp_path).returncode == 0) == passes


def test_sweeps_in_the_manual_are_valid(tmp_path):
    sweeps = [
        (page, block)
        for page in PAGES
        for block in blocks(page)
        if block.language in ("yaml", "toml")
        and re.search(r"^model\s*[:=]", block.code, re.MULTILINE)
        and not block.skipped
    ]
    assert sweeps
    for page, block in sweeps:
        for other in blocks(page):
            if other.file:
                (tmp_path / other.file).write_text(other.code, encoding="utf-8")
        file = tmp_path / f"sweep.{block.language}"
        file.write_text(block.code, encoding="utf-8")
        assert parse_spec(read_sweep_file(file, Limits()), Limits()).count >= 1


@pytest.mark.parametrize("file", EXAMPLES, ids=named)
def test_example_sweeps_are_valid(file):
    assert parse_spec(read_sweep_file(file, Limits()), Limits()).count > 1


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_relative_links_resolve(page):
    broken = []
    for link in links(page):
        parts = urlsplit(link)
        target = page.parent / unquote(parts.path) if parts.path else page
        if parts.scheme:
            continue
        if not target.exists() or (
            parts.fragment
            and target.suffix == ".md"
            and unquote(parts.fragment) not in anchors(target)
        ):
            broken.append(link)
    assert broken == []


def test_commands_in_the_manual_use_flags_that_exist():
    """This also covers the blocks that are not run."""
    shell = (b.code for page in PAGES for b in blocks(page) if b.language in manual.SHELLS)
    calls = re.findall(r"(?:^|[ (/])chemosweep ([a-z]+)([^\n|#&;)]*)", "".join(shell), re.MULTILINE)
    assert calls
    for name, arguments in calls:
        if name in main.list_commands(None):
            command = main.get_command(click.Context(main), name)
            flags = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts)}
            assert set(re.findall(r" (--[a-z-]+)", arguments)) <= {*flags, "--help"}, name


def test_every_command_and_client_method_is_documented():
    commands = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert [name for name in main.list_commands(None) if f"`{name}" not in commands] == []
    python = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    methods = [name for name in vars(chemosweep.Client) if not name.startswith("_")]
    assert [name for name in methods if f"`{name}" not in python] == []
