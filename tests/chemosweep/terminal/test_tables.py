"""Tables fit a narrow terminal and lose nothing, and `--columns` picks what they show."""

import json
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from chemosweep.terminal.reports import results_table
from chemosweep.terminal.tables import Table
from tests.support.replies import grid_results

NUMBERS = st.builds("{}.5 ± 0.{}".format, st.integers(0, 10**6), st.integers(1, 999))
WORDS = st.lists(st.text("ab-,", min_size=1, max_size=20), max_size=20).map(" ".join)


@given(st.lists(st.tuples(*[NUMBERS] * 8, WORDS), min_size=1, max_size=3), st.integers(1, 8))
def test_any_table_fits_and_keeps_each_number_and_word_whole(rows, keys):
    table = Table([f"c{i}" for i in range(9)], rows, left=["c8"], keys=keys)
    folded = table.text(80)
    assert max(map(len, folded.splitlines())) <= 80
    assert all(number in folded for row in rows for number in row[:8])
    assert Counter(word for row in rows for word in row[8].split()) <= Counter(folded.split())
    assert all(block.split()[0] == "c0" for block in folded.split("\n\n"))
    assert len(table.text().splitlines()) == 2 + len(rows)


def test_wide_characters_count_twice():
    table = Table(["id", "name"], [["1", "走性 🧪 " * 30]], left=["name"])
    lines = table.text(80).splitlines()
    assert 75 < max(map(cell_len, lines)) <= 80
    assert " ".join(lines[2:]).split() == ["1", *["走性", "🧪"] * 30]


def test_a_picked_table_cannot_hide_that_a_point_is_unfinished():
    results = grid_results({"beta": [1, 2]}, lambda i, _: {"state": ["done", "running"][i]})
    table = results_table(results.sweep, results.points, "MFPT")
    assert (table.header, table.rows[1]) == (["mfpt", "state"], ["100.0 ± 1.0", "running"])


def test_close_values_get_the_digits_that_tell_them_apart():
    results = grid_results({"beta": [1.0000001, 1.0000002], "l_p": [4 / 3]})
    rows = results_table(results.sweep, results.points, "beta,l_p").rows
    assert rows == [["1.0000001", "1.33333"], ["1.0000002", "1.33333"]]


def test_every_commands_table_fits_80_columns(remote, client, scan, monkeypatch, tmp_path):
    name = "a name that is long enough to need a second line, and even a third one in a list"
    wide = scan | {"name": name, "measure": ["speedup"]}
    (tmp_path / "wide.json").write_text(json.dumps(wide))
    sweep = json.loads(remote("run", "wide.json", "--json").stdout)["sweep"]["id"]
    for line in ("check wide.json", "list", "models", "status ID", "results ID", "optimum ID"):
        printed = {}
        for width in ("80", "1000"):
            monkeypatch.setenv("COLUMNS", width)
            printed[width] = remote(*line.replace("ID", sweep).split()).stdout
        narrow, whole = ({word.strip("-") for word in text.split()} for text in printed.values())
        assert max(map(len, printed["80"].splitlines())) <= 80, line
        assert narrow == whole, line
    assert max(map(len, printed["1000"].splitlines())) > 80


def test_columns_are_picked_in_order(remote, client, finished, dice, tmp_path):
    def rows(*arguments):
        lines = [line.split() for line in remote(*arguments).stdout.splitlines()]
        rule = next(i for i, line in enumerate(lines) if line and line[0].startswith("-"))
        return lines[rule - 1], lines[rule + 1]

    for command in ("results", "watch"):
        assert rows(command, finished.id, "--columns", "L,β,chunks,l_p") == (
            ["L", "beta", "chunks", "l_p"],
            ["12", "1", "4", "2"],
        )
    assert rows("optimum", finished.id, "--columns", "ties,mfpt")[0] == ["ties", "mfpt"]
    assert rows("list", "--columns", "id") == (["id"], [client.sweeps()[0].id])
    refusal = remote("results", finished.id, "--columns", "mftp", status=2).stderr
    assert "did you mean 'mfpt'" in refusal
    remote("results", finished.id, "--columns", "mfpt", "--out", "a.csv", status=2)
    (tmp_path / "dice.json").write_text(json.dumps(dice))
    assert rows("check", "dice.json", "--columns", "N,L") == (["N", "L"], ["1", "10"])
    assert "/2 points" not in remote("run", "dice.json", "--columns", "l_p", status=2).stderr
