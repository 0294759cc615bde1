"""Reads the manual's pages, and runs a page's examples in the working folder.

Every bash, sh, python and pycon block runs, in order, and later blocks see the variables of
earlier ones. A comment on the line before a block changes that:

    <!-- not run: the reason -->    skips it
    <!-- file: name.yaml -->        writes it to that file
"""

import doctest
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
SHELLS = ("bash", "sh", "shell")


@dataclass(frozen=True)
class Block:
    language: str
    code: str
    line: int
    file: str | None
    skipped: bool

    @property
    def runs(self):
        return not (self.skipped or self.file) and self.language in (*SHELLS, "python", "pycon")


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    found, before = [], ""
    for token in tokens(page):
        if token.type == "fence":
            file = re.search(r"<!-- file: (\S+) -->", before)
            skipped = bool(re.search(r"<!-- not run: \S", before))
            language = token.info.partition(" ")[0]
            found.append(
                Block(language, token.content, token.map[0] + 1, file and file[1], skipped)
            )
        before = token.content if token.type == "html_block" else ""
    return found


def links(page):
    parts = (part for token in tokens(page) for part in token.children or ())
    return [target for part in parts if (target := part.attrGet("href") or part.attrGet("src"))]


def anchors(page):
    """The anchors that GitHub gives to the page's headings."""
    parsed = tokens(page)
    headings = (parsed[i + 1] for i, token in enumerate(parsed) if token.type == "heading_open")
    titles = ("".join(part.content for part in heading.children) for heading in headings)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def run_examples(page, *, after_each=lambda: None):
    variables = {"__name__": "__main__"}
    with tempfile.NamedTemporaryFile() as shell_variables:
        for block in blocks(page):
            if block.file:
                Path(block.file).write_text(block.code, encoding="utf-8")
            if not block.runs:
                continue
            print(f"--- {page.name}, line {block.line}")
            if block.language in SHELLS:
                saved = shell_variables.name
                script = f"source {saved}\nset -a\n{block.code}\nexport -p > {saved}"
                bash = ["bash", "-euo", "pipefail", "-c", script]
                subprocess.run(bash, stdin=subprocess.DEVNULL, timeout=900, check=True)
            elif block.language == "python":
                exec(compile("\n" * block.line + block.code, page, "exec"), variables)
            else:
                session = doctest.DocTestParser().get_doctest(block.code, variables, "", None, 0)
                runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
                assert not runner.run(session, clear_globs=False).failed
                variables = session.globs
            after_each()
