"""Spark frames, which stay in Spark. Only a sample or some counts ever come to this machine."""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ._data import Rows
from ._messages import Error, warn

# The program knows a drawn sample by these two names.
WEIGHT = "sample_weight"
STRATUM = "sd_stratum"
MOST_STRATA = 100
# The options of `monitor` that its query takes instead.
COUNTED_BY = ("target", "bad", "good", "weight", "decision", "rejected")

Export = Callable[..., Any]


def is_frame(data: Any) -> bool:
    return any(
        kind.__module__.startswith("pyspark.sql") and kind.__name__ == "DataFrame" for kind in type(data).__mro__
    )


def _column(frame: Any, name: str) -> Any:
    """A dot in the name is no path to a field."""
    if name.lower() not in (column.lower() for column in frame.columns):
        raise Error(f'there is no column "{name}" in the Spark frame')
    return frame["`" + name.replace("`", "``") + "`"]


class Sample:
    """About `size` rows of each value of the target, with weights that restore each value's total."""

    def __init__(self, frame: Any, target: str | None, weight: str | None, size: int, seed: int) -> None:
        from pyspark.sql import Window
        from pyspark.sql import functions as F

        if target is None:
            raise Error("a Spark frame is sampled by its outcome, so name it with target=")
        outcome = _column(frame, target).cast("string")
        own_weight = F.lit(1.0) if weight is None else F.coalesce(_column(frame, weight).cast("double"), F.lit(1.0))
        strata = frame.groupBy(outcome).agg(F.count(F.lit(1)), F.sum(own_weight)).limit(MOST_STRATA + 1).collect()
        if len(strata) > MOST_STRATA:
            raise Error(f"{target} has over {MOST_STRATA} values, so it is no outcome to sample by")

        self.frame = frame
        self._weight = weight
        self._is_drawn = any(count > size for _, count, _ in strata)
        if not self._is_drawn:
            return
        for name in frame.columns:
            if name.lower() in (WEIGHT, STRATUM):
                raise Error(f"the sample needs the name {name} for a column of its own; rename that of the frame")

        strata.sort(key=lambda stratum: str(stratum[0]))

        def by_stratum(values: list[Any]) -> Any:
            return F.coalesce(*(F.when(outcome.eqNullSafe(it[0]), value) for it, value in zip(strata, values)))

        # A hash of the row would draw all rows that are alike or none of them, so each gets its own number.
        drawn = frame.where(F.rand(seed) < by_stratum([size / count for _, count, _ in strata]))
        drawn = drawn.withColumn(STRATUM, by_stratum(list(range(len(strata)))))
        drawn_total = F.sum(own_weight).over(Window.partitionBy(STRATUM))
        total = by_stratum([total for _, _, total in strata])
        self.frame = drawn.withColumn(WEIGHT, F.when(drawn_total > 0, own_weight * total / drawn_total).otherwise(0.0))

        taken = sum(min(size, count) for _, count, _ in strata)
        whole = sum(count for _, count, _ in strata)
        warn(f"the card is built on a weighted sample of about {taken:,} of {whole:,} rows; rows= sets its size")

    def options(self, ignored: list[Any]) -> dict[str, Any]:
        """Those that the build needs, in place of the user's."""
        if not self._is_drawn:
            return {}
        own_weight = [] if self._weight is None else [self._weight]
        return {"weight": WEIGHT, "ignore": [*ignored, STRATUM, *own_weight]}

    def linked(self, table: Any, key: str, their_key: str) -> Any:
        """The table's rows for the keys that were drawn."""
        keys = self.frame.select(_key(self.frame, key).alias("sd_key"))
        return table.join(keys, _key(table, their_key) == keys["sd_key"], "left_semi")

    @staticmethod
    def rows(frame: Any) -> Rows:
        """Spark spells instants and 4-byte floats, which Python would move to its own zone and give more digits."""
        from pyspark.sql import functions as F

        def spelled(name: str, kind: str) -> Any:
            column = _column(frame, name)
            if kind == "timestamp":
                return F.date_format(column, "yyyy-MM-dd HH:mm:ssxxx")
            return column.cast("string") if kind == "float" else column

        return Rows(frame.columns, frame.select(*(spelled(*field) for field in frame.dtypes)).toLocalIterator())


def _key(frame: Any, name: str) -> Any:
    """As text in which 7 and 7.0 are alike. The program then matches the keys by its own rules."""
    from pyspark.sql import functions as F

    column = _column(frame, name)
    if frame.select(column).dtypes[0][1] in ("double", "float"):
        column = (
            column.try_cast("decimal(38, 10)") if hasattr(type(column), "try_cast") else column.cast("decimal(38, 10)")
        )
    return F.regexp_replace(F.trim(column.cast("string")), r"\.0*$|(\.\d*[1-9])0+$", "$1")


@contextlib.contextmanager
def _views(frame: Any, links: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The options that name these frames to a query."""
    for name, table in links.items():
        if not is_frame(table):
            raise Error(f"the link {name} must be a Spark frame too")
    frames = [frame, *links.values()]
    views = [f"scoredesk_{uuid.uuid4().hex}" for _ in frames]
    for each, view in zip(frames, views):
        each.createTempView(view)
    try:
        yield {"dialect": "spark", "table": views[0], "links": dict(zip(links, views[1:]))}
    finally:
        # Spark Connect looks a view up only when the result is used. Dropping one also uncaches its frame.
        if ".connect." not in type(frame).__module__:
            for each, view in zip(frames, views):
                if not (each.storageLevel.useMemory or each.storageLevel.useDisk):
                    frame.sparkSession.catalog.dropTempView(view)


def _query(frame: Any, query: str) -> Any:
    from pyspark.errors import AnalysisException

    try:
        return frame.sparkSession.sql(query)
    except AnalysisException as error:
        raise Error(f"Spark cannot run the card on this frame: {str(error).splitlines()[0]}") from error


def score(
    export: Export, card: dict[str, Any], frame: Any, links: Mapping[str, Any], reasons: int, points: bool
) -> Any:
    """The frame's own columns, and then the results. Nothing is worked out until they are used."""
    if reasons > card["most_reasons"]:
        raise Error(f"the card gives {card['most_reasons']} reasons in Spark; first: card.run('set reasons {reasons}')")
    with _views(frame, links) as named:
        scored = _query(frame, export("sql", **named))

    # The frame may have a score of its own, so the columns go by their places.
    own = len(frame.columns)
    names = scored.columns
    scored = scored.toDF(*(f"c{place}" for place in range(len(names))))
    first_result = names.index("score", own)
    first_reason = len(names) - card["most_reasons"]
    results = {names[place]: scored[f"c{place}"] for place in range(first_result, first_reason)}
    results["score"] = results["score"].cast("double")
    if points:
        places = [place for place in range(own, first_result) if names[place].startswith("sd_points")]
        for variable, place in zip(card["variables"], places):
            results[f"points_{variable['name']}"] = scored[f"c{place}"].cast("double")
    results.update({names[place]: scored[f"c{place}"] for place in range(first_reason, first_reason + reasons)})

    columns = []
    for place, name in enumerate(names[:own]):
        while name.lower() in map(str.lower, results):
            name += "_input"
            warn(f"the frame's column {names[place]} is returned as {name}")
        columns.append(scored[f"c{place}"].alias(name))
    return scored.select(*columns, *(column.alias(name) for name, column in results.items()))


def counts(export: Export, card: dict[str, Any], frame: Any, links: Mapping[str, Any], given: dict[str, Any]) -> Rows:
    """As for rows, the outcome, the decision and the weight are those of development, if the frame has them."""
    reference = card["reference"]
    usual = {
        "target": (reference.get("outcome") or {}).get("column"),
        "decision": (reference.get("decision") or {}).get("column"),
        "weight": reference.get("weight"),
    }
    present = [name.lower() for name in frame.columns]
    found = {option: it["name"] for option, it in usual.items() if it and it["name"].lower() in present}
    with _views(frame, links) as named:
        counted = _query(frame, export("counts-sql", **named, **{**found, **given}))
        return Rows(counted.columns, counted.collect())
