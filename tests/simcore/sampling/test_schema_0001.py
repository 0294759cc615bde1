from simcore.models.lattice import LATTICE
from simcore.sampling.points import Point
from simcore.sampling.schema_0001 import as_stored
from simcore.sampling.tallies import decode_chunk


def test_a_bundled_chunk_makes_its_own_references():
    point = Point.of(LATTICE, {"L": 9, "N": 4}, ["speedup", "mfpt_split"])
    point = as_stored(point, bundled=True, predates_hashes=False)
    [text] = point.run_chunk(0).tallies
    assert set(decode_chunk([text])) == {"main", "lone", "split"}
