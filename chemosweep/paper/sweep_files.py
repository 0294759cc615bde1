"""The shipped sweep files, and their variants for another box or precision."""

from itertools import takewhile
from pathlib import Path

import yaml

from chemosweep.client.records import Json
from chemosweep.client.specs import check_spec, read_spec
from chemosweep.paper import LATTICE_PRECISION
from simcore import Parameter
from simcore.stopping import MOST_CHUNKS

FOLDER = Path(__file__).with_name("sweeps")
PAPER_BOX = 100
_PRECISION = Parameter(name="precision", description="", minimum=1e-5, maximum=LATTICE_PRECISION)


def sweep_text(name: str, *, full: bool = False, precision: float = LATTICE_PRECISION) -> str:
    """The file to run: the shipped one, unless the options change it.

    >>> yaml.safe_load(sweep_text("lone_disk", full=True))["params"]["L"]
    100
    """
    path = FOLDER / f"{name}.yaml"
    text = path.read_text(encoding="utf-8")
    shipped = check_spec(read_spec(path)).to_json()
    factor = _PRECISION.check(precision) / LATTICE_PRECISION
    wanted = {**shipped, "stop": _tightened(shipped["stop"], factor)}
    # The lattice controls choose their boxes for a reason; only the disks' box is an economy.
    if full and shipped["model"] == "abp":
        wanted["params"] = {**shipped["params"], "L": PAPER_BOX}
    if wanted == shipped:
        return text
    comment = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
    return "".join(comment) + yaml.safe_dump(wanted, sort_keys=False, default_flow_style=None)


def _tightened(stop: Json, factor: float) -> Json:
    def scaled(error: float) -> float:
        return float(f"{error * factor:.6g}")

    tightened = {**stop, "rel_error": scaled(stop["rel_error"])}
    if "abs_error" in stop:
        tightened["abs_error"] = {name: scaled(error) for name, error in stop["abs_error"].items()}
    # Errors fall as 1/√n, so a cap that stayed where it was would undo the request.
    tightened["max_chunks"] = round(min(stop["max_chunks"] / factor**2, MOST_CHUNKS))
    return tightened
