import os

import pytest

from chemosweep import InputError
from chemosweep.files.outputs import check_output, write_atomically


def test_an_interrupted_write_keeps_the_old_file_and_leaves_no_draft(tmp_path):
    def parts():
        yield b"new"
        raise KeyboardInterrupt

    target = tmp_path / "results.csv"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(target, parts())
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def test_a_link_and_the_permissions_survive_a_write(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_atomically(link, [b"a", b"b"])
    assert link.is_symlink()
    assert real.read_bytes() == b"ab"
    assert real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("table.xls", "must end in one of .csv"),
        ("absent/table.csv", "does not exist"),
        ("folder.csv", "is a folder"),
        ("pipe.csv", "is a device or a pipe"),
        ("x" * 300 + ".csv", "name too long"),
    ],
)
def test_a_file_that_cannot_be_written_is_refused(name, cause, tmp_path):
    (tmp_path / "folder.csv").mkdir()
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(InputError, match=cause) as refusal:
        check_output(tmp_path / name, [".csv"])
    assert refusal.value.field == "out"


def test_a_file_that_its_owner_made_read_only_is_refused(tmp_path):
    (tmp_path / "published.csv").touch(mode=0o444)
    with pytest.raises(InputError, match="it is read-only"):
        check_output(tmp_path / "published.csv", [".csv"])


def test_checking_leaves_nothing_behind(tmp_path):
    assert check_output(tmp_path / "TABLE.CSV", [".csv"]) == tmp_path / "TABLE.CSV"
    assert list(tmp_path.iterdir()) == []
