import difflib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import click
import pytest

from chemosweep.cli import main
from sweepspec.spec import Limits, parse_spec, read_sweep_file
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


@pytest.mark.ray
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


def misspellings(code):
    """The words in shell code that `chemosweep` would refuse as its name, a command or a flag."""
    code = code.replace("\\\n", " ")
    near_names = re.findall(r"(?:^|[|&;(] *)([\w-]+) ", code, re.MULTILINE)
    wrong = [
        word
        for word in near_names
        if word != "chemosweep" and difflib.get_close_matches(word, ["chemosweep"], cutoff=0.85)
    ]
    for call in re.findall(r"(?:^|[ (]|bin/)chemosweep +([^\n|#&;)]+)", code, re.MULTILINE):
        name, *arguments = call.split()
        if name in ("COMMAND", "--help", "-h", "--version"):
            continue
        if name not in main.list_commands(None):
            wrong.append(name)
            continue
        options = main.get_command(click.Context(main), name).params
        known = {"--help", "-h"}.union(*((*each.opts, *each.secondary_opts) for each in options))
        flags = (word.partition("=")[0] for word in arguments if re.match(r"--?[a-zA-Z]", word))
        wrong += [flag for flag in flags if flag not in known]
    return wrong


def shell_code(page):
    """Its shell blocks, whether they are run or not, and the code within its sentences."""
    spans = (part for token in manual.tokens(page) for part in token.children or ())
    return [
        *(block.code for block in blocks(page) if block.language in (*manual.SHELLS, "console")),
        *(span.content for span in spans if span.type == "code_inline"),
    ]


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_commands_and_flags_in_the_manual_exist(page):
    assert [word for code in shell_code(page) for word in misspellings(code)] == []


@pytest.mark.parametrize(
    ("code", "wrong"),
    [
        ("chemosweep run a.yaml --out=a.csv -h | head -n 3  # chemo --x", []),
        ("chemosweep rnu a.yaml", ["rnu"]),
        ("chemosweep Run a.yaml && chemosweep run2 a.yaml", ["Run", "run2"]),
        ("echo $(.venv/bin/chemosweep sumbit a.yaml) &", ["sumbit"]),
        ("chemoswep run a.yaml", ["chemoswep"]),
        ("chemosweep plot ID --log_x \\\n  --Out a.png -y xi", ["--log_x", "--Out", "-y"]),
    ],
)
def test_a_misspelt_command_is_noticed(code, wrong, tmp_path):
    page = tmp_path / "page.md"
    for text in (f"<!-- not run: slow -->\n```bash\n{code}\n```", f"Type `{code}` now."):
        page.write_text(text)
        assert [word for found in shell_code(page) for word in misspellings(found)] == wrong


def test_every_command_is_documented():
    commands = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert [name for name in main.list_commands(None) if f"`{name}" not in commands] == []
