"""A search's points lie on no grid: they are unjoined, and the optima have intervals."""

import pytest

from chemosweep.client.results import Optima, Results
from chemosweep.terminal.methods_text import methods_report
from sweepspec.replies import Methods, ResultsPage
from tests.support.rig import Rig, bowl
from tests.support.service import InlinePool, bowl_installed


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    spec = bowl(
        sweep={"noise": [1, 2], "x": {"linear": [-4, 9]}, "y": {"log": [1, 10]}},
        stop={"rel_error": 0.01, "min_chunks": 8},
        goal={"minimize": "mfpt", "by": ["noise"]},
    )
    with bowl_installed(), Rig(f"sqlite:///{tmp_path_factory.mktemp('search')}/a.db") as rig:
        sweep = rig.run(spec, InlinePool(slots=99))
        page = ResultsPage.from_json(rig.get(sweep, "/results"))
        results = Results(sweep=page.sweep, points=page.points)
        optima = Optima.from_json(rig.get(sweep, "/optimum"))._with_results(results)
        return results, optima, Methods.from_json(rig.get(sweep, "/methods"))


def drawn(axes, gid):
    return [line.get_xydata().tolist() for line in axes.lines if line.get_gid() == gid]


def test_two_ranges_give_a_map_of_dots_for_each_group(found):
    results, optima, _ = found
    for axes, optimum in zip(results.plot().axes, optima.optima, strict=False):
        dots = {tuple(dot) for each in axes.collections for dot in each.get_offsets().tolist()}
        own = [p.coords for p in results.points if p.coords["noise"] == optimum.group["noise"]]
        assert dots == {(each["x"], each["y"]) for each in own}
        x, y = optimum.location["x"], optimum.location["y"]
        assert drawn(axes, "optimum") == [[[x.value, y.value]]]
        assert drawn(axes, "interval") == [
            [[x.low, y.value], [x.high, y.value]],
            [[x.value, y.low], [x.value, y.high]],
        ]


@pytest.mark.parametrize("options", [{"by": "noise"}, {"kind": "lines"}, {"x": "noise"}])
def test_no_line_joins_points_that_differ_in_a_hidden_range(found, options):
    axes = found[0].plot(**options).axes[0]
    marked = [line for line in axes.lines if line.get_marker() not in ("None", "", "_")]
    assert marked
    assert {line.get_linestyle() for line in marked} == {"None"}


def test_the_optima_alone_make_one_line(found):
    _, optima, _ = found
    [axes] = optima.plot(x="noise").axes
    [line] = [each for each in axes.lines if each.get_marker() == "o"]
    assert line.get_ydata().tolist() == [each.value for each in optima.optima]
    assert line.get_linestyle() == "-"


def test_the_table_and_the_methods_tell_of_the_search(found):
    _, optima, methods = found
    x = optima.optima[0].location["x"]
    assert f"{x.value:g} [{x.low:g}, {x.high:g}]" in optima._repr_html_()
    assert "none" not in repr(optima).split()
    text = " ".join(methods_report(methods).split())
    assert "y searched from 1 to 10 (logarithmic)" in text
    assert "Gaussian process" in text
