import pytest

from service.spec import Limits, parse_spec, read_sweep_file
from simcore import InputError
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
