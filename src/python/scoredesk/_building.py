"""Builds a card."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _data, _frames, _program, _spark
from ._card import Card, Scratch
from ._links import Link, links_in
from ._messages import Error
from ._options import commands, many, options, text, word

# This never changes, so that a script gives the card that it gave.
EDITION = 3


def build(
    data: Any,
    *,
    target: str | None = None,
    bad: Any = None,
    out: str | os.PathLike[str] | None = None,
    do: str | Iterable[str] = (),
    edition: int = EDITION,
    date: str | None = None,
    links: Mapping[str, Any] | None = None,
    connection: Any = None,
    parameters: Any = None,
    rows: int = 100_000,
    **more: Any,
) -> Card:
    """Builds a card, and saves its session as `out`, or else in a temporary folder.

    `data` is a pandas, polars or Spark frame, a file, or a query on a DB-API `connection`. Data that is no file is
    kept beside the session. Of a Spark frame that is a sample, with about `rows` rows of each outcome.

    `bad` is the target's value that means bad, or a list of them. `date` is the column of application dates, and
    `links` has a frame, a file or a `Link` by name. `do` has further commands. Any other option of `scoredesk build`
    is a keyword, as in `ignore=["id"]`, `min_iv=0.05` or `set={"max-bins": 5}`. `rejects` may be a frame.
    """
    scratch = Scratch() if out is None else None
    session = scratch.session if scratch else Path(_data.located(out or ""))
    data = _data.given(data, connection, parameters)
    linked = links_in(links)
    library = _frames.library_of(data)

    new: list[Path] = []
    try:
        # In the session's own folder, a file is moved to its place and not copied.
        with _folder_in(session.parent) as name:

            def kept(table: Any) -> _data.File:
                return _data.keep_beside(session, _data.as_file(table, Path(name, "data")), new)

            drawn = None
            if _spark.is_frame(data):
                drawn = _spark.Sample(data, target, more.get("weight"), rows, int(more.get("seed", 1)))
                more = {**more, **drawn.options(many(more.get("ignore")))}
            file = kept(drawn.rows(drawn.frame) if drawn else data)

            first = [f"date {word(date)}"] if date is not None else []
            for link_name, link in linked.items():
                first.append(_link_command(link_name, link, kept(_rows_of(link, drawn))))
            if "rejects" in more and more["rejects"] is not None:
                more["rejects"] = kept(more["rejects"]).path

        retyped = [f"{column}=categorical" for column in file.categorical]
        arguments = ["build", file.path, *options(retype=retyped, **{**file.reading, "out": session})]
        arguments += options(edition=edition, target=target, bad=bad, **more)
        _program.run([*arguments, *options(do=first + commands(do))], {file.path: "the data"} if file.is_ours else {})
    except BaseException:
        for path in new:
            path.unlink(missing_ok=True)
        raise
    return Card(session, scratch, library)


def _folder_in(parent: Path) -> tempfile.TemporaryDirectory[str]:
    try:
        return tempfile.TemporaryDirectory(prefix=".scoredesk-", dir=parent)
    except OSError as error:
        raise Error(f"cannot write in {parent}: {error.strerror}") from error


def _rows_of(link: Link, drawn: _spark.Sample | None) -> Any:
    if not _spark.is_frame(link.data):
        return link.data
    if drawn is None or link.on is None:
        raise Error("a Spark frame is linked only to a Spark frame, and needs its key: Link(frame, on=...)")
    return drawn.rows(drawn.linked(link.data, link.on, link.their_key or link.on))


def _link_command(name: str, link: Link, file: _data.File) -> str:
    words = ["link", word(name), word(file.path)]
    if link.on is not None:
        words += ["on", word(link.on), word(link.their_key or link.on)]
    if link.dated is not None:
        words += ["dated", word(link.dated)]
    if link.same_day:
        words.append("same-day")
    if link.known_ahead:
        words += ["known-ahead", *map(word, many(link.known_ahead))]
    words += [f"read {option} {text(value)}" for option, value in file.reading.items()]
    words += [f"retype {word(column)} categorical" for column in file.categorical]
    return " ".join(words)
