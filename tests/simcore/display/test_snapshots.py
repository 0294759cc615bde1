import numpy as np

import simcore
from simcore.display.snapshots import draw_snapshot
from simcore.display.style import new_figure


def test_a_searcher_is_drawn_on_its_own_field():
    field = np.zeros((10, 10))
    field[2, 7] = 1
    at = np.array([[2.0, 7.0]])
    state = simcore.Snapshot(
        time=0, box=10, positions=at, headings=np.zeros(1), paths=at[None], field=field
    )
    figure = new_figure()
    axes = figure.add_subplot()
    draw_snapshot(axes, state, on_lattice=True)
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1]

    def red_at(x, y):
        column, row = axes.transData.transform((x, y)).astype(int)
        return pixels[row, column, 0]

    assert red_at(1.8, 7.2) == 0xD5
    assert red_at(2.42, 7.42) < 100
    assert red_at(7, 2) > 240


def test_solid_sites_are_drawn_where_they_are():
    solid, at = np.zeros((4, 4), bool), np.array([[0.0, 0.0]])
    solid[1, 3] = True
    state = simcore.Snapshot(
        time=0,
        box=4,
        positions=at,
        headings=np.zeros(1),
        paths=at[None],
        solid=solid,
        on_lattice=True,
    )
    figure = state.plot()
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1]
    places = figure.axes[0].transData.transform([(1, 3), (3, 1)]).astype(int)
    assert [pixels[row, column, 0] < 200 for column, row in places] == [True, False]
