"""The file formats by name."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from simcore.errors import unknown
from sweepspec.exports import writers
from sweepspec.exports.extras import need
from sweepspec.replies import PointResult, Sweep


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    write: Callable[[Sweep, Iterable[PointResult]], Iterator[bytes]]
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


def export(format: str, sweep: Sweep, points: Iterable[PointResult]) -> Iterator[bytes]:
    """A file's bytes, in pieces. A missing library is reported before the first is asked for."""
    require(format)
    return FORMATS[format].write(sweep, points)
