"""pandas and polars frames to the program's files, and its results back. Neither is imported unless it is in use."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from . import _rows
from ._messages import Error

LIBRARIES = ("pandas", "polars")
# The program reads a group at a time on each thread, and a small one stays in the cache.
ROWS_PER_GROUP = 32_768


def is_installed(library: str) -> bool:
    if library in sys.modules:
        return sys.modules[library] is not None
    try:
        return importlib.util.find_spec(library) is not None
    except ImportError:
        return False


def library_of(data: Any) -> str | None:
    for name in LIBRARIES:
        module = sys.modules.get(name)
        if module is not None and isinstance(data, (module.DataFrame, getattr(module, "LazyFrame", ()))):
            return name
    return None


def usual_library(preferred: str | None) -> str:
    """For a result that no frame was given for: the one that the card was built from, or that is in use."""
    in_use = [name for name in LIBRARIES if sys.modules.get(name)]
    for name in [*([preferred] if preferred else []), *in_use, *LIBRARIES]:
        if is_installed(name):
            return name
    raise Error("the result is a DataFrame, so it needs pandas or polars; `score` can write a file instead, with out=")


def can_use_parquet(library: str) -> bool:
    return library == "polars" or is_installed("pyarrow")


def of_rows(rows: list[dict[str, Any]], library: str) -> Any:
    module = importlib.import_module(library)
    if library == "pandas":
        return module.DataFrame(rows)
    return module.DataFrame(rows, infer_schema_length=None, strict=False)


def read_scores(path: Path, library: str, texts: set[str]) -> Any:
    module = importlib.import_module(library)
    if path.suffix == ".csv":
        return module.DataFrame(_rows.read_scores(path, texts))
    with path.open("rb") as file:
        return module.read_parquet(file)


def names_of(frame: Any) -> list[str]:
    names = frame.collect_schema().names() if hasattr(type(frame), "collect_schema") else frame.columns
    return [str(name) for name in names]


def write(frame: Any, places: Sequence[int], path: Path, is_copied: bool) -> tuple[int, list[str]]:
    """Writes the columns at these places. Returns the number of rows, and the names of the categorical columns.

    `is_copied` says that the program hands columns on as they are. Otherwise NaN is as good as a null, and quicker.
    """
    all_names = names_of(frame)
    names = [all_names[place] for place in places]
    if library_of(frame) == "polars":
        return _write_polars(frame, names, path)

    columns = [frame.iloc[:, place] for place in places]
    if path.suffix == ".csv":
        _rows.write(names, zip(*map(_python_values, columns)), path)
    else:
        import pyarrow as pa
        import pyarrow.parquet as pq

        arrays = [_arrow_values(column, is_copied) for column in columns]
        fields = [pa.field(name, array.type, _is_nullable(array) or is_copied) for name, array in zip(names, arrays)]
        table = pa.table(arrays, schema=pa.schema(fields))
        texts = [field.name for field in table.schema if not pa.types.is_primitive(field.type)]
        # The file is read at once, so packing it would only take time.
        pq.write_table(table, path, ROWS_PER_GROUP, compression="none", use_dictionary=texts, write_statistics=False)
    return len(frame), [name for name, column in zip(names, columns) if column.dtype.name == "category"]


def _write_polars(frame: Any, names: list[str], path: Path) -> tuple[int, list[str]]:
    import polars as pl

    # polars would take a name such as ^a$ for a pattern.
    frame = frame.lazy().select(pl.nth([names_of(frame).index(name) for name in names])).collect()
    with path.open("wb") as file:
        frame.write_parquet(file, compression="uncompressed", statistics=False, row_group_size=ROWS_PER_GROUP)
    return frame.height, [name for name, kind in frame.schema.items() if kind in (pl.Categorical, pl.Enum)]


def _plain(column: Any) -> Any:
    """Of a type that a file can hold."""
    import pandas as pd

    kind = column.dtype
    if isinstance(kind, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if isinstance(kind, pd.SparseDtype):
        return column.sparse.to_dense()
    has_intervals = isinstance(kind, pd.CategoricalDtype) and isinstance(kind.categories, pd.IntervalIndex)
    return _as_text(column) if has_intervals or isinstance(kind, pd.IntervalDtype) else column


def _as_text(column: Any) -> Any:
    return column.astype(object).map(str).astype(object).where(column.notna(), None)


def _is_nullable(array: Any) -> bool:
    import pyarrow as pa

    is_number = pa.types.is_integer(array.type) or pa.types.is_floating(array.type)
    return not is_number or array.null_count > 0


def _arrow_values(column: Any, is_copied: bool) -> Any:
    import pyarrow as pa

    if column.dtype.name == "float64" and not is_copied:
        return pa.array(column.to_numpy())
    try:
        return pa.array(_plain(column), from_pandas=True)
    except (pa.ArrowException, OverflowError):
        # Such as numbers among words. The program decides what they are, as in a CSV file.
        return pa.array(_as_text(column), pa.string())


def _python_values(column: Any) -> Iterator[Any]:
    column = _plain(column)
    # As Python's own, a 4-byte float would get digits that it never had.
    values = column.to_numpy("float32", na_value=float("nan")) if column.dtype.name.lower() == "float32" else column
    return (None if is_missing else value for value, is_missing in zip(values, column.isna()))
