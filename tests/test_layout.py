"""The tests of a package mirror its source, so that a module's tests can be found by its name."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("chemosweep", "migrations", "service", "simcore", "sweepspec", "workers")


def mirrors_source(test_file):
    """Whether `test_<name>.py` or `test_<name>_<aspect>.py` is named after its source.

    That is a module or folder at the same place in the source, or the folder that holds them.
    """
    folder, subject = ROOT / test_file.parent, test_file.stem.removeprefix("test_")
    sources = [folder, *folder.iterdir()] if folder.is_dir() else []
    # A folder that has been moved leaves its `__pycache__` behind.
    names = [each.stem for each in sources if each.is_file() or any(each.glob("[!.]*.*"))]
    return any(f"{subject}_".startswith(f"{name.strip('_')}_") for name in names)


def test_each_test_file_is_named_after_a_module_or_folder():
    tests = ROOT / "tests"
    files = [file for package in PACKAGES for file in (tests / package).rglob("test_*.py")]
    assert files
    strays = [file for file in files if not mirrors_source(file.relative_to(tests))]
    assert [str(file.relative_to(ROOT)) for file in strays] == []


@pytest.mark.parametrize(
    ("file", "mirrors"),
    [
        ("simcore/test_theory.py", True),
        ("simcore/test_theory_limits.py", True),
        ("simcore/test_models.py", True),
        ("simcore/models/test_models.py", True),
        ("simcore/test_theorys.py", False),
        ("simcore/test_habits.py", False),
        ("service/test_theory.py", False),
        ("simcore/habits/test_habits.py", False),
    ],
)
def test_a_stray_file_is_noticed(file, mirrors):
    assert mirrors_source(Path(file)) == mirrors
