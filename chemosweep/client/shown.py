"""Plain lists and dicts from the client, which a notebook shows as a table or a picture."""

from typing import TYPE_CHECKING, Any

import numpy as np

from chemosweep.client.results import MOST_ROWS
from chemosweep.files import FilePath
from chemosweep.terminal.reports import sweeps_table
from chemosweep.terminal.tables import Report
from chemosweep.terminal.text import counted
from simcore import Snapshot
from sweepspec.replies import Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Sweeps(list[Sweep]):
    def _repr_html_(self) -> str:
        more = f"... and {counted(len(self) - MOST_ROWS, 'more sweep')}" * (len(self) > MOST_ROWS)
        return Report(table=sweeps_table(self[:MOST_ROWS]), more=more).html()


class SnapshotReply(dict[str, Any]):
    on_lattice: bool | None = None

    def plot(self, path: FilePath | None = None, *, ax: "Axes | None" = None) -> Any:
        """As `Snapshot.plot`."""
        arrays = {
            name: np.array(self[name])
            for name in ("positions", "headings", "field", "solid")
            if self.get(name) is not None
        }
        paths = np.array(self["paths"], float)
        state = Snapshot(
            time=0,
            box=self["box"],
            # The reply has a path for each searcher, and a snapshot the positions at each time.
            paths=paths.swapaxes(0, 1) if paths.size else np.zeros((0, 0, 2)),
            field_name=self["field_name"],
            on_lattice=self.on_lattice,
            **arrays,
        )
        return state.plot(path, ax=ax)

    def _repr_png_(self) -> Any:
        return self.plot()._repr_png_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"<a snapshot with the keys {', '.join(self)}>")
