"""Whatever the user gives as data, as a file that the program reads."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
from collections.abc import Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from . import _frames, _rows
from ._messages import Error

BYTES_PER_PIECE = 1 << 20
DIGITS_IN_NAME = 12
QUERY = re.compile(r"\s*(select|with)\s", re.IGNORECASE)


@dataclass
class Query:
    text: str
    connection: Any
    parameters: Any = None


@dataclass
class Rows:
    names: Sequence[str]
    rows: Iterable[Sequence[Any]]


@dataclass
class File:
    path: str
    # The rest is only of a file that this package has written.
    rows: int | None = None
    reading: dict[str, str] = field(default_factory=dict)
    categorical: list[str] = field(default_factory=list)

    @property
    def is_ours(self) -> bool:
        return self.rows is not None


def given(data: Any, connection: Any, parameters: Any) -> Any:
    is_query = isinstance(data, str) and QUERY.match(data) and not os.path.exists(data)
    if connection is None and parameters is None and not is_query:
        return data
    if connection is None or not isinstance(data, str):
        raise Error("a query is a text, and comes with connection=")
    return Query(data, connection, parameters)


def located(path: str | os.PathLike[str]) -> str:
    """Absolute, so that it outlasts a change of folder, and cannot pass for an option."""
    text = os.fsdecode(path)
    return text if text.startswith("demo:") else os.path.abspath(os.path.expanduser(text))


def as_file(data: Any, stem: Path, wanted: Collection[str] | None = None, is_copied: bool = False) -> File:
    """A file of ours is `stem` with an ending. Of a frame, it has only the `wanted` columns, in any letter case."""
    if isinstance(data, (str, os.PathLike)):
        return File(located(data))
    if isinstance(data, Query):
        with contextlib.closing(data.connection.cursor()) as cursor:
            return as_file(Rows(*_rows.fetch(cursor, data.text, data.parameters)), stem)
    if isinstance(data, Rows):
        _require_distinct(data.names)
        path = stem.with_suffix(".csv")
        return File(str(path), _rows.write(data.names, data.rows, path), _rows.READING)

    library = _frames.library_of(data)
    if library is None:
        raise Error(f"data is a pandas, polars or Spark frame, a file or a query, and not {type(data).__name__}")
    names = _frames.names_of(data)
    folded = {name.lower() for name in wanted or []}
    places = [place for place, name in enumerate(names) if name.lower() in folded]
    # Where one is absent, the program can then suggest the column that was meant.
    if wanted is None or {names[place].lower() for place in places} != folded:
        places = list(range(len(names)))
    _require_distinct([names[place] for place in places])
    is_parquet = _frames.can_use_parquet(library)
    path = stem.with_suffix(".parquet" if is_parquet else ".csv")
    rows, categorical = _frames.write(data, places, path, is_copied)
    return File(str(path), rows, {} if is_parquet else _rows.READING, categorical)


def _require_distinct(names: Sequence[str]) -> None:
    if not names:
        raise Error("the data has no columns")
    if len(set(names)) < len(names):
        twice = next(name for name in names if list(names).count(name) > 1)
        raise Error(f"the data has two columns called {twice}")


def keep_beside(session: Path, file: File, new: list[Path]) -> File:
    """Moves a file of ours there, readable only by its owner. If it was not there yet, it is added to `new`.

    It is named by its contents, so it never replaces the data of an earlier session.
    """
    if not file.is_ours:
        return file
    kept = session.with_name(f"{session.name}.{_digest(file.path)[:DIGITS_IN_NAME]}{Path(file.path).suffix}")
    if not kept.exists():
        new.append(kept)
    os.chmod(file.path, 0o600)
    os.replace(file.path, kept)
    return replace(file, path=str(kept))


def _digest(path: str) -> str:
    """Of the digests of its pieces, so that every core can help."""
    with open(path, "rb") as stream, ThreadPoolExecutor(os.cpu_count()) as pool:

        def of_piece(start: int) -> bytes:
            return hashlib.sha256(os.pread(stream.fileno(), BYTES_PER_PIECE, start)).digest()

        pieces = pool.map(of_piece, range(0, os.path.getsize(path), BYTES_PER_PIECE))
        return hashlib.sha256(b"".join(pieces)).hexdigest()
