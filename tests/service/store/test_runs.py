from service.store import runs
from simcore.sampling.points import Point
from simcore.sampling.series import RunResult
from tests.release.schemas import restore
from tests.support.rig import Rig
from tests.support.service import Bowl, compute
from workers.orders import RunOrder


def test_a_chunk_is_stored_once_with_its_provenance(rig):
    [series] = Point.of(Bowl(), {}).series("full")
    first, third = (RunOrder(series, number, 1) for number in (0, 2))
    result = compute(first)._replace(cpu_seconds=0.1 + 0.2)
    late = compute(first)._replace(host="late")
    for batch in ([(first, result), (third, compute(third))], [(first, late)]):
        with rig.database.write() as connection:
            runs.save(connection, batch)
    stored = rig.sql(
        "SELECT host, versions, cpu_seconds FROM chunks JOIN software_versions ON id = software"
        " WHERE chunk_index = 0"
    )
    assert stored == [("here", '{"chemosweep":"test"}', 0.1 + 0.2)]
    with rig.database.read() as connection:
        assert set(runs.seconds_by_number(connection, [series.key])[series.key]) == {0, 2}
        found = runs.load(connection, {series.key: 2})
    assert found == {(series.key, 0): result}


def test_runs_of_a_release_are_loaded_beside_new_ones(url, bowl_model):
    restore("0002", url)
    with Rig(url) as rig:
        query = "SELECT series_key, chunk_index, tally, cpu_seconds, host, software, sweep_id"
        rows = rig.sql(f"{query} FROM chunks")
        expected = {(key, number): RunResult(*fields) for key, number, *fields in rows}
        [series] = Point.of(Bowl(), {}, seed=99).series("full")
        tallies = [bytes(range(256)), b"\\x00", rows[0].tally]
        new = [
            (RunOrder(series, number, 1), RunResult(tally, 1.0, "here", f'{{"numba":"{number}"}}'))
            for number, tally in enumerate(tallies)
        ]
        expected |= {(series.key, order.number): result for order, result in new}
        with rig.database.write() as connection:
            runs.save(connection, new)
            assert runs.load(connection, {key: 1000 for key, _ in expected}) == expected
