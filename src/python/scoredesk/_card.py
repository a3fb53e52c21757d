"""A session file, and what can be done with its card."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _data, _frames, _program, _spark
from ._links import tables_in
from ._messages import Error
from ._monitoring import Monitoring
from ._options import commands, many, options, text

TEXT_RESULTS = {"decision", "rule", "grade"}


class Scratch:
    """A temporary folder for a session that has no name. It goes with the last card that uses it."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="scoredesk-"))
        self.session = self.folder / "card.json"
        weakref.finalize(self, _remove, self.folder, os.getpid())


def _remove(folder: Path, owner: int) -> None:
    """A forked worker must leave it to its parent."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def open(path: str | os.PathLike[str]) -> Card:
    """Opens a session, or an exported JSON card."""
    card = Card(Path(_data.located(path)))
    # The program says what is wrong with the file, if anything is.
    _program.run(["export", str(card.path), "--format=script"])
    return card


class Card:
    """A scorecard in its session file, from `build` or `open`.

    Each call reads the file, so it sees what the workbench has saved there since.
    """

    __module__ = "scoredesk"

    def __init__(self, path: Path, scratch: Scratch | None = None, library: str | None = None) -> None:
        self.path = path
        self._scratch = scratch
        self._library = library

    @property
    def definition(self) -> dict[str, Any]:
        """The card as the session file has it."""
        card: dict[str, Any] | None = json.loads(self.path.read_bytes())["card"]
        if card is None:
            raise Error(f"the decisions in {self.path} give no card yet")
        return card

    @property
    def variables(self) -> list[str]:
        return [variable["name"] for variable in self.definition["variables"]]

    def run(self, *lines: str | Iterable[str], **more: Any) -> Card:
        """Applies and saves more commands: all, or none if one fails. Keywords are options of `scoredesk run`."""
        _program.run(["run", str(self.path), *options(**more, do=[line for each in lines for line in commands(each)])])
        return self

    def save(self, path: str | os.PathLike[str]) -> Card:
        """Writes the session there, with any data in its temporary folder. Later changes go to the new file."""
        target = Path(_data.located(path))
        _program.run(["run", str(self.path), *options(out=target)])
        for kept in self._scratch.folder.glob(f"{self.path.name}.*.*") if self._scratch else []:
            # The session looks for a file that has gone beside itself.
            shutil.move(str(kept), target.with_name(kept.name))
        self.path = target
        self._scratch = None
        return self

    def score(
        self,
        data: Any,
        *,
        reasons: int = 0,
        points: bool = False,
        woe: bool = False,
        keep: str | Iterable[str] | None = None,
        links: Mapping[str, Any] | None = None,
        out: str | os.PathLike[str] | None = None,
        connection: Any = None,
        parameters: Any = None,
        **reading: Any,
    ) -> Any:
        """The score, the PD, and any decision, offers and grade of each row.

        A frame gives the same kind of frame, with its index and in its order. A Spark frame keeps all its columns,
        and another only those of `keep`. With `out`, the result goes to that file, and None is returned.
        `links` has that day's frame or file for each link. Further keywords say how a file is read.
        """
        card = self.definition
        links = tables_in(links)
        if _spark.is_frame(data):
            if woe or out is not None or keep is not None:
                raise Error("woe, keep and out are not for a Spark frame; select from the result, or write it")
            return _spark.score(self.export, card, data, links, reasons, points)

        library = _frames.library_of(data)
        kept = [text(name) for name in many(keep)]
        with tempfile.TemporaryDirectory(prefix="scoredesk-") as name:
            data = _data.given(data, connection, parameters)
            columns = None if "*" in kept else _columns_read(card, links) + kept
            file = _data.as_file(data, Path(name, "data"), columns, is_copied=bool(kept))
            arguments, names = self._on_new_data("score", file, links, Path(name), reading)
            arguments += options(reasons=reasons, points=points, woe=woe, keep=kept)
            if out is not None:
                _program.run([*arguments, *options(out=_data.located(out))], names)
                return None
            wanted = library or _frames.usual_library(self._library)
            result = Path(name, "scores.parquet" if _frames.can_use_parquet(wanted) else "scores.csv")
            _program.run([*arguments, *options(out=result)], names)
            texts = {*TEXT_RESULTS, *(f"reason_{place + 1}" for place in range(reasons))}
            scores = _frames.read_scores(result, wanted, texts)

        if file.is_ours and len(scores) != file.rows:
            raise Error(f"{file.rows} rows gave {len(scores)} scores, so they cannot be matched")
        if library == "pandas":
            scores.index = data.index
        return scores.lazy() if library == "polars" and type(data).__name__ == "LazyFrame" else scores

    def monitor(
        self,
        data: Any,
        *,
        by: str | None = None,
        links: Mapping[str, Any] | None = None,
        connection: Any = None,
        parameters: Any = None,
        **more: Any,
    ) -> Monitoring:
        """Compares new data with development. Keywords are options of `scoredesk monitor`, such as `report=`."""
        links = tables_in(links)
        if _spark.is_frame(data):
            counted = {name: more.pop(name) for name in _spark.COUNTED_BY if name in more}
            data = _spark.counts(self.export, self.definition, data, links, {**counted, "by": by})
            by, links = None, {}
        with tempfile.TemporaryDirectory(prefix="scoredesk-") as name:
            file = _data.as_file(_data.given(data, connection, parameters), Path(name, "data"))
            arguments, names = self._on_new_data("monitor", file, links, Path(name), more)
            return Monitoring.of(json.loads(_program.run([*arguments, *options(by=by, json=True)], names)))

    def _on_new_data(
        self, command: str, file: _data.File, links: Mapping[str, Any], folder: Path, more: Mapping[str, Any]
    ) -> tuple[list[str], dict[str, str]]:
        """The arguments, and what messages call the files of ours."""
        arguments = [command, str(self.path), file.path, *options(**{**file.reading, **more})]
        names = {file.path: "the data"} if file.is_ours else {}
        for number, (name, table) in enumerate(links.items()):
            linked = _data.as_file(table, folder / f"link-{number}")
            arguments += options(link={name: linked.path})
            names.update({linked.path: "its table"} if linked.is_ours else {})
        return arguments, names

    def show(self, view: str, *arguments: Any, **more: Any) -> dict[str, Any]:
        """Each pane of a view of the workbench, as a DataFrame. `do=` tries commands without saving them.

        A chart has a row for each point. A pandas frame has the pane's title and notes in its `attrs`.
        """
        printed = _program.run(["show", *options(json=True, **more), "--", str(self.path), view, *map(text, arguments)])
        library = _frames.usual_library(self._library)
        frames = {}
        for key, pane in json.loads(printed).items():
            frames[key] = _frames.of_rows(pane["rows"] if "rows" in pane else _points_of(pane), library)
            if library == "pandas":
                frames[key].attrs.update(title=pane["title"], notes=pane["notes"])
        return frames

    def export(self, format: str, out: str | os.PathLike[str] | None = None, **more: Any) -> Any:
        """The card as code, or the report: as text, as bytes for xlsx, or in the file `out`.

        Keywords are options of `scoredesk export`. `links` names the table of each link.
        """
        more["link"] = more.pop("links", None)
        place = None if out is None else _data.located(out)
        printed = _program.run(["export", str(self.path), *options(format=format, out=place, **more)])
        if out is not None:
            return None
        return printed if format == "xlsx" else printed.decode()

    def workbench(self) -> Card:
        """Opens the session in the workbench, and returns when you quit."""
        _program.run_in_terminal([str(self.path)])
        return self

    def __repr__(self) -> str:
        return f"<scoredesk.Card {self.path}>"

    def _repr_html_(self) -> str:
        return str(self.export("notebook"))

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the session and none of its data. It comes back as a copy in a temporary folder."""
        return {"session": self.path.read_bytes(), "library": self._library}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._scratch = Scratch()
        self._library = state["library"]
        self.path = self._scratch.session
        self.path.write_bytes(state["session"])


def _columns_read(card: dict[str, Any], links: Mapping[str, Any]) -> list[str]:
    """Those that scoring takes from the applications."""
    names = [each["name"] for each in card["inputs"]]
    for link in card.get("links", []):
        if link["name"] in links:
            made = {aggregate["name"] for aggregate in link["aggregates"]}
            names = [name for name in names if name not in made] + [link["key"]["name"]]
            names += [link["dating"]["day"]["name"]] if "dating" in link else []
    return names


def _points_of(chart: dict[str, Any]) -> list[dict[str, Any]]:
    return [{"series": series["name"], "x": x, "y": y} for series in chart["series"] for x, y in series["points"]]
