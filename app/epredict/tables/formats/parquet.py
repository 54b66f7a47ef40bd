"""Parquet."""

import io

import polars as pl

from epredict.errors import Notice
from epredict.phrases import listed
from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.options import Limits
from epredict.tables.parsing.raw_columns import POLARS_FAILURES

_FIRST_BATCH = 1024
_LARGEST_BATCH = 2**18


def read_parquet(data: bytes, limits: Limits) -> Grid:
    try:
        return _read(pl.scan_parquet(io.BytesIO(data)), limits)
    except POLARS_FAILURES as error:
        raise unreadable("is Parquet that is damaged or cut short") from error


def _read(source: pl.LazyFrame, limits: Limits) -> Grid:
    schema = source.collect_schema()
    limits.check_columns(len(schema))
    row_count = source.select(pl.len()).collect().item()
    limits.check_shape(row_count, len(schema))
    flat = {name: at for at, (name, dtype) in enumerate(schema.items()) if not dtype.is_nested()}
    grid = Grid(list(flat), [], {"format": "parquet"})
    if flat and row_count:
        frame = _collect(source.select(pl.nth(list(flat.values()))), row_count, limits)
        grid.columns = [plain_cells(cells) for cells in frame.get_columns()]
    if nested := [name for name in schema if name not in flat]:
        detail = f"The nested columns {listed(nested)} are left out. Flatten them to use them."
        grid.warnings.append(Notice(code="nested_values", detail=detail))
    return grid


def _collect(source: pl.LazyFrame, row_count: int, limits: Limits) -> pl.DataFrame:
    """In growing batches, so that text which compressed very well is caught early."""
    batches = []
    offset, length, size = 0, _FIRST_BATCH, 0
    while offset < row_count:
        batches.append(source.slice(offset, length).collect())
        size += sum(map(_text_size, batches[-1].get_columns()))
        limits.check_bytes(size, "Decompressed, the file")
        offset, length = offset + length, min(4 * length, _LARGEST_BATCH)
    return pl.concat(batches)


def _text_size(cells: pl.Series) -> int:
    if cells.dtype not in (pl.String, pl.Binary, pl.Categorical, pl.Enum):
        return 0
    binary = cells if cells.dtype == pl.Binary else cells.cast(pl.String).cast(pl.Binary)
    return int(binary.bin.size().cast(pl.Int64).sum())


def plain_cells(cells: pl.Series) -> pl.Series:
    dtype = cells.dtype
    if dtype.is_float():
        # Through text, so that a float32 of 0.1 is the 0.1 that a client would send.
        exact = cells if dtype == pl.Float64 else cells.cast(pl.String).cast(pl.Float64)
        return exact.fill_nan(None)
    if dtype.is_integer():
        whole = cells.cast(pl.Int64, strict=False)
        return whole if whole.null_count() == cells.null_count() else cells.cast(pl.String)
    if isinstance(dtype, pl.Decimal):
        return cells.cast(pl.String).cast(pl.Float64) if dtype.scale else cells.cast(pl.String)
    if isinstance(dtype, pl.Datetime):
        in_utc = cells.to_physical().cast(pl.Datetime(dtype.time_unit))
        return in_utc.dt.cast_time_unit("us").cast(pl.String)
    if isinstance(dtype, pl.Duration):
        return cells.dt.total_seconds(fractional=True)
    if dtype == pl.Binary:
        return _decoded(cells)
    return cells.cast(pl.String)


def _decoded(cells: pl.Series) -> pl.Series:
    """Older writers store text as plain bytes."""
    try:
        return cells.cast(pl.String)
    except pl.exceptions.PolarsError:
        return cells.bin.encode("hex")
