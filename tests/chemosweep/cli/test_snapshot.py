import sys
from pathlib import Path

import freud
import gsd.hoomd
import numpy as np
import pytest
from PIL import Image, ImageSequence

import simcore
from chemosweep.plots.snapshot import draw_snapshot
from chemosweep.plots.style import new_figure


@pytest.mark.parametrize("model", ["lattice", "snake", "obstacles", "abp", "yukawa"])
def test_every_model_can_be_drawn(command, model):
    command("snapshot", model, "L=20")
    pixels = np.asarray(Image.open("snapshot.png").convert("RGB"))
    assert (pixels == (0xD5, 0x5E, 0x00)).all(axis=2).sum() > 100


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


def test_an_animation_has_its_frames(command):
    command("snapshot", "lattice", "L=12", "N=3", "β=10", "--frames", 4, "--out", "walk.gif")
    frames = [
        each.convert("RGB").tobytes() for each in ImageSequence.Iterator(Image.open("walk.gif"))
    ]
    assert len(frames) == len(set(frames)) == 4


@pytest.mark.parametrize("model", ["lattice", "yukawa"])
def test_a_trajectory_reads_back_in_gsd_and_freud(command, model):
    Path("sweep.yaml").write_text(
        f"model: {model}\nseed: 3\nparams: {{density: 0.1}}\nsweep: {{L: [9, 30]}}"
    )
    command(
        "snapshot",
        "sweep.yaml",
        "N=6",
        "--point",
        1,
        "--frames",
        3,
        "--interval",
        2,
        "--out",
        "a.gsd",
    )
    states = simcore.snapshots(model, {"L": 30, "N": 6}, count=3, interval=2, seed=3, trail=0)
    with gsd.hoomd.open("a.gsd") as trajectory:
        for frame, state in zip(trajectory, states, strict=True):
            system = freud.AABBQuery.from_system(frame)
            assert system.box.is2D
            assert system.box.volume == 900
            np.testing.assert_allclose(system.points[:, :2] + 15, state.positions, atol=1e-5)
            real, _, _, about_z = frame.particles.orientation.T
            np.testing.assert_allclose(
                (real + 1j * about_z) ** 2, np.exp(1j * state.headings), atol=1e-6
            )
            assert frame.log["chemosweep/time"][0] == state.time
            if state.field is not None:
                np.testing.assert_allclose(frame.log["chemosweep/field"], state.field, atol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["latice"], "did you mean 'lattice'"),
        (["lattice", "L"], "name=value"),
        (["lattice", "L=2"], "params.L: must be"),
        (["lattice", "L=20000", "N=1e8"], "the limit is"),
        (["lattice", "--point", "1"], "from 0 to 0"),
        (["lattice", "--frames", "3"], ".gif or .gsd"),
        (["lattice", "--trail", "nan"], "trail: must be"),
        (["lattice", "--out", "a.gsd"], "chemosweep[gsd]"),
    ],
)
def test_bad_input_is_refused(command, arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "gsd", None)
    assert message in command("snapshot", *arguments, status=2).stderr
    assert list(Path().iterdir()) == []
