"""What an analyst would run instead: optbinning's bins, an IV filter of 0.02, and a logistic regression.

python peer.py DATA.csv
"""

import sys
from collections.abc import Callable
from typing import Any

import pandas as pd
from optbinning import BinningProcess
from sklearn.linear_model import LogisticRegression


def binned(table: Any, specials: list[int], **limits: Any) -> Any:
    """`table` has the outcome in `bad`."""
    names = list(table.columns.drop("bad"))
    text = [name for name in names if not pd.api.types.is_numeric_dtype(table[name])]
    codes = {f"code {code}": [code] for code in specials} or None
    jobs = -1 if len(table) > 150_000 else None
    process = BinningProcess(names, categorical_variables=text, special_codes=codes, n_jobs=jobs, **limits)
    return process.fit(table[names].astype(dict.fromkeys(text, object)), table.bad)


def fit(table: Any, specials: list[int]) -> Callable[[Any], Any]:
    """Returns the function that gives new rows their risk."""
    process = binned(table, specials, selection_criteria={"iv": {"min": 0.02}})

    def woe(rows: Any) -> Any:
        rows = rows.astype(dict.fromkeys(process.categorical_variables, object))
        return process.transform(rows, metric_special="empirical", metric_missing="empirical")

    model = LogisticRegression(C=1e12, max_iter=1000).fit(woe(table), table.bad)
    return lambda rows: model.decision_function(woe(rows))


if __name__ == "__main__":
    fit(pd.read_csv(sys.argv[1]), [])
