"""The commands that need no service, on words and rounded values."""

import gsd.hoomd


def test_check_lists_what_will_run(command, tmp_path):
    (tmp_path / "plateau.yaml").write_text(
        "model: lattice\nparams: {L: 10, update: Sequential}\nsweep: {density: [0.004, 0.01]}"
    )
    text = command("check", "plateau.yaml").output
    shared, table, _ = text.split("\n\n")
    header, _, first, second = table.splitlines()
    assert {"N=1,", "update=sequential,"} <= set(shared.split())
    assert header.split() == ["point", "density", "density", "ran", "same", "as"]
    assert first.split() == ["0", "0.004", "0.01", "-"]
    assert second.split() == ["1", "0.01", "0.01", "0"]
    assert text.count("ran as 0.01 (N = 1)") == 1


def test_a_trajectory_holds_the_word_and_the_density_that_ran(command, tmp_path):
    given = ["L=10", "density=0.034", "update=sequential"]
    ran = command("snapshot", "lattice", *given, "--frames", 2, "--out", "walk.gsd")
    assert "density = 0.034 ran as 0.03 (N = 3)" in ran.output
    with gsd.hoomd.open(tmp_path / "walk.gsd") as trajectory:
        log = trajectory[1].log
    assert bytes(log["chemosweep/params/update"]) == b"sequential"
    assert log["chemosweep/params/density"] == [0.03]
