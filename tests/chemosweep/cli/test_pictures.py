import gc
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

import simcore
from chemosweep.cli import pictures


@pytest.mark.parametrize("model", ["lattice", "snake", "obstacles", "abp", "yukawa"])
def test_every_model_can_be_drawn(command, model, full_size):
    command("snapshot", model, "L=20")
    pixels = np.asarray(Image.open("snapshot.png").convert("RGB"))
    assert (pixels == (0xD5, 0x5E, 0x00)).all(axis=2).sum() > 100


def test_an_animation_has_its_frames(command):
    command("snapshot", "lattice", "L=12", "N=3", "β=10", "--frames", 4, "--out", "walk.gif")
    frames = [
        each.convert("RGB").tobytes() for each in ImageSequence.Iterator(Image.open("walk.gif"))
    ]
    assert len(frames) == len(set(frames)) == 4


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
            most.append(max(len(alive), drawn))
            yield state

    # What exists already is then hidden from `get_objects`, which would take long to list it.
    gc.freeze()
    monkeypatch.setattr(pictures, "endless_snapshots", watched)
    monkeypatch.setattr(pictures, "DEFAULT_FRAMES", 2)
    command("snapshot", "lattice", "L=8", "--frames", 8, "--out", out)
    assert len(most) >= 8
    assert max(most) <= 4


def test_a_snapshot_applies_the_formulas_after_a_change(command):
    Path("tied.yaml").write_text("model: lattice\nsweep: {L: [8, 12]}\nderive: {N: L / 4}")
    command("snapshot", "tied.yaml", "L=20", "--out", "tied.png")
    command("snapshot", "lattice", "L=20", "N=5", "--out", "typed.png")
    np.testing.assert_array_equal(Image.open("tied.png"), Image.open("typed.png"))


def test_plots_of_a_stored_sweep(remote, finished):
    remote("plot", finished.id)
    remote("plot", finished.id, "--survival", 0, "--survival", 5, "--out", "survival.svg")
    remote("snapshot", finished.id, "--point", 5, "--out", "run.pdf")
    assert Image.open(f"{finished.id}.png").format == "PNG"
    assert "$S(t)$" in Path("survival.svg").read_text()
    assert Path("run.pdf").read_bytes().startswith(b"%PDF")
    assert "99" in remote("plot", finished.id, "--survival", 99, status=2).stderr


def test_the_command_compares_sweeps(remote, client, finished):
    other = client.wait(client.submit({**finished.spec} | {"params": {"L": 12, "N": 2}}))
    remote("plot", finished.id, other.id, "--x", "l_p_eff", "--at", "l_p=2", "--out", "both.svg")
    picture = Path("both.svg").read_text()
    assert ("$N$ = $3$" in picture, "$N$ = $2$" in picture) == (True, True)
    remote("plot", finished.id, other.id, "--survival", "0")
    assert Path(f"{finished.id}-{other.id}.png").exists()
