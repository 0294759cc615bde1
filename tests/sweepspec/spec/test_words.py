"""Parameters that are a choice of words, in every place and format of a sweep."""

import csv
import io
import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from chemosweep.client.specs import read_spec
from simcore import InputError
from sweepspec.spec import Limits, parse_spec, read_document, read_sweep_file, sweep_schema
from tests.support.gaits import GAITS, gaits, gaits_installed


@pytest.fixture(autouse=True, scope="module")
def model():
    with gaits_installed():
        yield


def parse(text, format="yaml"):
    return parse_spec(read_document(text.encode(), format, Limits()), Limits())


def read_with_table(folder, table, model="gaits"):
    (folder / "rows.csv").write_text(table, encoding="utf-8")
    (folder / "sweep.yaml").write_text(f"model: {model}\npoints: rows.csv\n")
    return read_sweep_file(folder / "sweep.yaml", Limits())


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("yaml", "model: gaits\nsweep: {gait: [no, ON, 1, =x, <b>, 'hop, skip']}"),
        ("toml", 'model = "gaits"\nsweep.gait = ["no", "on", 1, "=x", "<b>", "hop, skip"]'),
        ("json", '{"model":"gaits","sweep":{"gait":["no"," on",1.0,"=x","<b>","hop, skip"]}}'),
    ],
)
def test_an_axis_of_words_keeps_its_order_and_spelling(format, text):
    [axis] = parse(text, format).axes
    assert (list(axis.values), axis.log) == (list(GAITS[1:7]), False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("params:\n  gait: wlak", r"params.gait: .*did you mean 'walk'\? \(line 3\)"),
        ("sweep:\n  gait:\n  - no\n  - wlak", r"sweep.gait\[1\]: .*'walk'\? \(line 5\)"),
        ("points:\n- {x: 1}\n- {edge: shot}", r"points\[1\].edge: .*'shut'\? \(line 4\)"),
        ("params: {gait: 2}", "must be one of 'walk', 'no', 'on', '1'"),
        ("params: {gait: null}", "put a word in quotes"),
        ("params: {gait: [no, on]}", "must be one word.*belongs under `sweep`"),
        ("sweep: {edge: {linear: [0, 1], num: 2}}", r"list of words such as \['open', 'shut'\]"),
        ("sweep: {edge: []}", "list of words"),
        ("params: {x: walk}", "must be a finite number"),
    ],
)
def test_a_wrong_word_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parse(f"model: gaits\n{text}")


def test_a_truth_value_is_not_taken_for_no_or_on():
    with pytest.raises(InputError, match="got False; put a word in quotes"):
        parse_spec(gaits(points=[{"gait": False}]), Limits())


def test_a_data_frame_holds_words():
    frame = pd.DataFrame({"gait": pd.Categorical(GAITS), "x": range(len(GAITS))})
    spec = parse_spec(read_spec(gaits(points=frame)), Limits())
    assert spec.points == [{"gait": gait, "x": x} for x, gait in enumerate(GAITS)]


@given(
    columns=st.lists(st.sampled_from(["gait", "edge", "x"]), min_size=1, unique=True),
    rows=st.lists(
        st.fixed_dictionaries(
            {
                "gait": st.sampled_from(GAITS),
                "edge": st.sampled_from(["open", "shut"]),
                "x": st.sampled_from([0, 1.125, -3]),
            }
        ),
        min_size=1,
        max_size=5,
    ),
    delimiter=st.sampled_from(",\t"),
    title=st.sampled_from(["", "Cases\n", "My cases\n\n"]),
)
def test_a_table_gives_back_its_rows(tmp_path_factory, columns, rows, delimiter, title):
    folder, text = tmp_path_factory.mktemp("table"), io.StringIO()
    rows = [{name: row[name] for name in columns} for row in rows]
    writer = csv.DictWriter(text, columns, delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    assert parse_spec(read_with_table(folder, title + text.getvalue()), Limits()).points == rows


def test_a_wrong_word_or_name_in_a_table_gives_the_tables_line(tmp_path):
    with pytest.raises(InputError, match=r"did you mean 'walk'\? \(rows.csv, line 3\)"):
        parse_spec(read_with_table(tmp_path, "x;gait\n0,5;no\n1;wlak\n"), Limits())
    with pytest.raises(InputError, match=r"gaiit.*line 2"):
        parse_spec(read_with_table(tmp_path, "\ngaiit\nno\non\nwalk\n"), Limits())


def test_a_table_is_read_for_a_model_that_only_the_service_has(tmp_path):
    rows = read_with_table(tmp_path, "x;mode\n0,5;fast\n2;1\n", model="remote")["points"]
    assert rows == [{"x": "0.5", "mode": "fast"}, {"x": "2", "mode": "1"}]
    rows = read_with_table(tmp_path, "mode\nfast\nslow\nstill\n", model="remote")["points"]
    assert rows == [{"mode": "fast"}, {"mode": "slow"}, {"mode": "still"}]


def test_every_word_is_a_corner_of_a_large_sweep():
    grid = {"x": {"linear": [0, 100], "num": 50_000}}
    with pytest.raises(InputError, match="gait=on"):
        parse_spec(gaits(sweep={"gait": GAITS, **grid}), Limits())
    rows = [{"gait": GAITS[row % 10], "x": 100 * (row == 4002)} for row in range(9000)]
    with pytest.raises(InputError, match=r"points\[4002\].x"):
        parse_spec(gaits(points=rows, sweep={"y": list(range(100))}), Limits())


def test_the_schema_knows_the_words():
    is_valid = Draft202012Validator(sweep_schema()).is_valid
    typed = gaits(sweep={"gait": list(GAITS)}, points=[{"edge": "shut"}])
    assert is_valid(typed)
    assert is_valid(json.loads(json.dumps(parse_spec(typed, Limits()).to_json())))
    assert not is_valid(gaits(params={"gait": "run"}))
    assert not is_valid(gaits(sweep={"edge": {"linear": [0, 1], "num": 2}}))
