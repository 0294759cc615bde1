import pytest

from simcore import InputError
from sweepspec.spec import Limits, parse_spec, read_document
from sweepspec.spec.files.overrides import overridden
from tests.support.sweep_files import parsed

FILE = """model: lattice
Params: {L: 20, N: 5}
sweep:
  β: [1, 10]
  seed: [1, 2]
points: [{l_p: 2}, {l_p: 4}]
goal: {minimize: mfpt, by: [beta, seed]}
"""


def changed(changes, seed=None, text=FILE):
    document = read_document(text.encode(), "yaml", Limits())
    return parse_spec(overridden(document, changes, seed, Limits()), Limits())


@pytest.mark.parametrize(
    ("changes", "seed", "edits"),
    [
        ({"l": "12"}, None, {"L: 20": "L: 12"}),
        ({"φ": "2%"}, None, {"N: 5": "density: 0.02"}),
        ({"beta": "4/3"}, None, {"N: 5": "N: 5, beta: 4/3", "  β: [1, 10]\n": "", "beta, ": ""}),
        ({"beta": "[3, 5]"}, None, {"[1, 10]": "[3, 5]"}),
        ({"l_p": "3"}, None, {"N: 5": "N: 5, l_p: 3", "points: [{l_p: 2}, {l_p: 4}]": ""}),
        (
            {"N": "{range: [1, 2], step: 1}"},
            None,
            {", N: 5": "", "[1, 2]": "[1, 2]\n  N: {range: [1, 2], step: 1}"},
        ),
        ({}, 2**63 - 1, {"  seed: [1, 2]": f"seed: {2**63 - 1}", ", seed]": "]"}),
        ({"seed": "4"}, None, {"  seed: [1, 2]": "seed: 4", ", seed]": "]"}),
    ],
)
def test_an_override_means_what_editing_the_file_would(changes, seed, edits):
    text = FILE
    for old, new in edits.items():
        text = text.replace(old, new)
    spec, edited = changed(changes, seed), parsed(text)
    assert spec == edited
    assert list(spec.sweep) == list(edited.sweep)


def test_an_axis_of_seeds_replaces_the_one_seed():
    spec = changed({"seed": "[1, 2]"}, text="model: lattice\nseed: 9")
    assert [spec.point(index).seed for index in range(spec.count)] == [1, 2]


@pytest.mark.parametrize(
    ("changes", "seed", "cause"),
    [
        ({"L": "2"}, None, r"params.L: must be .* \(on the command line\)$"),
        ({"bta": "2"}, None, r"did you mean 'beta'\? \(on the command line\)$"),
        ({"N": "2", "density": "0.1"}, None, "either N or density"),
        ({"beta": "1", "β": "2"}, None, "repeated key"),
        ({"beta": "1,2"}, None, "decimal comma"),
        ({"beta": "[0,5, 1,5]"}, None, "sweep.beta: .*decimal comma"),
        ({"beta": "[1, 2"}, None, "sweep.beta"),
        ({}, "-1", r"seed: must be .* \(on the command line\)$"),
        ({"seed": "1"}, 2, "given twice"),
    ],
)
def test_a_bad_override_is_not_blamed_on_the_file(changes, seed, cause):
    with pytest.raises(InputError, match=cause):
        changed(changes, seed)


def test_the_files_own_mistakes_keep_their_line():
    with pytest.raises(InputError, match=r"\(line 2\)$"):
        changed({"L": "12"}, text=FILE.replace("N: 5", "N: 0"))
