"""The shipped sweep files, and their variants for another box or precision."""

from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import yaml

from chemosweep.client.specs import check_spec, read_spec
from chemosweep.paper import LATTICE_PRECISION
from chemosweep.paper.choices import Choice
from simcore import Parameter
from simcore.sampling.lengths import EARLY_CHUNKS, LOWEST_CAP_WITH_SHORT_CHUNKS
from simcore.sampling.stopping import MOST_CHUNKS, Stop

FOLDER = Path(__file__).with_name("sweeps")
PAPER_BOX = 100
# Under another choice a point may be nearly ballistic, and would take hours to reach its precision.
# So `max_chunks` is lowered: for a search to this, for a grid to the least that has short chunks.
_MOST_SEARCHING_CHUNKS = 256
_PRECISION = Parameter(name="precision", description="", minimum=1e-5, maximum=LATTICE_PRECISION)


def sweep_text(
    name: str,
    *,
    full: bool = False,
    precision: float = LATTICE_PRECISION,
    choice: Choice | None = None,
) -> str:
    """The file to run: the shipped one, unless the options change it.

    >>> yaml.safe_load(sweep_text("lone_disk", full=True))["params"]["L"]
    100
    """
    path = FOLDER / f"{name}.yaml"
    text = path.read_text(encoding="utf-8")
    spec = check_spec(read_spec(path))
    shipped = spec.to_json()
    factor = _PRECISION.check(precision) / LATTICE_PRECISION
    stop = spec.stop
    if choice:
        most = _MOST_SEARCHING_CHUNKS if spec.ranges else LOWEST_CAP_WITH_SHORT_CHUNKS
        stop = replace(stop, max_chunks=min(stop.max_chunks, most))
    wanted = {**shipped, "stop": _tightened(stop, factor).to_json()}
    # Only the lone disk's box was made smaller to save time. The other small boxes are meant.
    if full and shipped["model"] == "abp":
        wanted["params"] = {**shipped["params"], "L": PAPER_BOX}
    if choice:
        wanted = choice.change(wanted) | {"name": f"{spec.name}: {choice.description}"}
        return yaml.safe_dump(wanted, sort_keys=False, default_flow_style=None, allow_unicode=True)
    if wanted == shipped:
        return text
    comment = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
    return "".join(comment) + yaml.safe_dump(wanted, sort_keys=False, default_flow_style=None)


def _tightened(stop: Stop, factor: float) -> Stop:
    def scaled(error: float) -> float:
        return float(f"{error * factor:.6g}")

    # Single runs have no error to tighten.
    if stop.rel_error is None:
        return stop
    tightened = replace(
        stop,
        rel_error=stop.rel_error and scaled(stop.rel_error),
        abs_error={name: scaled(error) for name, error in stop.abs_error.items()},
        # Errors fall as 1/√n, so half the error needs four times the chunks.
        max_chunks=round(min(stop.max_chunks / factor**2, MOST_CHUNKS)),
    )
    # A higher `max_chunks` may switch to short chunks. This `min_chunks` keeps them full-length,
    # so that the stored chunks are reused.
    if tightened.lengths != stop.lengths:
        return replace(tightened, min_chunks=EARLY_CHUNKS + 1)
    return tightened
