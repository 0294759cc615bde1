"""One writer for each file format. All but netCDF hold only a batch of points at a time."""

import calendar
import csv
import io
import json
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from simcore.errors import unknown
from sweepspec.exports.columns import need, provenance, tabulate
from sweepspec.exports.dataset import to_xarray
from sweepspec.replies import PointResult, ResultsPage, Sweep
from sweepspec.reply_base import json_pieces

_MONTHS = "|".join([*calendar.month_name[1:], *calendar.month_abbr[1:]])
# What a spreadsheet or pandas would take for a formula, a number, a date, a truth value or a gap.
_NOT_TEXT = re.compile(
    rf"[\W\d]|(?:true|false|n/?a|nan|null|none|inf|infinity)$|(?:{_MONTHS})[-\s./]*\d[\W\d]*$",
    re.IGNORECASE,
)
# Where the list separator is a semicolon or a tab, one of those starts a new cell.
_INNER_FORMULA = re.compile(r"""(?<=[;\t\r\n])(?='*[ "]*[-=+@])""")
_MARKS = re.compile(f"^'|{_INNER_FORMULA.pattern}'")
_BLOCK_BYTES = 1 << 20
NETCDF_SLASH = "%2F"


def write_json(sweep: Sweep, points: Iterable[PointResult]) -> Iterator[bytes]:
    page = ResultsPage(sweep=sweep, points=(), next=None)
    yield from map(str.encode, json_pieces(page, points))
    yield b"\n"


@lru_cache(maxsize=256)
def _as_text(cell: str | None) -> str | None:
    """A leading apostrophe is how spreadsheets mark text.

    >>> [_as_text(name) for name in ("scan 2", "=1+1", "010", "March 3")]
    ['scan 2', "'=1+1", "'010", "'March 3"]
    """
    if not cell:
        return None
    return ("'" if _NOT_TEXT.match(cell) else "") + _INNER_FORMULA.sub("'", cell)


def from_text(cell: str) -> str:
    """A cell's text without the marks that `_as_text` has added."""
    return _MARKS.sub("", cell)


def _csv_lines(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(errors="backslashreplace")


def write_csv(sweep: Sweep, points: Iterable[PointResult]) -> Iterator[bytes]:
    columns, batched = tabulate(sweep, points)
    yield _csv_lines([[column.name for column in columns]])
    for batch in batched:
        cells = [
            map(_as_text, column.cells(batch))
            if column.kind == "string"
            else map(column.read, batch)
            for column in columns
        ]
        yield _csv_lines(zip(*cells, strict=True))


def write_parquet(sweep: Sweep, points: Iterable[PointResult]) -> Iterator[bytes]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    columns, batched = tabulate(sweep, points)
    # Under this key, pandas.read_parquet puts the provenance into the frame's `attrs`.
    metadata = {"PANDAS_ATTRS": json.dumps(provenance(sweep))}
    schema = pa.schema([(column.name, column.kind) for column in columns], metadata=metadata)
    sink = io.BytesIO()
    with pq.ParquetWriter(sink, schema, compression="zstd") as writer:
        for batch in batched:
            cells = [column.cells(batch) for column in columns]
            writer.write_table(pa.table(cells, schema=schema))
            # Arrow counts its own offsets, so the bytes written so far can be let go.
            yield sink.getvalue()
            sink.seek(0)
            sink.truncate()
    yield sink.getvalue()


def write_netcdf(sweep: Sweep, points: Iterable[PointResult]) -> Iterator[bytes]:
    dataset = to_xarray(sweep, points)
    # A stored sweep, an installed model or a fit may have a slash in a name.
    slashed = [name for name in {*dataset.variables, *dataset.dims} if "/" in name]
    dataset = dataset.rename({name: name.replace("/", NETCDF_SLASH) for name in slashed})
    with tempfile.TemporaryDirectory(prefix="chemosweep-") as folder:
        path = Path(folder, "results.nc")
        dataset.to_netcdf(path, engine="h5netcdf")
        del dataset
        with path.open("rb") as file:
            yield from iter(partial(file.read, _BLOCK_BYTES), b"")


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    write: Callable[[Sweep, Iterable[PointResult]], Iterator[bytes]]
    libraries: tuple[str, ...] = ()


FORMATS = {
    "json": Format(".json", "application/json", write_json),
    "csv": Format(".csv", "text/csv", write_csv),
    "parquet": Format(".parquet", "application/vnd.apache.parquet", write_parquet, ("pyarrow",)),
    "netcdf": Format(".nc", "application/x-netcdf", write_netcdf, ("xarray", "h5netcdf", "h5py")),
}


def require(format: str) -> None:
    """Raise unless this installation can write the format."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS, field="format")
    need(*FORMATS[format].libraries, purpose=f"The {format} format")


def export(format: str, sweep: Sweep, points: Iterable[PointResult]) -> Iterator[bytes]:
    """A file's bytes, in pieces. A missing library is reported before the first is asked for."""
    require(format)
    return FORMATS[format].write(sweep, points)
