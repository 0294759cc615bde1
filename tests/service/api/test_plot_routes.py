"""No line of a plot hides an axis."""

import pytest

from tests.support.gaits import gaits, gaits_installed

SEED = 1234567890123456789


@pytest.fixture(autouse=True)
def model():
    with gaits_installed():
        yield


CUBE = {"sweep": {"x": [1, 2, 3, 4, 5], "y": [1, 2, 3, 4], "tag": [1, 2, 3, 4]}}
ROWS = [{"x": x, "y": 2 * x, "tag": tag} for x in (1, 2, 3) for tag in (1, 2)]


@pytest.mark.parametrize(
    ("spec", "query", "lines"),
    [
        (CUBE, "x=x&given=y", ("x", ["tag"], ["tag"], [])),
        (CUBE, "x=xi&given=x", ("y", ["tag"], ["tag"], [])),
        (CUBE, "x=L", (None, ["x", "y", "tag"], ["x", "y", "tag"], [])),
        ({"points": ROWS}, "x=x", ("x", ["tag"], [], ["y"])),
        ({"sweep": {"x": [1, 2, 3], "density": [0.1, 0.2]}}, "x=N", ("density", ["x"], [], [])),
        (
            {"points": [{"L": 10, "density": 0.1}, {"L": 20, "density": 0.1}]},
            "x=N",
            ("L", [], [], []),
        ),
        ({"sweep": {"seed": [SEED, SEED + 1]}}, "x=xi", (None, ["seed"], [], [])),
    ],
)
def test_every_axis_that_varies_has_a_part_in_the_plot(lite, spec, query, lines):
    reply = lite.api.get(f"/v1/sweeps/{lite.submit(gaits(**spec))}/lines?{query}").json()
    assert reply == dict(zip(("along", "others", "crowding", "followers"), lines, strict=True))
