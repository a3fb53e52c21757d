"""What a module adds to the runtime if its card has links. It is copied from the line of dashes on."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from runtime import Row, denoise, months, read_text

# ----
# Some inputs come from linked tables. Give the applicant's rows of each, by the name of the link:
#
#     score(row, {"bureau": [{"id": 7, "opened": "2021-03-01", "balance": 900}, ...]})
#
# A link that is not given takes its finished columns from the row.
Links = Mapping[str, list[Row]]


def own_rows(row: Row, key: str, rows: list[Row], their_key: str, keeps_na: bool) -> list[Row]:
    """Where the keys are given, the rows of anyone else are left out, and a blank key has none."""
    if key not in row:
        return rows
    own = read_text(row, key, keeps_na, {})
    if own is None:
        return []
    return [linked for linked in rows if their_key not in linked or read_text(linked, their_key, keeps_na, {}) == own]


def if_known(value: Any, today: Any) -> Any:
    return None if value is None or value > today else value


def only_row(rows: list[Any], link: str) -> list[Any]:
    """Exact repeats count once."""
    if any(other != rows[0] for other in rows):
        raise ValueError(f"scoredesk cannot read {link} as one row for each key: the applicant's rows differ")
    return rows[:1]


def months_before(today: date, count: int) -> date:
    """A day that the earlier month lacks becomes its last."""
    year, month = divmod(12 * today.year + today.month - count, 12)
    last = date(year, month + 1, 1) - timedelta(1)
    return last.replace(day=min(today.day, last.day))


def aggregate(measure: str, rows: list[Any], place: int, today: Any, within: int | None) -> Any:
    """Each row has its day, and then a value for each aggregate, or None where it takes no part."""
    taken = [(row[0], row[place]) for row in rows if row[place] is not None]
    if within is not None:
        taken = [(day, value) for day, value in taken if day >= months_before(today, within)]
    values = [value for _, value in taken]
    if measure == "count":
        return float(len(values))
    if not values:
        return 0.0 if measure == "sum" else None
    if measure in ("sum", "mean"):
        total = math.fsum(values)
        total = denoise(total, max(abs(total), *map(abs, values)))
        return total if measure == "sum" else denoise(total / len(values), total / len(values))
    if measure == "last":
        return max(taken)[1]
    if measure == "distinct":
        return float(len(set(values)))
    if measure == "months-since":
        return months(max(values), today)
    return min(values) if measure == "min" else max(values)
