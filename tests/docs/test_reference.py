import inspect
import runpy

import pytest

import chemosweep
import simcore
from tests.support.manual import ROOT


@pytest.fixture(scope="module")
def maker():
    return runpy.run_path(str(ROOT / "docs/make_reference.py"))


@pytest.fixture(scope="module")
def page(maker):
    return maker["page"]()


def test_the_reference_is_current(maker, page):
    assert maker["PAGE"].read_text(encoding="utf-8") == page, "run: python docs/make_reference.py"


def test_every_public_name_has_a_docstring(maker, page):
    entries = page.split("\n#")
    assert [entry.partition("\n")[0] for entry in entries if maker["MISSING"] in entry] == []


def test_a_missing_docstring_is_noticed(maker):
    def bare(side: int = 3) -> int:
        return side

    assert maker["MISSING"] in maker["_entry"](bare)


@pytest.mark.parametrize("module", [chemosweep, simcore, simcore.theory])
def test_the_reference_has_every_public_name_and_method(module, page):
    for name in set(module.__all__) - {"theory"}:
        assert f"### `{name}`" in page
        for method, _ in inspect.getmembers(getattr(module, name), inspect.isfunction):
            assert method.startswith("_") or f".{method}`" in page
