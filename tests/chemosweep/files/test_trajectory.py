from pathlib import Path

import freud
import gsd.hoomd
import numpy as np
import pytest

import simcore
from chemosweep.files.trajectory import write_gsd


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


def test_a_trajectory_holds_the_word_and_the_density_that_ran(command, tmp_path):
    given = ["L=10", "density=0.034", "update=sequential"]
    ran = command("snapshot", "lattice", *given, "--frames", 2, "--out", "walk.gsd")
    assert "density = 0.034 ran as 0.03 (N = 3)" in ran.output
    with gsd.hoomd.open(tmp_path / "walk.gsd") as trajectory:
        log = trajectory[1].log
    assert bytes(log["chemosweep/params/update"]) == b"sequential"
    assert log["chemosweep/params/density"] == [0.03]
