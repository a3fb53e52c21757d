"""The work that repeats a build, or parts of it, as a multiple of the build's own time.

python repeats.py PROGRAM DATA.csv
"""

import statistics
import sys
import tempfile

import polars as pl
from speed import ROUNDS, measure

APPLICANTS = 300_000
REJECTS = 90_000


def main(program: str, data: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        applicants = pl.read_csv(data, n_rows=APPLICANTS)
        applicants[REJECTS:].write_csv(f"{folder}/accepts.csv")
        applicants[:REJECTS].drop("bad").write_csv(f"{folder}/rejects.csv")
        card = f"{folder}/card.json"
        terms = ["--edition", "3", "--target", "bad"]
        inference = ["--rejects", f"{folder}/rejects.csv", "--infer", "neighbours", "--out", f"{folder}/all.json"]
        commands = {
            "build": ["build", data, *terms, "--out", card],
            "check": ["check", data, *terms],
            "folds": ["show", card, "folds"],
            "report": ["export", card, "--format", "html"],
            "bootstrap": ["show", card, "bootstrap"],
            "neighbours": ["build", f"{folder}/accepts.csv", *terms, *inference],
        }
        rounds = [{name: measure([program, *words])[0] for name, words in commands.items()} for _ in range(ROUNDS)]
    seconds = {name: statistics.median(times[name] for times in rounds) for name in commands}
    for name, taken in seconds.items():
        print(f"{name:12}{taken:8.2f} s{taken / seconds['build']:6.1f} times")


if __name__ == "__main__":
    main(*sys.argv[1:])
