"""Exports read back as `Results`."""

import csv
import json
from datetime import UTC, datetime
from pathlib import Path

from chemosweep.client.results import Results
from chemosweep.errors import InputError
from chemosweep.files import FilePath
from chemosweep.loading.earlier import brought_up_to_date
from chemosweep.loading.readers import READERS
from chemosweep.loading.rebuilding import rebuilt
from sweepspec.replies import ResultsPage
from sweepspec.reply_base import Json


def load(path: FilePath) -> Results:
    """Read a .json, .csv, .parquet or .nc export, also one of an earlier release.

    It needs no database and no model. A CSV file holds no spec, so the axes are worked out from
    its columns.

    ```python
    import chemosweep

    sweep = {"model": "lattice", "params": {"L": 12}, "sweep": {"beta": [0, 10]}}
    chemosweep.run(sweep).save("scan.json")
    chemosweep.load("scan.json").plot("scan.png")
    ```
    """
    file, suffixes = Path(path).expanduser(), (".json", *READERS)
    if file.suffix.lower() not in suffixes:
        raise InputError(f"must end in one of {', '.join(suffixes)}, got {str(path)!r}", "path")
    try:
        page = ResultsPage.from_json(brought_up_to_date(_read(file)))
    except FileNotFoundError:
        raise InputError(f"there is no file {str(path)!r}", "path") from None
    except (LookupError, TypeError, ValueError, OSError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        problem = f"cannot read {str(path)!r} as an export of chemosweep: {cause}"
        raise InputError(problem, "path") from None
    return Results(sweep=page.sweep, points=page.points)


def _read(file: Path) -> Json:
    """As the results route gives it."""
    if file.suffix.lower() in READERS:
        written = datetime.fromtimestamp(file.stat().st_mtime, UTC)
        return rebuilt(READERS[file.suffix.lower()](file), file.name, written)
    page: Json = json.loads(file.read_bytes())
    if page["next"] is not None:
        raise ValueError("it holds only one page of the points; download it with ?format=json")
    return page
