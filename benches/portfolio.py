"""Writes a synthetic portfolio to time on.

python portfolio.py ROWS VARIABLES OUT.csv

A fifth of the variables are categories, a fifth counts and the rest amounts. They are correlated through
eight hidden traits, a third have blanks, and 25 bear on the outcome `bad`, some in a U shape.
"""

import sys

import numpy as np
import polars as pl

ROWS_AT_A_TIME = 250_000


def draw(rows: int, variables: int, seed: int) -> pl.DataFrame:
    shapes, noise = np.random.default_rng(0), np.random.default_rng(seed)
    traits = noise.normal(size=(8, rows))
    risk = np.full(rows, -3.1)
    columns = []
    for number in range(variables):
        shared, effect, order = shapes.uniform(0.1, 0.8), shapes.uniform(0.1, 0.3), shapes.permutation(12)
        level = np.sqrt(shared) * traits[number % 8] + np.sqrt(1 - shared) * noise.normal(size=rows)
        if number in range(0, 50, 2):
            risk += effect * (np.abs(level) - 0.8 if number % 6 == 0 else level)
        if number % 5 == 0:
            column = pl.Series([f"L{name:02}" for name in order]).gather(np.clip(6 + 2.5 * level, 0, 11).astype(int))
        elif number % 5 == 1:
            column = pl.Series(np.exp(0.5 + 0.8 * level).astype(int))
        else:
            column = pl.Series(np.exp(3 + number % 7 + 0.6 * level).round(2))
        blanks = np.flatnonzero(noise.random(rows) < (0.08 if number % 3 == 0 else 0))
        columns.append(column.scatter(blanks, None).alias(f"x{number:03}"))
    return pl.DataFrame([*columns, pl.Series("bad", (noise.logistic(size=rows) < risk).astype(int))])


def write(rows: int, variables: int, path: str) -> None:
    with open(path, "wb") as file:
        for start in range(0, rows, ROWS_AT_A_TIME):
            draw(min(ROWS_AT_A_TIME, rows - start), variables, start + 1).write_csv(file, include_header=start == 0)


if __name__ == "__main__":
    write(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
