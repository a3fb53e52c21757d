"""The time to fit a card on a pandas frame that is in memory already, beside optbinning on the same frame.

python frame.py DATA.csv
"""

import statistics
import sys
import timeit
from collections.abc import Callable

import pandas as pd
from peer import fit
from speed import ROUNDS

import scoredesk


def main(data: str) -> None:
    frame = pd.read_csv(data)
    fits: dict[str, Callable[[], object]] = {
        "scoredesk": lambda: scoredesk.build(frame, target="bad", bad=1, validation=0),
        "optbinning": lambda: fit(frame, []),
    }
    rounds = [{name: timeit.timeit(each, number=1) for name, each in fits.items()} for _ in range(ROUNDS)]
    for name in fits:
        print(f"{name:12}{statistics.median(times[name] for times in rounds):8.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
