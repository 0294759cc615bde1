"""The version, in small repositories that have the project's own build settings."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = (
    "pyproject.toml",
    "README.md",
    ".gitignore",
    "chemosweep/__init__.py",
    "simcore/version.py",
)


def run(*command, cwd, **options):
    return subprocess.check_output(command, cwd=cwd, text=True, **options).strip()


def commit(folder):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (("init", "-q"), ("add", "."), (*identity, "commit", "--no-gpg-sign", "-m", "x")):
        run("git", *step, cwd=folder)
    return "0.1.0+g" + run("git", "rev-parse", "HEAD", cwd=folder)[:12]


def version_in(folder, **options):
    script = "import chemosweep; print(chemosweep.__version__)"
    return run(sys.executable, "-E", "-c", script, cwd=folder, **options)


def built_from(folder, target):
    run(sys.executable, "-m", "hatchling", "build", "--target", target, cwd=folder)
    [file] = (folder / "dist").iterdir()
    shutil.unpack_archive(file, folder.parent / target, "zip" if target == "wheel" else "gztar")
    return folder.parent / target


@pytest.fixture
def source(tmp_path):
    for name in FILES:
        (copy := tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy)
    return tmp_path / "source"


def test_a_clone_follows_each_edit_and_commit(source):
    first = commit(source)
    (source / "notes.txt").write_text("not code")
    assert version_in(source) == first
    edited = []
    for text in ("A = 1", "A = 2"):
        (source / "simcore/new.py").write_text(text)
        edited.append(version_in(source))
        assert edited[-1].startswith(f"{first}.edited.src")
    assert edited[0] != edited[1]
    second = commit(source)
    assert version_in(source) == second != first


def test_a_shallow_clone_and_its_sdist_and_wheel_keep_the_commit(source, tmp_path):
    commit(source)
    (source / "simcore/new.py").touch()
    version = commit(source)
    run("git", "clone", "-q", "--depth=1", source.as_uri(), "shallow", cwd=tmp_path)
    assert version_in(tmp_path / "shallow") == version
    [unpacked] = built_from(tmp_path / "shallow", "sdist").iterdir()
    assert version_in(built_from(unpacked, "wheel")) == version


def test_source_without_git_builds_and_claims_no_commit(source, tmp_path):
    commit(tmp_path)
    version = version_in(source)
    assert re.fullmatch(r"0\.1\.0\+nogit\.src[0-9a-f]{8}", version)
    assert version_in(built_from(source, "wheel")) == version
    commit(source)
    assert version_in(source, env={"PATH": str(tmp_path)}) == version
