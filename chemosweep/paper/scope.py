"""Where the paper says that its claims apply."""

from chemosweep.paper.table import NO_OPTIMUM, BestRow, Row, SweepTable
from chemosweep.paper.verdicts import reach

# The paper calls trails with this decay rate short-lived (its figures 1 and 7).
SHORT_LIVED = 0.1


def in_scope(row: Row) -> bool:
    """The paper keeps to η ≥ 0 (its section II B 2), so a clearly clustered point is left out.

    Walkers with β = 0 always count: they are the random placement that η is measured against.
    """
    order = row["order"]
    if order.value is None or order.stderr is None or row.point.params.get("beta") == 0:
        return True
    return order.value >= -reach() * order.stderr


def scoped(table: SweepTable) -> SweepTable:
    return table.keeping(in_scope)


def scoped_optima(optima: dict[float, BestRow]) -> dict[float, BestRow]:
    return {
        key: best if best.row and in_scope(best.row) else NO_OPTIMUM for key, best in optima.items()
    }
