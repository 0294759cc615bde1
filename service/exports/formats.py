"""The file formats by name, and the names of downloads."""

import re
import unicodedata
import urllib.parse
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from service.exports import writers
from service.exports.extras import need
from service.exports.table import Record
from simcore.errors import unknown

_LONGEST_STEM = 50


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    write: Callable[[Record, Iterable[Record]], Iterator[bytes]]
    libraries: tuple[str, ...] = ()


FORMATS = {
    "json": Format(".json", "application/json", writers.write_json),
    "csv": Format(".csv", "text/csv", writers.write_csv),
    "parquet": Format(
        ".parquet", "application/vnd.apache.parquet", writers.write_parquet, ("pyarrow",)
    ),
    "netcdf": Format(
        ".nc", "application/x-netcdf", writers.write_netcdf, ("xarray", "h5netcdf", "h5py")
    ),
}


def require(format: str) -> None:
    """Raise unless this installation can write the format."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS, field="format")
    need(*FORMATS[format].libraries, purpose=f"The {format} format")


def export(format: str, sweep: Record, points: Iterable[Record]) -> Iterator[bytes]:
    """A file's bytes, in pieces. A missing library is reported before the first is asked for."""
    require(format)
    return FORMATS[format].write(sweep, points)


def content_disposition(sweep: Record, format: str) -> str:
    """The header that names a download after its sweep. Nothing in it can act as a path.

    >>> content_disposition({"id": "7f", "name": "../β scan"}, "csv")
    'attachment; filename="scan.csv"; filename*=UTF-8\\'\\'%CE%B2-scan.csv'
    """
    name = unicodedata.normalize("NFC", sweep["name"])

    def file_name(flags: int) -> str:
        words = re.findall(r"\w+(?:\.\d+)*", name, flags)
        stem = "-".join(words)[:_LONGEST_STEM].rstrip("-.") or f"sweep-{sweep['id']}"
        return urllib.parse.quote(stem + FORMATS[format].suffix)

    ascii_name, full_name = file_name(re.ASCII), file_name(re.UNICODE)
    header = f'attachment; filename="{ascii_name}"'
    return header if full_name == ascii_name else f"{header}; filename*=UTF-8''{full_name}"
