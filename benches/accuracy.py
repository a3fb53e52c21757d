"""Hold-out Gini and training IV on four public data sets, beside optbinning's.

python accuracy.py PROGRAM FOLDER

FOLDER holds the files that docs/benchmarks.md names.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peer
from sklearn.metrics import roc_auc_score

# Each file's outcome, its value for bad, and its special codes.
SETS: dict[str, tuple[str, object, list[int]]] = {
    "germancredit.csv": ("creditability", "bad", []),
    "hmeq.csv": ("BAD", 1, []),
    "heloc_dataset_v1.csv": ("RiskPerformance", "Bad", [-7, -8, -9]),
    "UCI_Credit_Card.csv": ("default.payment.next.month", 1, []),
}
FITS = {f"edition {edition}": ["--edition", edition] for edition in "321"}


def run(command: str, table: Any, specials: list[int], *options: str) -> Any:
    codes = [f"--special={code}" for code in specials]
    with tempfile.NamedTemporaryFile() as file:
        table.to_csv(file.name, index=False)
        call = [sys.argv[1], command, file.name, "--target", "bad", "--bad", "1", "--json", *codes, *options]
        return json.loads(subprocess.run(call, check=True, capture_output=True).stdout)


def ginis(table: Any, specials: list[int], seed: int) -> list[float]:
    trains = np.random.RandomState(seed).rand(len(table)) < 0.7
    marked = table.assign(part=np.where(trains, "train", "test"))
    cards = [run("build", marked, specials, "--do", "sample-column part", *options) for options in FITS.values()]
    ours = [card["samples"]["validation"]["gini"] for card in cards]
    risk = peer.fit(table[trains], specials)(table[~trains])
    return [*ours, 2 * roc_auc_score(table.bad[~trains], risk) - 1]


def total_ivs(table: Any, specials: list[int]) -> tuple[float, float]:
    """Each variable with a rising or a falling trend, whichever gives more, in 6 bins of 5% or more."""
    ours, theirs = [], []
    for trend, their_trend in [("rising", "ascending"), ("falling", "descending")]:
        limits = ["--trend", trend, "--max-bins", "6", "--min-bin-size", "0.05"]
        ours.append({each["name"]: each["iv"] for each in run("bin", table, specials, *limits)["variables"]})
        numeric = table.select_dtypes("number").columns.drop("bad")
        trends = {name: {"monotonic_trend": their_trend} for name in numeric}
        summary = peer.binned(table, specials, max_n_bins=6, min_bin_size=0.05, binning_fit_params=trends).summary()
        theirs.append(dict(zip(summary.name, summary.iv, strict=True)))
    return pd.DataFrame(ours).max().sum(), pd.DataFrame(theirs).max().sum()


def main() -> None:
    rows = {}
    for name, (outcome, bad, specials) in SETS.items():
        table = pd.read_csv(Path(sys.argv[2]) / name)
        table = table.assign(bad=(table.pop(outcome) == bad).astype(int)).drop(columns=["ID", outcome], errors="ignore")
        rows[name] = [
            *np.mean([ginis(table, specials, seed) for seed in range(5)], axis=0),
            *total_ivs(table, specials),
        ]
    results = pd.DataFrame(rows, index=[*FITS, "optbinning Gini", "IV", "optbinning IV"])
    print(results.assign(mean=results.mean(axis=1)).round(4).to_string())


if __name__ == "__main__":
    main()
