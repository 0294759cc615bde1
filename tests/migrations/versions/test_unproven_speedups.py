"""A speedup that was stored from Σ S₁^N says so, until it is computed anew."""

import json

import pytest

from migrations.versions import unproven_speedups
from migrations.versions.unproven_speedups import WARNING
from service.settings import Settings
from service.store.schema import open_database
from simcore.sampling.tallies import decode_chunk
from tests.release import at_402b802, at_a255bef
from tests.release.at_402b802.stored import PLUGINS, RESETTING
from tests.release.comparing import INSTALLED
from tests.support.plugins import package_installed, serving
from tests.support.rig import Rig
from tests.support.service import InlinePool
from tests.support.tallies import as_text
from tests.support.walks import Walk


def warned_sweeps(rig):
    rows = rig.sql("SELECT sweep_name, CAST(warnings AS text) FROM study")
    return {name for name, warnings in rows if WARNING in json.loads(warnings)}


def ids(rig):
    return dict(map(tuple, rig.sql("SELECT name, id FROM sweeps")))


@pytest.mark.parametrize("way", ["submit", "refine"])
def test_a_false_speedup_is_marked_and_then_replaced(way, tmp_path):
    with Rig(at_402b802.RELEASE.restore(tmp_path / "old.db")) as rig:
        # The sweep with solid sites had separate boxes already.
        assert warned_sweeps(rig) == {"resetting"}
        sweep = ids(rig)["resetting"]
        [stored] = rig.points(sweep)
        assert stored["warnings"] == [WARNING]
        assert stored["estimates"]["speedup"]["value"] == pytest.approx(-1.216, abs=1e-3)
        with serving(PLUGINS / "resetting.py"):
            if way == "submit":
                sweep = rig.submit(RESETTING)
            else:
                rig.patch(sweep, stop={"rel_error": 0.02}).raise_for_status()
            [point] = rig.finish(rig.scheduler(pool := InlinePool(slots=8)), sweep)
    speedup = point["estimates"]["speedup"]
    assert abs(speedup["value"]) < 4 * speedup["stderr"] < 0.1
    assert point["warnings"] == []
    assert (
        min(order.number for order in pool.submitted if order.series.role == "main")
        == stored["chunks"]
    )


def test_a_bundled_sweep_goes_on_with_separate_boxes(tmp_path):
    (tmp_path / "own_models.py").write_bytes((INSTALLED / "own_models.py").read_bytes())
    entry = "[chemosweep.models]\nhooked = own_models:HOOKED\n"
    with Rig(at_a255bef.RELEASE.restore(tmp_path / "old.db")) as rig:
        assert warned_sweeps(rig) == {"leaping", "direct", "hooked"}
        with package_installed(tmp_path, entry):
            rig.patch(sweep := ids(rig)["hooked"], stop={"chunks": 3}).raise_for_status()
            [point] = rig.finish(rig.scheduler(pool := InlinePool(slots=8)), sweep)
        assert warned_sweeps(rig) == {"leaping", "direct"}
    assert point["estimates"]["speedup"]["stderr"] > 0
    made = {(order.series.role, order.number) for order in pool.submitted}
    assert {each for each in made if each[0] in ("main", "apart")} == {
        ("main", 2),
        *(("apart", index) for index in range(3)),
    }


class Alike(Walk):
    targets_alike = searchers_alike = True


def test_every_crowd_is_marked_on_either_database(url):
    spec = {"model": "walk", "sweep": {"N": [2, 1, 3, 4]}, "stop": {"chunks": 1}}
    with Rig(url) as rig:
        with serving(Alike):
            sweep = rig.run(spec | {"name": "speedup", "measure": ["speedup"]})
            rig.run(spec | {"name": "plain"})
        rig.run(spec | {"model": "lattice", "params": {"L": 5}, "measure": ["speedup"]})
        before = [point["warnings"] for point in rig.points(sweep)]
        # Back to the tables and tallies of the revision before.
        for (binary,) in rig.sql("SELECT binary_tally FROM chunks"):
            change = "UPDATE chunks SET tally = :text WHERE binary_tally = :binary"
            rig.sql(change, text=as_text(decode_chunk([binary])), binary=binary)
        # SQLite 3.34 cannot drop a column.
        rig.sql("ALTER TABLE chunks RENAME COLUMN binary_tally TO unused")
        rig.sql("DROP TABLE software_versions")
        rig.sql(
            "UPDATE alembic_version SET version_num = :old", old=unproven_speedups.down_revision
        )
        open_database(Settings(db=url)).close()
        assert warned_sweeps(rig) == {"speedup"}
        for point, earlier in zip(rig.points(sweep), before, strict=True):
            assert point["warnings"] == earlier + [WARNING] * (point["params"]["N"] > 1)
