"""Each chunk's own value of each observable: the formula applied to that chunk's runs alone."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.interface.model import canonical
from simcore.interface.observable import PointData, Undefined
from simcore.observables import OBSERVABLES
from simcore.sampling.points import Point
from simcore.sampling.series import Run
from simcore.sampling.summary import Formulas
from simcore.sampling.tallies import Tally, decode_chunk
from simcore.statistics.estimate import Bound, Estimate
from simcore.statistics.pooling import Pooled
from simcore.usercode.tracebacks import explain


@dataclass(frozen=True, kw_only=True, repr=False)
class ChunkValues:
    """The chunks behind a point's `estimates`, in columns with an entry for each chunk.

    - `number`: its place, from 0. `length` is "short", "scout" or "full".
    - `weight`: how much it counts beside the others. It is 0 if the chunk is `set_aside`.
    - `control`: its control variate, such as the sublattice split on an even lattice, or None.
    - `values`: by observable, the formula applied to this chunk alone, or None if undefined.
    - `bounds`: by observable, "lower" or "upper" where unfinished searches may move that value.
    - `reasons`: for each observable that some chunk leaves undefined, the first one's reason.

    An estimate is the formula of the weighted means of the chunks' sums, less the scatter that
    follows `control`. So it need not be the mean of `values`.
    """

    estimates: Mapping[str, Estimate]
    number: tuple[int, ...]
    length: tuple[str, ...]
    set_aside: tuple[bool, ...]
    weight: tuple[float, ...]
    control: tuple[float | None, ...]
    values: Mapping[str, tuple[float | None, ...]]
    bounds: Mapping[str, tuple[Bound, ...]]
    reasons: Mapping[str, str]

    def __repr__(self) -> str:
        return f"<{', '.join(self.values)} of {len(self.number):,} chunks: see to_pandas()>"

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each chunk, by its number. Needs the extra `pandas`."""
        import pandas as pd

        columns = {}
        for name, values in self.values.items():
            columns[name] = np.array(values, float)
            columns[f"{name}_bound"] = pd.array(self.bounds[name], dtype="string")
        facts = {name: getattr(self, name) for name in ("length", "set_aside", "weight")}
        facts["control"] = np.array(self.control, float)
        # A user's observable of the same name keeps it.
        named = {f"chunk_{name}" if name in columns else name: facts[name] for name in facts}
        return pd.DataFrame(named | columns, index=pd.Index(self.number, name="chunk"))


# An undefined value turns up as NaN or infinity, and is reported as such.
@np.errstate(all="ignore")
def chunk_values(
    point: Point,
    tallies: Mapping[int, Sequence[Tally]],
    estimates: Mapping[str, Estimate],
    *,
    count: int,
    set_aside: int,
) -> ChunkValues:
    """The values of some of a point's chunks, whose `tallies` are given by number.

    `estimates`, `count` and `set_aside` are from the `Summary` of all its chunks.
    """
    model = point.installed_model()
    params = canonical(model, point.params)
    chunks = {number: decode_chunk(each) for number, each in tallies.items()}
    own: dict[str, list[Estimate]] = {name: [] for name in estimates}
    reasons: dict[str, str] = {}
    for number, chunk in chunks.items():
        runs = {role: Pooled([run]) for role, run in chunk.items()}
        main = runs.pop("main")
        formulas = Formulas(PointData(model=model, params=params, main=main, references=runs))
        for name in estimates:
            try:
                estimate, _ = formulas.estimate(OBSERVABLES[name])
            # A user's formula may work on many chunks and fail on one.
            except Exception as error:
                estimate = Estimate(None, None)
                if name not in reasons:
                    reasons[name] = _reason(error, point.runs(number), chunk)
            own[name].append(estimate)
    early, full = point.lengths.weights(count, set_aside)
    weights = tuple(
        (early if number < point.lengths.early else full) * chunk["main"].get("weight", 1.0)
        for number, chunk in chunks.items()
    )
    return ChunkValues(
        estimates=estimates,
        number=tuple(chunks),
        length=tuple(point.lengths.at(number)[0] for number in chunks),
        set_aside=tuple(not weight for weight in weights),
        weight=weights,
        control=tuple(chunk["main"].get("control") for chunk in chunks.values()),
        values={name: tuple(each.value for each in own[name]) for name in estimates},
        bounds={name: tuple(each.bound for each in own[name]) for name in estimates},
        reasons=reasons,
    )


def _reason(error: Exception, runs: Sequence[Run], roles: Container[str]) -> str:
    if isinstance(error, Undefined):
        return str(error)
    for series, _ in runs:
        if isinstance(error, KeyError) and series.only_run is None and series.role not in roles:
            return f"the reference {series.role!r} is not stored: submit the sweep anew"
    return explain(error).partition("\n")[0]
