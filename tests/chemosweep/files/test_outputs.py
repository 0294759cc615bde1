import os
from pathlib import Path

import pytest

import chemosweep
from chemosweep import Client, InputError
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


@pytest.mark.parametrize(
    ("line", "role"),
    [
        ("run cases.json --out cases.csv", "the table of points"),
        ("run cases.json --out folder/../cases.json", "the sweep file"),
        ("run cases.json --out link.csv", "the table of points"),
        ("run cases.json --out hard.csv", "the table of points"),
        ("run cases.json --plot link.png", "the sweep file"),
        ("snapshot cases.json --out link.png", "a sweep file"),
        ("run cases.json --out new.json --db ./new.json", "the database"),
        ("run cases.json --out new.json --db sqlite:///new.json", "the database"),
        ("run cases.json --out new.csv --plot new.png", "the file for the results"),
        ("run cases.json --out log.csv", "a database"),
        ("run cases.json --out code.csv", "the Python file 'mine.py'"),
        ("results cases --out cases.json", "a sweep file"),
        ("results abc --db stored.json --out stored.json", "a database"),
        ("plot abc --db stored.json --out stored.png", "a database"),
    ],
)
def test_an_output_that_is_an_input_is_refused(command, line, role):
    Path("folder").mkdir()
    Path("cases.csv").write_text("L\n12\n")
    Path("cases.json").write_text('{"model": "lattice", "points": "cases.csv"}')
    Path("mine.py").touch()
    Path("stored.json").write_bytes(b"SQLite format 3\0")
    Path("hard.csv").hardlink_to("cases.csv")
    links = {"link.csv": "cases.csv", "link.png": "cases.json", "new.png": "new.csv"}
    links |= {"log.csv": "chemosweep.db-wal", "code.csv": "mine.py", "stored.png": "stored.json"}
    for link, target in links.items():
        Path(link).symlink_to(target)
    before = {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}
    assert f"is {role}, which would be lost" in command(*line.split(), status=2).stderr
    assert {path: path.is_file() and path.read_bytes() for path in Path().iterdir()} == before


def test_python_does_not_save_over_what_it_has_read(served):
    before = Path("scan.json").read_text()
    results = chemosweep.run("scan.json", progress=False)
    with Client() as client:
        for write in (
            results.save,
            lambda path: client.download(results.sweep, path),
            lambda path: chemosweep.run(path, out=path),
        ):
            with pytest.raises(InputError, match="is the sweep file"):
                write("scan.json")
    assert Path("scan.json").read_text() == before
    Path("scan.json").unlink()
    for _ in range(2):
        results.save("scan.json")


@pytest.mark.parametrize("table", ["L,N\n10,2\n12,3\n", "My cases\n;l;beta\n0;10;0,5\n1;12;2\n"])
def test_a_later_command_does_not_save_over_a_sweeps_table(remote, client, table):
    rows = [{"L": 10, "N": 2}, {"L": 12, "N": 3}]
    spec = {"model": "lattice", "params": {"beta": 1}, "points": rows, "stop": {"chunks": 2}}
    sweep = client.submit(spec)
    Path("cases.csv").write_text(table)
    refusal = remote("results", sweep.id, "--out", "cases.csv", status=2).stderr
    assert "is the table of points" in refusal
    Path("copy.csv").write_text(table)
    with pytest.raises(InputError, match="is the table of points"):
        client.download(sweep, "copy.csv")
    assert Path("cases.csv").read_text() == Path("copy.csv").read_text() == table

    for earlier in ("", "L,mfpt\n10,80.5\n"):
        Path("out.csv").write_text(earlier)
        for _ in range(2):
            remote("results", sweep.id, "--out", "out.csv")
        assert len(chemosweep.load("out.csv")) == 2
    client.delete(sweep)
