"""Parquet."""

import io
from contextlib import suppress

import orjson
import polars as pl

from epredict.errors import Notice
from epredict.message_format import listed
from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.formats.periods import period_starts
from epredict.tables.options import Limits
from epredict.tables.parsing.raw_columns import POLARS_FAILURES

_FIRST_BATCH = 1024
_LARGEST_BATCH = 2**18


def read_parquet(data: bytes, limits: Limits) -> Grid:
    try:
        return _read(pl.scan_parquet(io.BytesIO(data)), _pandas_categoricals(data), limits)
    except POLARS_FAILURES as error:
        raise unreadable("is Parquet that is damaged or cut short") from error


def _pandas_categoricals(data: bytes) -> list[str]:
    """Parquet's own types keep only the categoricals of text. pandas notes the others."""
    with suppress(KeyError, TypeError, ValueError):
        columns = orjson.loads(pl.read_parquet_metadata(io.BytesIO(data))["pandas"])["columns"]
        return [each["field_name"] for each in columns if each["pandas_type"] == "categorical"]
    return []


def _read(source: pl.LazyFrame, categoricals: list[str], limits: Limits) -> Grid:
    schema = source.collect_schema()
    limits.check_columns(len(schema))
    row_count = source.select(pl.len()).collect().item()
    limits.check_shape(row_count, len(schema))
    flat = {name: at for at, (name, dtype) in enumerate(schema.items()) if not _is_nested(dtype)}
    grid, unknown = Grid(list(flat), [], {"format": "parquet"}), []
    if flat and row_count:
        frame = _collect(source.select(pl.nth(list(flat.values()))), row_count, limits)
        for cells in frame.get_columns():
            if (plain := _without_extension(cells)) is None:
                unknown.append(cells.name)
                continue
            if cells.name in categoricals or cells.dtype in (pl.Categorical, pl.Enum):
                grid.categories.append(len(grid.columns))
            grid.columns.append(plain_cells(plain))
    if unknown:
        grid.header = [name for name in flat if name not in unknown]
        detail = f"The periods in {listed(unknown)} are left out. Save them as dates to use them."
        grid.warnings.append(Notice(code="unknown_periods", detail=detail))
    if nested := [name for name in schema if name not in flat]:
        detail = f"The nested columns {listed(nested)} are left out. Flatten them to use them."
        grid.warnings.append(Notice(code="nested_values", detail=detail))
    return grid


def _is_nested(dtype: pl.DataType) -> bool:
    return (dtype.ext_storage() if isinstance(dtype, pl.BaseExtension) else dtype).is_nested()


def _without_extension(cells: pl.Series) -> pl.Series | None:
    """Any type that a library adds to Parquet is read as it is stored, but for periods."""
    if not isinstance(dtype := cells.dtype, pl.BaseExtension):
        return cells
    if dtype.ext_name() == "pandas.period":
        return period_starts(cells.ext.storage(), dtype.ext_metadata() or "")
    return cells.ext.storage()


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
    if isinstance(cells.dtype, pl.BaseExtension):
        cells = cells.ext.storage()
    if cells.dtype not in (pl.String, pl.Binary, pl.Categorical, pl.Enum):
        return 0
    binary = cells if cells.dtype == pl.Binary else cells.cast(pl.String).cast(pl.Binary)
    return int(binary.bin.size().cast(pl.Int64).sum())


def plain_cells(cells: pl.Series) -> pl.Series:
    dtype = cells.dtype
    if dtype.is_float():
        return cells.fill_nan(None)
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
