"""Has release a255bef export one sweep in every format.

Run it by its path, in a checkout of that release and with `PYTHONPATH=.`: every import below is
then the release's own.
"""

import tempfile
from pathlib import Path

from tests.support.rig import Rig

FOLDER = Path(__file__).with_name("release")
SPEC = {
    "name": "=old scan",
    "model": "lattice",
    "params": {"L": 8},
    "sweep": {"density": [0.047, 0.051, 0.125], "l_p": {"log": [1, 10], "num": 4}},
    "stop": {"chunks": 3},
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, Rig(f"sqlite:///{scratch}/old.db") as rig:
        sweep = rig.run(SPEC)
        for format in ("json", "csv", "parquet", "netcdf"):
            reply = rig.api.get(f"/v1/sweeps/{sweep}/results?format={format}")
            (FOLDER / f"scan.{format.replace('netcdf', 'nc')}").write_bytes(reply.content)
