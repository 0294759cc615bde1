from service.store import runs
from simcore.sampling.points import Point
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
    stored = rig.sql("SELECT host, software, cpu_seconds FROM chunks WHERE chunk_index = 0")
    assert stored == [("here", '{"chemosweep":"test"}', 0.1 + 0.2)]
    with rig.database.read() as connection:
        assert set(runs.seconds_by_number(connection, [series.key])[series.key]) == {0, 2}
        found = runs.load(connection, {series.key: 2})
    assert found == {(series.key, 0): result}
