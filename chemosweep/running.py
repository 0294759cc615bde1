"""`run`: one sweep from its spec to its results."""

import warnings

from chemosweep.client.results import Results, check_table_file
from chemosweep.client.routes import Client, service_url
from chemosweep.client.specs import Spec, check_spec, read_spec
from chemosweep.files import PICTURE_SUFFIXES, FilePath, check_output
from chemosweep.tables import headline


def run(
    spec: Spec,
    *,
    out: FilePath | None = None,
    plot: FilePath | None = None,
    workers: int | None = None,
    url: str | None = None,
    token: str | None = None,
    db: str | None = None,
    ray: str | None = None,
    progress: bool = True,
) -> Results:
    """Run a sweep, given as a dict or a file, to its end, computing only what is not stored.

    `out` and `plot` name files for the results and their plot. The other options are those of
    `Client`. A sweep that fails or is cancelled still returns what it has, with a warning.
    """
    check_outputs(out, plot)
    document = read_spec(spec)
    if not service_url(url, db):
        check_spec(document)
    with Client(url, token=token, db=db, ray=ray, workers=workers) as client:
        results = client.results(client.wait(client.submit(document), progress=progress))
    write_outputs(results, out, plot)
    if results.sweep.state != "done":
        warnings.warn(f"the sweep did not finish: {headline(results.sweep)}", stacklevel=2)
    return results


def check_outputs(out: FilePath | None, plot: FilePath | None) -> None:
    if out is not None:
        check_table_file(out)
    if plot is not None:
        check_output(plot, PICTURE_SUFFIXES, field="plot")


def write_outputs(results: Results, out: FilePath | None, plot: FilePath | None) -> list[FilePath]:
    written = []
    if out is not None:
        results.save(out)
        written.append(out)
    # A sweep without a single value has failed, and says so itself.
    if plot is not None and any(point.estimates for point in results):
        results.plot(plot)
        written.append(plot)
    return written
