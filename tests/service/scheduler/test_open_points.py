"""No run is computed twice, and each sweep says how many chunks it did not have to compute."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from chemosweep.terminal import reports
from service.scheduler import active_sweep
from service.store import deletion
from service.store.runs import StoredSeries, claim
from sweepspec.replies import Sweep
from sweepspec.spec import Limits, parse_spec, preview
from tests.release.at_402b802 import RELEASE
from tests.release.at_402b802.stored import BAND
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.service import InlinePool, compute, wait_until
from workers.orders import RunFailure


def lattice(*measure, **spec):
    # With so brief a memory no bands can form, and a precision begins with short chunks.
    params = {"L": 6, "N": 4, "beta": 2, "alpha_c": 0.5}
    return {"model": "lattice", "params": params, "measure": measure, "stop": {"chunks": 3}, **spec}


def computed(rig, spec):
    """Run a sweep, check its bits, and count the runs that it needed by their role."""
    pool = InlinePool(slots=8)
    sweep = rig.run(spec, pool)
    assert_as_simulated(rig.points(sweep), spec)
    assert len({order.id for order in pool.submitted}) == len(pool.submitted)
    return sweep, Counter(order.series.role for order in pool.submitted)


def as_forecast(order):
    return compute(order)._replace(cpu_seconds=order.series.cost().cpu_seconds)


def counts(rig, sweep):
    progress = rig.get(sweep)["progress"]
    return progress["reused_chunks"], progress["chunks"]


@pytest.mark.parametrize("stop", [{"chunks": 3}, {"rel_error": 0.2}])
def test_fewer_observables_compute_nothing(lite, stop):
    computed(lite, lattice("order", "speedup", "crossing_reduction", stop=stop))
    for measure in (["speedup"], ["order"], ["crossing_reduction"], []):
        sweep, runs = computed(lite, lattice(*measure, stop=stop))
        reused, chunks = counts(lite, sweep)
        assert (runs, reused) == ({}, chunks)


def test_more_observables_compute_only_what_is_missing(rig):
    assert computed(rig, lattice())[1] == {"main": 3}
    assert computed(rig, lattice("speedup"))[1] == {"lone": 3}
    assert computed(rig, lattice("speedup", "mfpt_split"))[1] == {"split": 3}
    # The order parameter needs the positions, which are not stored.
    assert computed(rig, lattice("speedup", "order", stop={"chunks": 2}))[1] == {"main": 2}


def test_a_lone_walker_serves_every_number_of_walkers(lite):
    def of(*walkers):
        return lattice("speedup", params={"L": 6, "beta": 2}, sweep={"N": walkers})

    assert computed(lite, of(2, 3, 9))[1] == {"main": 9, "lone": 3}
    assert computed(lite, of(5))[1] == {"main": 3}


def test_the_cpu_total_and_its_forecast_count_a_shared_run_once(rig, monkeypatch):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 2)
    monkeypatch.setattr(active_sweep, "POINTS_PER_SLOT", 0)
    spec = lattice("speedup", params={"L": 6}, sweep={"N": [2, 3, 9, 3], "beta": [0, 2]})
    sweep, scheduler = rig.submit(spec), rig.scheduler(InlinePool(slots=8, run=as_forecast))
    for chunks in (3, 5, 2):
        rig.patch(sweep, stop={"chunks": chunks})
        points = rig.finish(scheduler, sweep)
        [(spent,)] = rig.sql("SELECT sum(cpu_seconds) FROM chunks WHERE chunk_index < :n", n=chunks)
        assert rig.get(sweep)["progress"]["cpu_seconds"] == pytest.approx(spent)
        forecast = preview(parse_spec(spec | {"stop": {"chunks": chunks}}, Limits()))
        assert forecast.cost.cpu_seconds == pytest.approx(spent)
        assert sum(point["cpu_seconds"] for point in points[:6]) > 1.2 * spent


def test_a_reference_that_fails_is_named(lite):
    def run(order):
        return RunFailure("raised", "as planned") if order.series.role == "lone" else compute(order)

    (point,) = lite.points(lite.run(lattice("speedup"), InlinePool(run=run)))
    assert point["error"] == "chunk 0, reference 'lone' (raised, after 3 attempts): as planned"


def test_a_refinement_may_change_the_lengths_and_back(lite):
    spec = lattice("speedup", params={"L": 6, "N": 4, "alpha_c": 0.5}, sweep={"beta": [2, 2]})
    sweep, _ = computed(lite, spec)
    for stop, lengths in [({"rel_error": 0.2}, {"scout", "short"}), ({"chunks": 3}, set())]:
        lite.patch(sweep, stop=stop)
        pool = InlinePool(slots=8)
        scheduler = lite.scheduler(pool)
        first, repeat = points = lite.finish(scheduler, sweep)
        scheduler.close()
        assert_as_simulated(points, spec | {"stop": stop})
        assert {order.series.length for order in pool.submitted} == lengths
        assert (counts(lite, sweep), repeat["same_as"]) == ((0, first["chunks"]), 0)
    lite.api.delete(f"/v1/sweeps/{sweep}")
    assert lite.count("chunks") == lite.count("series") == 0


def test_full_chunks_follow_the_short_ones_and_serve_a_fixed_count(lite):
    spec = lattice(stop={"rel_error": 1e-6, "max_chunks": 64})
    assert computed(lite, spec)[1] == {"main": 64}
    assert computed(lite, lattice(stop={"chunks": 33}))[1] == {"main": 1}


def test_the_forecast_knows_that_later_chunks_are_longer(lite):
    sweep = lite.submit(lattice(stop={"rel_error": 1e-6, "max_chunks": 64}))
    scheduler = lite.scheduler(InlinePool(run=as_forecast))
    lite.turn_until(scheduler, lambda: lite.points(sweep)[0]["chunks"] >= 16)
    early = lite.get(sweep)["progress"]
    (point,) = lite.finish(scheduler, sweep)
    assert early["fraction"] == pytest.approx(early["cpu_seconds"] / point["cpu_seconds"])
    assert early["fraction"] < early["chunks"] / 64


def test_deleting_removes_the_runs_that_no_other_sweep_uses(rig):
    def left_after_deleting(sweep):
        rig.api.delete(f"/v1/sweeps/{sweep}")
        return rig.count("chunks")

    rich, _ = computed(rig, lattice("order", "speedup", "mfpt_split"))
    borrows_main, _ = computed(rig, lattice())
    borrows_lone, _ = computed(
        rig, lattice("speedup", params={"L": 6, "N": 2, "beta": 2, "alpha_c": 0.5})
    )
    # Its runs could serve `borrows_main` too, but never did.
    unused, _ = computed(rig, lattice("polarization"))
    assert rig.count("chunks") == 15
    assert [left_after_deleting(sweep) for sweep in (unused, rich)] == [12, 9]
    again, runs = computed(rig, lattice("order", "speedup"))
    assert runs == {}
    assert list(map(left_after_deleting, (again, borrows_main, borrows_lone))) == [9, 6, 0]


@pytest.mark.postgres
def test_a_deletion_waits_for_a_claim_that_is_being_stored(postgres, bowl_model):
    with Rig(postgres.create_database()) as rig, ThreadPoolExecutor(1) as thread:
        earlier, later = rig.run(bowl()), rig.submit(bowl())
        [(key,)] = rig.sql("SELECT series_key FROM series")
        scheduler = rig.scheduler(wanted=())
        rig.turn(scheduler)
        with scheduler.leadership.fenced() as connection:
            claim(connection, later, [StoredSeries(key, "a trajectory", ())])
            deleting = thread.submit(deletion.delete, rig.database, earlier)
            wait_until(
                lambda: deleting.done() or rig.sql("SELECT 1 FROM pg_locks WHERE NOT granted")
            )
        deleting.result()
        assert (rig.count("sweeps"), rig.count("chunks")) == (1, 4)


def test_the_count_of_reused_chunks_survives_pauses_restarts_and_refinements(rig):
    assert counts(rig, rig.run(bowl(sweep={"x": [1, 2]}, stop={"chunks": 6}))) == (0, 12)
    sweep = rig.submit(bowl(sweep={"x": [2, 3, 2]}, stop={"chunks": 20}))
    for _ in range(2):
        scheduler = rig.scheduler()
        rig.turn(scheduler, 5)
        rig.act(sweep, "pause").raise_for_status()
        scheduler.close()
        assert counts(rig, sweep)[0] == min(rig.points(sweep)[0]["chunks"], 6) > 0
        rig.act(sweep, "resume")
    scheduler = rig.scheduler(InlinePool(slots=8))
    for chunks, expected in [(20, (6, 40)), (4, (4, 8)), (22, (6, 44))]:
        rig.patch(sweep, stop={"chunks": chunks})
        rig.finish(scheduler, sweep)
        assert counts(rig, sweep) == expected
    assert "44 chunks (6 reused)" in reports.headline(Sweep.from_json(rig.get(sweep)))


@pytest.mark.parametrize(("seconds", "counts_seen"), [(1e-4, {1, 8}), (1.0, {1, 4, 8})])
def test_many_quick_points_skip_the_previews(lite, monkeypatch, seconds, counts_seen):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 8)
    monkeypatch.setattr(active_sweep, "MANY_POINTS", 20)
    spec = bowl(sweep={"tag": list(range(24))}, stop={"chunks": 8})
    pool = InlinePool(run=lambda order: compute(order)._replace(cpu_seconds=seconds))
    sweep, scheduler, seen = lite.submit(spec), lite.scheduler(pool), {}
    while lite.state(sweep) != "done":
        lite.turn(scheduler)
        for index, chunks in lite.sql("SELECT point_index, chunks FROM points WHERE chunks > 0"):
            seen.setdefault(index, set()).add(chunks)
    assert seen[0] == counts_seen
    assert seen[23] == ({8} if seconds < 1 else counts_seen)
    assert_as_simulated(lite.points(sweep), spec)


@pytest.mark.parametrize(
    ("measure", "after", "reused"),
    [
        ((), "find_stored_runs", 0),
        # By then, the sweep has claimed its own series.
        ((), "read_chunks", 3),
        (("order",), "find_stored_runs", 0),
        (("order",), "read_chunks", 0),
    ],
)
def test_a_deletion_during_an_evaluation_leaves_no_result_without_its_runs(
    rig, monkeypatch, measure, after, reused
):
    earlier, _ = computed(rig, lattice(*measure))
    step = getattr(active_sweep, after)

    def step_and_delete(*arguments):
        outcome = step(*arguments)
        rig.api.delete(f"/v1/sweeps/{earlier}")
        return outcome

    monkeypatch.setattr(active_sweep, after, step_and_delete)
    sweep, _ = computed(rig, lattice())
    assert (rig.count("sweeps"), rig.count("chunks"), counts(rig, sweep)) == (1, 3, (reused, 3))


@pytest.mark.parametrize(
    ("measure", "after"), [((), "find_stored_runs"), (("order",), "read_chunks")]
)
def test_a_deletion_that_has_taken_only_some_runs_is_noticed_too(rig, monkeypatch, measure, after):
    earlier, _ = computed(rig, lattice(*measure))
    rig.sql("UPDATE sweeps SET state = 'deleted'")
    step, counts_to_delete = getattr(active_sweep, after), [1]

    def step_and_delete_one(*arguments):
        outcome = step(*arguments)
        if counts_to_delete:
            deletion._remove_series(rig.database, earlier, counts_to_delete.pop())
        return outcome

    monkeypatch.setattr(active_sweep, after, step_and_delete_one)
    sweep, _ = computed(rig, lattice())
    rig.api.delete(f"/v1/sweeps/{earlier}")
    assert (rig.count("sweeps"), rig.count("chunks"), counts(rig, sweep)) == (1, 3, (2, 3))


def test_a_stored_point_is_checked_for_bands_by_two_further_runs(tmp_path):
    with Rig(RELEASE.restore(tmp_path / "old.db")) as rig:
        points = rig.points(rig.run(BAND, pool := InlinePool(slots=8)))
        assert rig.get(rig.run(BAND))["progress"]["reused_chunks"] == points[0]["chunks"]
    assert [order.number for order in pool.submitted if order.series.role != "main"] == [7, 7]
    assert all(
        order.number >= points[0]["chunks"]
        for order in pool.submitted
        if order.series.role == "main"
    )
    assert "warmup" in points[0]["warnings"][0]
    assert_as_simulated(points, BAND)
