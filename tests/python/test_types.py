"""A column's type survives the trip, whichever library writes it."""

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import scoredesk

ROWS = 1200
GROUPS = np.arange(ROWS) % 3
BAD = (np.random.default_rng(1).random(ROWS) < np.array([0.1, 0.5, 0.3])[GROUPS]).astype(int)
# Just after midnight in Warsaw, it is still the day before in UTC.
INSTANTS = [datetime(2024, 2, 29, 23, 30, tzinfo=timezone.utc), datetime(2024, 3, 10, 12, tzinfo=timezone.utc)]
DAYS = [date(2024, 3, 1), date(2024, 3, 10)]
SPANS = [timedelta(hours=36), timedelta(days=10)]
SINCE = "days('2024-01-01', x)"

# Two values, their types in pandas and in polars, and a formula that gives 1 for the first alone.
CASES = {
    "category": (["007", "7"], "category", pl.Categorical, "x = '007'"),
    "nullable integer": ([3, 2**40], "Int64", pl.Int64, "x = 3"),
    "small integer": ([-3, 100], "Int8", pl.Int8, "x = -3"),
    "4-byte float": ([0.1, 0.7], "float32", pl.Float32, "x = 0.1"),
    "decimal": ([Decimal("19.08"), Decimal("20.00")], object, pl.Decimal(10, 2), "x = 19.08"),
    "boolean": ([True, False], "boolean", pl.Boolean, "x = 1"),
    "text": (['Łódź, "a"', "b\nc"], "string", pl.String, "x = 'Łódź, \"a\"'"),
    "date": (DAYS, object, pl.Date, f"{SINCE} = 60"),
    "zone": (INSTANTS, "datetime64[ns, Europe/Warsaw]", pl.Datetime("us", "Europe/Warsaw"), f"{SINCE} = 60"),
    "duration": (SPANS, "timedelta64[ns]", pl.Duration("us"), "x = 1.5"),
}


def frame_of(case, library, monkeypatch):
    values, pandas_type, polars_type, _ = CASES[case]
    cells = [[*values, None][group] for group in GROUPS]
    if library == "polars":
        return pl.DataFrame({"x": pl.Series(cells).cast(polars_type), "bad": BAD})
    if library == "pandas alone":
        monkeypatch.setattr(scoredesk._frames, "can_use_parquet", lambda _: False)
    return pd.DataFrame({"x": pd.Series(cells, dtype=pandas_type), "bad": BAD})


@pytest.mark.parametrize("library", ["pandas", "pandas alone", "polars"])
@pytest.mark.parametrize("case", CASES)
def test_a_value_means_the_same_in_building_and_scoring(case, library, monkeypatch):
    frame = frame_of(case, library, monkeypatch)
    lines = [f"derive y if(missing(x), 0.5, {CASES[case][3]})", "only y", "cut y 0.25 0.75"]
    card = scoredesk.build(frame, target="bad", bad=1, validation=0, edition=1, do=lines)

    # A card of one variable on its WOE gives each group its own bad rate.
    rates = np.array([BAD[GROUPS == group].mean() for group in range(3)])
    np.testing.assert_allclose(card.score(frame)["pd"], rates[GROUPS], atol=0.01)


def test_categories_of_numbers_stay_categories():
    frame = pd.DataFrame({"branch": pd.Categorical(GROUPS), "band": pd.cut(GROUPS, [-1, 0, 2]), "bad": BAD})
    card = scoredesk.build(frame, target="bad", bad=1)
    kinds = {row["column"]: row["kind"] for row in card.show("columns")["columns"].to_dict("records")}
    assert (kinds["branch"], kinds["band"]) == ("categorical", "categorical")


@pytest.mark.parametrize("bad", [True, np.True_])
def test_an_outcome_may_be_boolean(bad):
    frame = pd.DataFrame({"x": GROUPS, "default": BAD == 1})
    pds = scoredesk.build(frame, target="default", bad=bad).score(frame).pd
    assert pds[1] > pds[0]
