import difflib
import os
import re
import shutil
import sys
from contextlib import nullcontext
from pathlib import Path
from subprocess import CalledProcessError
from urllib.parse import unquote, urlsplit

import click
import pytest
from matplotlib import pyplot

from chemosweep.cli import main
from sweepspec.spec import Limits, parse_spec, read_sweep_file
from tests.support import manual
from tests.support.manual import PAGES, ROOT, anchors, blocks, links
from tests.support.service import InlinePool, http_client, running_service, wait_until

EXAMPLES = sorted((ROOT / "examples").glob("*.yaml"))
CODE = {page: "".join(block.code for block in blocks(page) if block.runs) for page in PAGES}
#: Starting a service and a Ray for each command takes most of a page's time, so `make test` does it
#: only for the README, and where a shared service would lack the page's plug-in.
ALONE = [ROOT / "README.md", *(page for page in PAGES if "--plugin" in CODE[page])]
SERVED = [page for page in PAGES if CODE[page] and page not in ALONE]


def named(path):
    return str(path.relative_to(ROOT))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A reader's working folder, with our commands on the path."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")
    pyplot.switch_backend("agg")
    yield tmp_path
    pyplot.close("all")


def assert_runs(page, **options):
    manual.run_examples(page, **options)
    for promised in re.findall(r"--(?:out|plot) ([\w/]+\.\w+)", CODE[page]):
        assert Path(promised).stat().st_size > 0


@pytest.mark.ray
@pytest.mark.parametrize(
    "page",
    [*ALONE, *(pytest.param(page, marks=pytest.mark.soak) for page in SERVED)],
    ids=named,
)
def test_examples_run_on_their_own(page, folder):
    assert_runs(page)


@pytest.mark.ray
@pytest.mark.parametrize("page", SERVED, ids=named)
def test_examples_run_on_a_service(page, folder, monkeypatch):
    """The service is in this process. Only an example that names a database starts its own."""

    def is_idle():
        """On a service, `refine` does not wait for the sweep's end."""
        sweeps = api.get("/v1/sweeps").json()["sweeps"]
        return not any(sweep["state"] in ("queued", "running") for sweep in sweeps)

    with running_service(folder, pool=InlinePool(slots=16)) as service, http_client(service) as api:
        monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        monkeypatch.setenv("CHEMOSWEEP_DB", str(folder / "chemosweep.db"))
        assert_runs(page, after_each=lambda: wait_until(is_idle))


@pytest.mark.parametrize(
    ("example", "failure"),
    [
        (
            "```bash\nA=1\n```\n```python\nb = 2\n```\n"
            "```sh\n[ $A = 1 ]\n```\n```pycon\n>>> b\n2\n```",
            None,
        ),
        ("<!-- file: a.txt -->\n```text\nhello\n```\n```bash\ngrep hello a.txt\n```", None),
        ("<!-- not run: it fails -->\n```bash\nfalse\n```", None),
        (
            "<!-- not run: it fails -->\n```bash\nfalse\n```\n```bash\nfalse | cat\ntrue\n```",
            CalledProcessError,
        ),
        ("```python\n1 / 0\n```", ZeroDivisionError),
        ("```pycon\n>>> 1 + 1\n3\n```", AssertionError),
    ],
)
def test_a_broken_example_is_noticed(example, failure, folder):
    page = folder / "page.md"
    page.write_text(example)
    with pytest.raises(failure) if failure else nullcontext():
        manual.run_examples(page)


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
