import json
import sys
import tomllib

import pytest
import yaml
from hypothesis import given as for_all
from hypothesis import strategies as st

from simcore import InputError
from sweepspec.spec import Limits, read_document, read_sweep_file
from sweepspec.spec.files.text import scan_positions
from tests.support.sweep_files import given, parsed, refusal

FILES = {
    "yaml": """name: café
model: lattice
params:
  L: 10
sweep:
  beta:
    - -0.001
    - 5
points:
  - l_p: 4/3
    N: 2
""",
    "json": """{
  "name": "café", "model": "lattice", "params": {"L": 10},
  "sweep": {"beta": [-0.001, 5]},
  "points": [{"l_p": "4/3", "N": 2}]
}
""",
    "toml": """name = "café"
model = "lattice"
params.L = 10
[sweep]
  beta = [-0.001, 5]
[[points]]
  l_p = "4/3"
  N = 2
""",
}
POINTS = [{"L": 10, "beta": beta, "l_p": 4 / 3, "N": 2} for beta in (-0.001, 5)]
SAVED_AS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "trailing white space": lambda text: text.replace("\n", " \t\n").encode(),
    "tabs": lambda text: text.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t").encode(),
    "tabs after marks": lambda text: text.replace(": ", ":\t").replace("= ", "=\t").encode(),
    "fixed spaces": lambda text: text.replace("\n  ", "\n\xa0\xa0").encode(),
}


@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(format, save):
    spec = parsed(save(FILES[format]), format)
    assert (spec.name, given(spec)) == ("café", POINTS)


def test_a_file_may_mix_utf_8_and_windows_1252():
    spec = parsed("model: lattice\nparams: {β: １０}\n".encode() + "name: café".encode("cp1252"))
    assert (spec.name, spec.params) == ("café", {"beta": 10})


def test_numbers_and_names_as_typed():
    spec = parsed("""
        Model: LATTICE
        PARAMS: {l: 010, Φ: "0.5", α_c: 1e-3, d_c: 2.5E+0, Warmup: 100.0}
        Sweep:
          β: [−1, +2, .5, 1e−2]
          L_P: [4 / 3]
        measure: η, Speedup
        stop: {Rel_Error: 2%, abs_error: {γ: 1e-2}}
    """)
    fixed = {"L": 10, "density": 0.5, "alpha_c": 0.001, "D_c": 2.5, "warmup": 100, "l_p": 4 / 3}
    assert given(spec) == [{**fixed, "beta": beta} for beta in (-1, 2, 0.5, 0.01)]
    assert spec.measure == ("order", "mfpt_independent", "speedup")
    assert (spec.stop.rel_error, spec.stop.abs_error) == (0.02, {"speedup": 0.01})


@pytest.mark.parametrize(
    ("format", "template", "names"),
    [
        ("yaml", "name: {}\nmodel: lattice", "010 no 1e3 null 1.10 2026-01-02 12:30 4/3 1,5"),
        ("json", '{{"model": "lattice",\n "name": {} }}', "1e3 1.10 true -0"),
        ("toml", 'model = "lattice"\nname = {} # note', "1e3 1.10 0x10 1_0 2026-01-02 nan"),
    ],
)
def test_a_name_stays_the_text_typed(format, template, names):
    assert [parsed(template.format(name), format).name for name in names.split()] == names.split()


@pytest.mark.parametrize(
    ("format", "text", "cause", "line"),
    [
        ("yaml", "params:\n  L: 9\n  L: 8", "params.L: repeated key, first given on line 3", 4),
        ("yaml", "params:\n  beta: 1\n  β: 2", "'beta' and 'β' both mean beta", 4),
        ("yaml", "params: {beta: 1}\nsweep:\n  Β: [2]", "sweep.beta: is both fixed", 4),
        ("yaml", "sweep:\n  beta:\n    num: 3\n    log: [0, 1]", "cross zero", 5),
        ("yaml", "params:\n  D_c: 2,5", "params.D_c: '2,5' could be a decimal comma or a list", 3),
        ("yaml", "\nparams: {D_c: 2,5, L: 9}", "params.D_c: '2,5' could be a decimal comma", 3),
        ("yaml", "sweep:\n  beta: 1,5", "decimal comma", 3),
        ("yaml", "sweep:\n  beta: [0,5, 1,5]", "sweep.beta: a comma in '[0,5, 1,5]'", 3),
        ("yaml", "sweep:\n  beta: [0,5; 1,5]", "decimal comma", 3),
        ("yaml", "sweep:\n  beta: [0,05]", "decimal comma", 3),
        ("yaml", "sweep:\n  l_p:\n  - 2\n  - 0.5\n  - 3", "sweep.l_p[1]: must be", 5),
        ("yaml", "points:\n- {L: 9}\n- {L: 2}\n- {L: 8}", "points[1].L: must be", 4),
        ("yaml", "params:\n  bta: 1", "did you mean 'beta'?", 3),
        ("yaml", "params:\n  αc: 1", "did you mean 'alpha_c'?", 3),
        ("yaml", "params:\n  beta: .nan", "params.beta: must be a finite number", 3),
        ("yaml", "params:\n  beta: [1\nseed: 1", "that begins on line 3", 4),
        ("yaml", "seed: 1\n---\nseed: 2", "one YAML document", 4),
        ("yaml", "seed: \x07", "the character '\\x07'", 2),
        ("yaml", "seed: *nowhere", "has no anchor", 2),
        ("yaml", "seed: &loop [*loop]", "has no anchor", 2),
        ("yaml", "name: !!python/object/apply:len [[]]", "tags are not supported", 2),
        ("yaml", "a:\n    b:\n\tc: 1", "depends on how wide a tab is", 4),
        ("json", '"params": {"L": 9,\n"L": 8}', "params.L: repeated key, first given on line 2", 3),
        ("json", '"sweep": {"L": [9,\n2,\n8]}', "sweep.L[1]: must be", 3),
        ("json", '"params":\n{"beta": NaN}', "params.beta: must be a finite number", 3),
        ("json", '"params":\n{"D_c": 2,5}', "decimal comma", 3),
        ("json", '"params":\n{"l_p": 4/3}', "in quotes", 3),
        ("json", '"sweep":\n{"beta": [0,5, 1,5]}', "decimal comma", 3),
        ("json", '"seed": 1,', "no comma before a closing bracket", 3)
        if sys.version_info < (3, 13)
        else ("json", '"seed": 1,', "trailing comma", 2),
        ("toml", "[params]\nL = 9\nL = 8", "repeated key, in 'L = 8'", 4),
        ("toml", "[params]\nD_c = 2,5", "decimal comma", 3),
        ("toml", "[params]\nbeta = inf", "params.beta: must be a finite number", 3),
        ("toml", "[[points]]\nL = 9\n[[points]]\nL = 2\n[[points]]", "points[1].L: must be", 5),
        ("toml", "[sweep.beta]\nnum = 3\nlog = [0, 1]", "cross zero", 4),
        ("toml", 'name = """a\n[b]"""\nstop = {chunks = 0}', "stop.chunks: must be", 4),
    ],
)
def test_refusals_give_the_cause_and_the_line(format, text, cause, line):
    whole = {
        "yaml": f"model: lattice\n{text}\n",
        "json": f'{{"model": "lattice",\n{text}\n}}',
        "toml": f'model = "lattice"\n{text}\n',
    }[format]
    message = refusal(whole, format)
    assert cause in message
    assert message.endswith(f"(line {line})")


def test_commas_that_plainly_separate_are_accepted():
    spec = parsed("""
        name: about [0,5, 1,5]  # or [2,5, 3]
        model: lattice
        sweep: {beta: [1,2], D_c: [1,2,3, 10,20,30], l_p: {linear: [1,5], num: 2}}
    """)
    assert [list(axis.values) for axis in spec.axes] == [[1, 2], [1, 2, 3, 10, 20, 30], [1, 5]]


def test_anchors_and_merges_mean_what_they_do_in_yaml():
    text = "a: &a {x: p, y: q}\nb: {<<: *a, y: r}\nc: &c [s, t]\nd: [*c, {<<: [{x: u}, *a]}]"
    assert read_document(text.encode(), "yaml", Limits()) == yaml.safe_load(text)


KEYS = st.text("ab[]{},:=#\"'\\ é", min_size=1, max_size=3)
TREES = st.recursive(
    st.integers() | KEYS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


def paths(tree, path=()):
    items = tree.items() if isinstance(tree, dict) else enumerate(tree)
    for key, value in items:
        yield (*path, key)
        if isinstance(value, dict | list):
            yield from paths(value, (*path, key))


@for_all(st.dictionaries(KEYS, TREES, max_size=3))
def test_the_scanner_finds_every_value_that_the_json_parser_does(tree):
    text = json.dumps(tree, indent=1)
    positions = list(scan_positions(text, toml=False))
    assert [position.path for position in positions] == list(paths(tree))
    # Indented JSON has a line for each value, and one for each closing bracket.
    lines = enumerate(text.split("\n"), start=1)
    opening = [number for number, line in lines if line.strip(" ,") not in ("]", "}")][1:]
    assert [position.line for position in positions] == opening


def test_the_scanner_finds_every_value_that_the_toml_parser_does():
    text = FILES["toml"] + "[[points]]\n'x.y' = [ # ]\n {a.b = 1}, [2]]\n[stop . \"abs\"]\nz = 1.5"
    found = {position.path for position in scan_positions(text, toml=True)}
    assert found == set(paths(tomllib.loads(text)))


@for_all(st.sampled_from(sorted(FILES)), st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(format, data):
    text = bytearray(FILES[format].encode())
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text[at : at + data.draw(st.integers(0, 3))] = data.draw(
            st.lists(st.sampled_from(b"\0\t\n \"#&'*,-.0:<=>?[\\]e{|}\x81\xff"), max_size=3)
        )
    try:
        outcome = parsed(bytes(text), format).model
    except InputError as error:
        outcome = error.message
    assert outcome.isprintable()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read .*No such file"),
        (b" \n", "is empty"),
        (b"- a", "is a mapping with the key 'model'"),
        ("model: lattice".encode("utf-16")[:-1], "save the file as UTF-8"),
        (b"PK\x03\x04", "workbook"),
        (b"model: lattice\nname: \x81", r"byte 0x81 .*\(line 2\)"),
        (b"model: lattice\npoints: absent.csv", r"points: cannot read .*absent.csv.*\(line 2\)"),
    ],
)
def test_unreadable_files(tmp_path, content, message):
    if content is not None:
        (tmp_path / "sweep.yaml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_sweep_file(tmp_path / "sweep.yaml", Limits())
