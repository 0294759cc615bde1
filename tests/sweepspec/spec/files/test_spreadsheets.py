import csv
import io

import hypothesis
import pandas as pd
import pytest
from hypothesis import strategies as st

from simcore import InputError
from sweepspec.spec import Limits, parse_spec, read_sweep_file
from tests.support.gaits import GAITS
from tests.support.sweep_files import given, refusal


@pytest.fixture
def read(tmp_path):
    def read(table, encoding="utf-8"):
        (tmp_path / "cases.csv").write_bytes(table.encode(encoding))
        (tmp_path / "sweep.yaml").write_text("model: lattice\npoints: cases.csv\n")
        return given(parse_spec(read_sweep_file(tmp_path / "sweep.yaml", Limits()), Limits()))

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "table",
    [
        "beta,D_c\n10,0.5\n-2.5,0.001\n",
        "beta, D_c \n 10 , 0.5\n−2.5,1E-03",
        "β;d_c\r\n10;0,5\r\n-2,5;1,00E-03\r\n",
        "beta\tD_c\n10\t0,5\n-2,5\t0,001\n",
        '"beta","D_c"\n"10","0,5"\n"-2,5","0,001"\n',
        "# beta,D_c\n1.0e+01,5.0e-01\n-2.5e+00,1.0e-03\n",
        "beta,D_c\n# first\n10,0.5\n-2.5,0.001\n",
        "sep=;\nbeta;D_c\n10;1/2\n-2,5;0,001\n",
        "Cases;\n;\nbeta;D_c\n;\n10;0,5\n\n-2,5;0,001\n;\n;\n",
        "Cases, second try; a, b\nDate;2026\n\nbeta;D_c\n10;0,5\n-2,5;0,001\n",
        ",My cases,,\n,,,\n,beta,D_c,\n,10,0.5,\n# skipped\n,-2.5,0.001,\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, table, encoding):
    assert read(table, encoding) == [{"beta": 10, "D_c": 0.5}, {"beta": -2.5, "D_c": 0.001}]


def test_a_single_column_may_have_decimal_commas(read):
    assert read("Fälle\nbeta\n0,5\n2\n", "cp1252") == [{"beta": 0.5}, {"beta": 2}]


def test_spaces_may_separate_thousands(read):
    assert read("beta;warmup\n1 200,5;12\xa0000\n") == [{"beta": 1200.5, "warmup": 12000}]


def test_other_cells_settle_what_a_mark_before_three_digits_means(read):
    assert read("beta;D_c\n1,250;0,5\n")[0]["beta"] == 1.25
    assert read("beta,D_c\n1.250,1\n")[0]["beta"] == 1.25


@pytest.mark.parametrize(
    ("table", "cause", "line"),
    [
        ("beta,D_c\n1,2\n10,0,5\n", "a decimal comma needs semicolons", 3),
        ("beta;D_c\n1,000;2\n", "could be 1000 or 1.000", 2),
        ("beta;D_c\n1.000;0,5\n", "could be 1000 or 1.000", 2),
        ('beta,D_c\n"1,000",0.5\n', "could be 1000 or 1.000", 2),
        ("beta,D_c\n1,2\n\n3,\n", "points[1].D_c: the cell is empty", 4),
        ("beta,D_c\n1,2\n3\n", "the cell is empty", 3),
        ("beta,D_c\n1,2\n#DIV/0!,2\n", "got '#DIV/0!'", 3),
        ("beta,D_c\n1,2\n#NAME?,2\n", "got '#NAME?'", 3),
        ("beta,D_c\n1,2\n####,2\n", "got '####'", 3),
        ("beta,D_c\nnan,inf\n1,2\n", "got 'nan'", 2),
        ("beta,D_c\n04-Mar,2\n1,2\n", "got '04-Mar'", 2),
        ("Title\nbeta,beta\n1,2\n", "repeated column 'beta'", 2),
        ("Title\nbta,L\n1,9\n", "did you mean 'beta'?", 2),
        ("Title\n\nbeta,L\n1,9\n\n1,2\n", "points[1].L: must be", 6),
    ],
)
def test_refusals_give_the_line_of_the_table(read, table, cause, line):
    with pytest.raises(InputError) as caught:
        read(table)
    assert cause in str(caught.value)
    assert str(caught.value).endswith(f"(cases.csv, line {line})")


@pytest.mark.parametrize("table", ["", "beta,D_c\n", "1,2\n3,4\n"])
def test_a_table_needs_names_and_numbers(read, table):
    with pytest.raises(InputError, match="needs a row of parameter names"):
        read(table)


def test_a_request_body_cannot_name_a_table(tmp_path):
    (tmp_path / "cases.csv").write_text("beta\n1\n")
    assert "opens no files" in refusal(f"model: lattice\npoints: {tmp_path}/cases.csv")


CASES = [{"beta": 10, "D_c": 0.5}, {"beta": -2.5, "D_c": 0.001}]


@pytest.mark.parametrize("options", [{}, {"sep": "\t"}, {"sep": ";", "decimal": ","}])
def test_the_row_counter_of_pandas_is_skipped(read, options):
    frame = pd.DataFrame(CASES)
    read_back = pd.read_csv(io.StringIO(frame.to_csv()))
    for each in (frame, read_back, frame.reset_index()):
        assert read(each.to_csv(**options)) == CASES
    assert read(frame.sort_values("beta").to_csv(**options)) == CASES[::-1]
    assert read(frame[["beta"]].to_csv(**options)) == [{"beta": 10}, {"beta": -2.5}]
    assert read(frame.set_index("beta").to_csv(**options)) == CASES


@pytest.mark.parametrize(
    "table",
    [
        '"","beta","D_c"\n"1",10,0.5\n"2",-2.5,0.001\n',
        '"";"beta";"D_c"\n"3";10;0,5\n"7";-2,5;1e-03\n',
        '"","X","beta","D_c"\n"1",1,10,0.5\n"2",2,-2.5,0.001\n',
        '"beta" "D_c"\n"1" 10 0.5\n"2" -2.5 0.001\n',
        '"beta"\t"D_c"\r\n"1"\t10\t0.5\r\n"1.1"\t-2.5\t0.001\r\n',
    ],
)
def test_the_row_counter_of_r_is_skipped(read, table):
    assert read(table) == CASES


@pytest.mark.parametrize("separator", ",; \t")
def test_the_counter_of_r_is_no_part_of_a_lone_columns_numbers(read, separator):
    assert read(f'"beta"\n"1"{separator}12\n"2"{separator}14\n') == [{"beta": 12}, {"beta": 14}]


def test_a_counter_of_r_without_quotes_is_not_skipped_silently(read):
    with pytest.warns(UserWarning, match=r"first column \(1, 2\) is skipped"):
        assert read("beta\tD_c\n1\t10\t0.5\n2\t-2.5\t0.001\n") == CASES


def test_a_counter_with_gaps_could_be_a_parameter_so_it_is_not_skipped_silently(read):
    with pytest.warns(UserWarning, match=r"first column \(10, 20\) is skipped"):
        assert read(pd.DataFrame(CASES, index=[10, 20]).to_csv()) == CASES


def test_seeds_in_a_table_keep_every_digit(read, tmp_path):
    read(f"beta;Seed\n0,5;{2**63 - 1}\n")
    spec = parse_spec(read_sweep_file(tmp_path / "sweep.yaml", Limits()), Limits())
    assert spec.point(0).seed == 2**63 - 1


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("beta,notes\n1,first\n2,second\n", "the column 'notes' holds text"),
        ("notes,beta\nfirst,1\n,2\n", "the column 'notes' holds text"),
        ("beta,L,my notes\n1,9,\n2,9,slow, but good\n", "the column 'my notes' holds text"),
        ("beta;Remark (Anna)\n0,5;as in fig. 2\n2;\n", "the column 'Remark (Anna)' holds text"),
        ("beta,my notes\n1,fine\n2,odd\n", "the column 'my notes' holds text"),
        ("beta\tL\twhy?\n1\t9\t3 runs\n", "the column 'why?' holds text"),
        ("beta,notes\n1,\n2,\n", "the column 'notes' holds text or gaps"),
        ("beta,run\n1,17\n2\n", "the column 'run' holds text or gaps"),
        ("beta,updte\n1,parallel\n", "did you mean 'update'?"),
        (
            "beta,L\n1,9\n2,9,check this\n",
            "'check this' has no name above it; if its column holds notes",
        ),
        (",beta\nlow,1\nhigh,2\n", "'low' has no name above it; if its column holds notes"),
        (",beta\n0.5,1\n", "'0.5' has no name above it ("),
        ("beta,D_c\n1,0,5\n2,1,5\n", "a decimal comma needs semicolons"),
    ],
)
def test_a_column_that_is_no_parameter_is_named_as_the_cause(read, table, cause):
    with pytest.raises(InputError) as caught:
        read(table)
    assert cause in str(caught.value)


def read_with_table(folder, table, model="gaits"):
    (folder / "rows.csv").write_text(table, encoding="utf-8")
    (folder / "sweep.yaml").write_text(f"model: {model}\npoints: rows.csv\n")
    return read_sweep_file(folder / "sweep.yaml", Limits())


@hypothesis.given(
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
@pytest.mark.usefixtures("gaits_model")
def test_a_table_gives_back_its_rows(tmp_path_factory, columns, rows, delimiter, title):
    folder, text = tmp_path_factory.mktemp("table"), io.StringIO()
    rows = [{name: row[name] for name in columns} for row in rows]
    writer = csv.DictWriter(text, columns, delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    assert parse_spec(read_with_table(folder, title + text.getvalue()), Limits()).points == rows


@pytest.mark.usefixtures("gaits_model")
def test_a_wrong_word_or_name_in_a_table_gives_the_tables_line(tmp_path):
    with pytest.raises(InputError, match=r"did you mean 'walk'\? \(rows.csv, line 3\)"):
        parse_spec(read_with_table(tmp_path, "x;gait\n0,5;no\n1;wlak\n"), Limits())
    with pytest.raises(InputError, match=r"gaiit.*line 2"):
        parse_spec(read_with_table(tmp_path, "\ngaiit\nno\non\nwalk\n"), Limits())


@pytest.mark.usefixtures("gaits_model")
def test_a_table_is_read_for_a_model_that_only_the_service_has(tmp_path):
    rows = read_with_table(tmp_path, "x;mode\n0,5;fast\n2;1\n", model="remote")["points"]
    assert rows == [{"x": "0.5", "mode": "fast"}, {"x": "2", "mode": "1"}]
    rows = read_with_table(tmp_path, "mode\nfast\nslow\nstill\n", model="remote")["points"]
    assert rows == [{"mode": "fast"}, {"mode": "slow"}, {"mode": "still"}]
