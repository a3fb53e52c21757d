"""Rows of Python's own values as CSV, for where no library is there to write Parquet."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from ._messages import Error

# What the program would otherwise guess.
READING = {"delimiter": "comma", "header": "1", "encoding": "utf-8", "quotes": "span"}
ROWS_PER_FETCH = 10_000
# The program puts an apostrophe before these, so that a spreadsheet takes them for text.
FORMULA_STARTS = ("'=", "'+", "'-", "'@", "'\t", "'\r")


def _cell(value: Any) -> Any:
    """A duration is a number of days, and a time of day one of seconds, as the program reads Parquet."""
    if value is None or type(value) in (int, str):
        return value
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, timedelta):
        days, rest = divmod(abs(value), timedelta(1))
        return math.copysign(days + rest / timedelta(1), value.total_seconds())
    if isinstance(value, time):
        return 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6
    if isinstance(value, (bytes, memoryview)):
        return value.hex()
    return str(value)


def write(names: Sequence[str], rows: Iterable[Sequence[Any]], path: Path) -> int:
    """Returns the number of rows."""
    count = 0
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(names)
        for row in rows:
            writer.writerow(map(_cell, row))
            count += 1
    return count


def fetch(cursor: Any, query: str, parameters: Any) -> tuple[list[str], Iterator[Sequence[Any]]]:
    """The names and the rows of a query. The parameters go to the driver, and never into the text."""
    cursor.execute(*([query] if parameters is None else [query, parameters]))
    # A cursor on PostgreSQL's server has no description before its first rows.
    first = cursor.fetchmany(ROWS_PER_FETCH) if cursor.description or getattr(cursor, "name", None) else None
    if first is None:
        raise Error("the query gives no table")
    names = [str(column[0]) for column in cursor.description]

    def rows() -> Iterator[Sequence[Any]]:
        batch = first
        while batch:
            yield from (list(row.values()) if isinstance(row, dict) else row for row in batch)
            batch = cursor.fetchmany(ROWS_PER_FETCH)

    return names, rows()


def read_scores(path: Path, texts: set[str]) -> dict[str, list[Any]]:
    """The columns that `score` wrote. Those that are not among the `texts` are numbers if all their cells are."""
    with path.open(encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file)
    columns: dict[str, list[Any]] = {}
    for place, name in enumerate(names):
        cells = [row[place] for row in rows]
        columns[name] = [(cell[1:] if cell.startswith(FORMULA_STARTS) else cell) or None for cell in cells]
        if name not in texts:
            try:
                columns[name] = [float(cell or "nan") for cell in cells]
            except ValueError:
                continue
    return columns
