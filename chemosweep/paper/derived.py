"""What figures and claims derive from the sweeps: regimes, optima, scope and bands."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import stdtrit

from chemosweep.paper.arithmetic import UNKNOWN, exact, mean, ratio, result, scaled, weighted_sum
from chemosweep.paper.table import NO_OPTIMUM, BestRow, Row, SweepTable, Tables
from chemosweep.paper.verdicts import CHANCE, margin
from simcore import Estimate, Snapshot, theory

# The paper's test for strong memory is ξ > 1. This margin keeps noise in ξ from passing it.
COMPRESSED_XI = 1.05
# Search times that differ by less than this share are equally good.
AS_GOOD = 0.01
# Disks in so wide a field feel each other, but hardly their own trail.
STEERING = {"l_p": 5, "D_c": 250}
COUPLING_SEARCHES = ("dilute", "density", "crowded")
MEMORY_SEARCHES = ("best_memory_lone", "best_memory_sparse", "best_memory_dense")
# The paper calls trails with this decay rate short-lived (its figures 1 and 7).
SHORT_LIVED = 0.1
# The paper's band often holds "a large fraction of all searchers". We ask for most of them.
MOST = 0.5
_FEWEST_RUNS = 3
_TRIES = 6


Regime = Callable[[Row], bool]


def path_length(row: Row) -> Estimate:
    """v_0 times a disk's MFPT, which puts disks of all speeds on one curve."""
    return scaled(row["mfpt"], row.at("l_p"))


def persistent_walk(row: Row) -> Estimate:
    """The exact MFPT of a walker without a field that has this row's effective persistence."""
    length, error = result(row["l_p_eff"]), row["l_p_eff"].stderr
    if length is None or error is None:
        return UNKNOWN
    side = int(row.at("L"))
    here, beyond = (theory.persistent_walk_mfpt(side, each) for each in (length, length + error))
    return Estimate(here, abs(beyond - here))


def free_disk(free: SweepTable, row: Row) -> Estimate:
    """The path length of a free disk at this row's effective persistence, by interpolation."""
    length, error = result(row["l_p_eff"]), row["l_p_eff"].stderr
    lengths = free.at("l_p")
    if length is None or error is None or not lengths[0] <= length <= lengths[-1]:
        return UNKNOWN

    def interpolated(at: float) -> Estimate:
        # The path length is nearly linear in 1/l_p. The minus sign makes the nodes rise.
        nodes = -1 / np.array(lengths)
        weights = [float(np.interp(-1 / at, nodes, unit)) for unit in np.eye(len(nodes))]
        return weighted_sum(weights, list(map(path_length, free)))

    here, beyond = interpolated(length), interpolated(length + error)
    if here.value is None or beyond.value is None:
        return UNKNOWN
    return weighted_sum([1, 1], [here, Estimate(0.0, abs(beyond.value - here.value))])


def strongest(table: SweepTable) -> Row:
    """The point that stands for β → ∞."""
    return max(table, key=lambda row: row.at("beta"))


def mean_free_path(row: Row) -> float:
    density = row.at("N") / row.at("L") ** 2
    return theory.mean_free_path(density, D_c=row.at("D_c"), alpha_c=row.at("alpha_c"))


def is_strong_memory(row: Row) -> bool:
    return row.result("xi") > COMPRESSED_XI and row.result("memory_number") < 1


def is_weak_memory(row: Row) -> bool:
    return row.result("memory_number") > 1


def regime_mean(table: SweepTable, observable: str, regime: Regime) -> Estimate:
    """The mean over the grid's points in a regime, within the paper's scope."""
    return mean([row[observable] for row in scoped(table).such_that(regime)])


def collective(table: SweepTable) -> dict[float, SweepTable]:
    """A table for each density, except the lone walker's, which has no order or speedup."""
    return {density: each for density, each in table.by("density").items() if each.at("N")[0] > 1}


def best_couplings(tables: Tables) -> dict[float, BestRow]:
    """The best (β, l_p) at each density."""
    return _optima_by_density(tables, COUPLING_SEARCHES, densities_of="steepest_descent")


def best_uncoupled(tables: Tables, density: float) -> BestRow:
    return tables["uncoupled"].where(density=density).best("search_cost")


def best_memories(tables: Tables) -> dict[float, BestRow]:
    """The best (D_c, α_c) at each density."""
    return _optima_by_density(tables, MEMORY_SEARCHES, densities_of="memory")


def _optima_by_density(
    tables: Tables, searches: tuple[str, ...], *, densities_of: str
) -> dict[float, BestRow]:
    found = {
        density: table.best("search_cost")
        for name in searches
        for density, table in tables[name].by("density").items()
    }
    return {each: found.get(each, NO_OPTIMUM) for each in tables[densities_of].by("density")}


def best_snakes(tables: Tables) -> dict[float, BestRow]:
    return {side: table.best("mfpt") for side, table in tables["best_snake"].by("L").items()}


def share_of_random_walk(mfpt: Estimate, side: float) -> Estimate:
    return ratio(mfpt, exact(theory.persistent_walk_mfpt(int(side), 4 / 3)))


def in_scope(row: Row) -> bool:
    """The paper keeps to η ≥ 0 (its section II B 2), so a clearly clustered point is left out.

    Walkers with β = 0 always count: they are the random placement that η is measured against.
    """
    order = row["order"]
    if order.value is None or order.stderr is None or row.point.params.get("beta") == 0:
        return True
    return order.value >= -margin() * order.stderr


def scoped(table: SweepTable) -> SweepTable:
    return table.keeping(in_scope)


def scoped_optima(optima: dict[float, BestRow]) -> dict[float, BestRow]:
    return {
        key: best if best.row and in_scope(best.row) else NO_OPTIMUM for key, best in optima.items()
    }


def has_one_band(run: Row) -> bool:
    """Two bands that pass each other have much banding at times, but little polarization."""
    return run.result("banding") > MOST and run.result("polarization") > MOST


def shows_one_band(snapshot: Snapshot) -> bool:
    """As `has_one_band`, for one snapshot."""
    along_x, along_y = np.abs(np.exp(2j * np.pi / snapshot.box * snapshot.positions).mean(axis=0))
    return bool(min(abs(along_x - along_y), abs(np.exp(1j * snapshot.headings).mean())) > MOST)


def band_snapshot(table: SweepTable) -> tuple[Row, Snapshot]:
    """A snapshot with one band, if a few tries find one. A snapshot is a run of its own."""
    for run in sorted(table, key=lambda run: -np.nan_to_num(run.result("banding")))[:_TRIES]:
        if shows_one_band(snapshot := table.snapshot(run)):
            break
    return run, snapshot


def _mean_of_runs(runs: Sequence[Row], observable: str) -> Estimate:
    """The error is from the runs' scatter, and widened for fewer runs than a verdict assumes."""
    values = np.array([run.result(observable) for run in runs])
    if np.isnan(values).any():
        return UNKNOWN
    widening = max(1, -stdtrit(len(runs) - 1, CHANCE) / margin())
    return Estimate(float(values.mean()), float(widening * values.std(ddof=1) / len(runs) ** 0.5))


def banded_means(table: SweepTable, observable: str) -> dict[float, Estimate]:
    """The mean of the banded runs, for each N that has enough of them."""
    groups = {number: runs.such_that(has_one_band) for number, runs in table.by("N").items()}
    return {
        number: _mean_of_runs(runs, observable)
        for number, runs in groups.items()
        if len(runs) >= _FEWEST_RUNS
    }
