import gc
import sys
import weakref
from pathlib import Path

import freud
import gsd.hoomd
import numpy as np
import pytest
from PIL import Image, ImageSequence

import simcore
from chemosweep.cli import pictures
from chemosweep.files.trajectory import write_gsd
from simcore.display.snapshots import draw_snapshot
from simcore.display.style import new_figure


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
        (["lattice", "N=1000", "--trail", "1e6"], "trail: can be at most 100,000"),
        (["lattice", "--out", "a.gsd"], "chemosweep[gsd]"),
    ],
)
def test_bad_input_is_refused(command, arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "gsd", None)
    assert message in command("snapshot", *arguments, status=2).stderr
    assert list(Path().iterdir()) == []


def unwrapped(path):
    with gsd.hoomd.open(path) as trajectory:
        boxed = ((freud.Box.from_box(f.configuration.box), f.particles) for f in trajectory)
        return np.array([box.unwrap(each.position, each.image)[:, :2] for box, each in boxed])


@pytest.mark.parametrize(("model", "interval"), [("lattice", 50), ("yukawa", 8)])
def test_image_flags_count_every_lap_between_frames(command, model, interval):
    arguments = ["L=7", "N=3", "l_p=9", "--frames", 5, "--interval", interval]
    command("snapshot", model, *arguments, "--out", "a.gsd")
    # The same run, in frames so close that no step can be mistaken.
    count, step = (4 * interval, 1) if model == "lattice" else (32 * interval, 1 / 8)
    given = {"L": 7, "N": 3, "l_p": 9}
    close = simcore.snapshots(model, given, count=count + 1, interval=step, trail=0)
    paths = np.unwrap([state.positions for state in close], period=7, axis=0)[:: count // 4]
    assert np.abs(np.diff(paths, axis=0)).max() > 7
    np.testing.assert_allclose(unwrapped("a.gsd") + 3.5, paths, atol=1e-4)


def test_image_flags_of_a_model_that_counts_no_laps(tmp_path):
    def write(xs):
        rest = {"time": 0, "box": 10, "headings": np.zeros(1), "paths": np.zeros((1, 1, 2))}
        states = (simcore.Snapshot(positions=np.array([[x % 10, 5.0]]), **rest) for x in xs)
        write_gsd(tmp_path / "a.gsd", states, on_lattice=False, params={})
        return unwrapped(tmp_path / "a.gsd")[:, 0, 0] + 5

    xs = [8, 10 - 1e-9, 12, 10, 8, 6, 4, 2, 0, -2]
    np.testing.assert_allclose(write(xs), xs, atol=1e-5)
    with pytest.warns(UserWarning, match="image flags may be wrong"):
        write([0, 4])


def test_a_trail_that_is_asked_for_is_not_cut_to_the_warm_up(command):
    given = {"L": 8, "N": 2, "warmup": 20}
    for trail in (20, 60, 5000):
        assert len(simcore.snapshot("lattice", given, trail=trail).paths) == trail + 1
    # Whoever only shortens the warm-up gets the state after just that.
    early = simcore.snapshot("lattice", given)
    assert (
        early.positions.tolist() == simcore.snapshot("lattice", given, trail=0).positions.tolist()
    )
    said = command("snapshot", "lattice", "L=8", "warmup=20", "--trail", 99).stderr
    assert "warm-up of 20 is lengthened" in said


@pytest.mark.parametrize("out", ["a.gif", "a.gsd"])
def test_frames_are_let_go_as_they_are_written(command, monkeypatch, out):
    alive, most, endless_snapshots = weakref.WeakSet(), [], pictures.endless_snapshots

    def watched(*arguments, **options):
        for state in endless_snapshots(*arguments, **options):
            alive.add(state)
            drawn = sum(type(each) is Image.Image for each in gc.get_objects())
            most.append(max(len(alive), drawn - drawn_before))
            yield state

    drawn_before = sum(type(each) is Image.Image for each in gc.get_objects())
    monkeypatch.setattr(pictures, "endless_snapshots", watched)
    monkeypatch.setattr(pictures, "DEFAULT_FRAMES", 2)
    command("snapshot", "lattice", "L=8", "--frames", 8, "--out", out)
    assert len(most) >= 8
    assert max(most) <= 4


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
