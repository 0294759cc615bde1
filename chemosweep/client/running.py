"""`run`: one sweep from its spec to its results."""

import os
import warnings

from chemosweep.client.client import Client, service_url, warn_if_refined
from chemosweep.client.results import Results, check_table_file
from chemosweep.client.specs import OwnCode, Spec, check_spec, read_spec
from chemosweep.files.outputs import PICTURE_SUFFIXES, FilePath, Outputs, check_output, refuse_same
from chemosweep.terminal.reports import headline
from chemosweep.terminal.streams import forgiving_stderr
from simcore.errors import BriefInterrupt
from simcore.plugins import Plugins, using
from sweepspec.database_names import DEFAULT_DATABASE, database_file


def run(
    spec: Spec,
    *,
    out: FilePath | None = None,
    plot: FilePath | None = None,
    workers: int | None = None,
    url: str | None = None,
    token: str | None = None,
    db: FilePath | None = None,
    ray: str | None = None,
    progress: bool = True,
    plugins: Plugins = (),
) -> Results:
    """Run a sweep to its end, computing only what is not stored, and return its results.

    - `spec`: a sweep file's path, or its content as a dict, in which lists may be arrays,
      and `model` a class or an instance of your own.
    - `out`: a .json, .csv, .parquet or .nc file for the results.
    - `plot`: a .png, .svg or .pdf file for their default plot.
      If one of the two cannot be written, the error is raised after the other has been.
    - `workers`, `url`, `token`, `db`, `ray`, `plugins`: as for `Client`.
    - `progress`: whether to show the progress, on standard error or as a notebook's output.

    An unchanged spec goes on with the sweep that it made before, and keeps a finer `stop` that it
    was given since. A sweep that fails or is cancelled still returns what it has, with a warning.

    ```python
    import chemosweep

    spec = {"model": "lattice", "params": {"L": 16}, "sweep": {"l_p": [2, 4]}}
    for point in chemosweep.run(spec, out="scan.csv"):
        print(point.coords, point.estimates["mfpt"])
    ```
    """
    code = OwnCode(plugins)
    spec = code.take_model(spec)
    code.read()
    with using(code.loaded):
        document = read_spec(spec)
        check_outputs(out, plot, db)
        if not service_url(url, db):
            check_spec(document)
    with (
        forgiving_stderr(),
        BriefInterrupt("Nothing is lost, and the same call goes on with the sweep."),
        Client(
            url, token=token, db=db, ray=ray, workers=workers, expect_work=True, plugins=code.loaded
        ) as client,
    ):
        sweep = client.submit(document, reuse=True)
        results = client.results(client.wait(sweep, progress=progress))
        write_outputs(results, out, plot, outputs := Outputs())
        if error := next(iter(outputs.failures.values()), None):
            error.add_note("\n".join(outputs.messages()))
            raise error
        ended = results.sweep
        warn_if_refined(ended, sweep.spec["stop"])
        if ended.state != "done":
            cause = f"\n{ended.error}" if ended.error else ""
            warnings.warn(f"the sweep did not finish: {headline(ended)}{cause}", stacklevel=2)
    return results


def check_outputs(out: FilePath | None, plot: FilePath | None, db: FilePath | None) -> None:
    """Refuse files that cannot be written. Read the inputs first, so that they are protected."""
    if out is not None:
        check_table_file(out)
    if plot is not None:
        check_output(plot, PICTURE_SUFFIXES, field="plot")
    if out is not None and plot is not None:
        refuse_same(plot, out, "the file for the results", field="plot")
    database = database_file(str(db or os.environ.get("CHEMOSWEEP_DB") or DEFAULT_DATABASE))
    for field, path in (("out", out), ("plot", plot)):
        if path is not None and database:
            refuse_same(path, database, "the database", field=field)


def write_outputs(
    results: Results, out: FilePath | None, plot: FilePath | None, outputs: Outputs
) -> list[FilePath]:
    """Write the table and the plot, and return the files that were written."""
    writers = [] if out is None else [(out, results.save)]
    # A sweep without a single value has failed, which is reported elsewhere.
    if plot is not None and any(point.estimates for point in results):
        writers.append((plot, results.plot))
    for path, write in writers:
        with outputs.attempt(path):
            write(path)
    return [path for path, _ in writers if not outputs.has_failed(path)]
