"""Time and memory of 50 aggregates over a synthetic linked table, beside polars doing the same.

python linked.py PROGRAM FOLDER [APPLICATIONS] [text-keys]

The program's time is that of `show links`: it reads both files and works out every aggregate.
"""

import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl
from speed import ROUNDS, measure

ROWS_EACH = 10
KINDS = ["card", "loan", "mortgage", "payday", "car"]
FIRST_DAY = np.datetime64("2019-01-01")
WINDOWS = [None, 3, 6, 12, 24]


def write(folder: Path, count: int, has_text_keys: bool) -> None:
    """The linked rows are in no order."""
    random = np.random.default_rng(1)
    rows = ROWS_EACH * count
    opened = FIRST_DAY + random.integers(0, 2200, rows)
    applications = {
        "id": random.permutation(count),
        "applied": FIRST_DAY + random.integers(1800, 2200, count),
        "bad": (random.random(count) < 0.1).astype(int),
    }
    loans = {
        "id": random.integers(0, count, rows),
        "opened": opened,
        "closed": opened + random.integers(10, 900, rows),
        "kind": pl.Series(KINDS).gather(random.integers(0, len(KINDS), rows)),
        "amount": random.lognormal(8, 1, rows).round(2),
        "late": random.poisson(0.4, rows),
    }
    key = pl.format("C{}", "id").alias("id") if has_text_keys else pl.col("id")
    pl.DataFrame(applications).with_columns(key).write_csv(folder / "applications.csv")
    pl.DataFrame(loans).with_columns(key).write_csv(folder / "loans.csv")


def aggregates(months: int | None) -> dict[str, pl.Expr]:
    """Each as the command has it, and as polars does."""

    def taken(value: pl.Expr, *conditions: pl.Expr) -> pl.Expr:
        tests = [*conditions, pl.col(f"within_{months}")] if months else conditions
        return value.filter(*tests) if tests else value

    amount, late, opened = pl.col("amount"), pl.col("late"), pl.col("opened")
    return {
        "count": taken(opened).count(),
        "count where kind = 'payday'": taken(opened, pl.col("kind") == "payday").count(),
        "count where missing(closed)": taken(opened, pl.col("closed").is_null()).count(),
        "sum amount": taken(amount).sum(),
        "mean amount": taken(amount).mean(),
        "max amount": taken(amount).max(),
        "min amount": taken(amount).min(),
        "sum late": taken(late).sum(),
        "max late": taken(late).max(),
        "mean days(opened, closed)": taken(pl.col("days")).mean(),
    }


def with_polars(folder: Path) -> None:
    applications = pl.scan_csv(folder / "applications.csv", schema_overrides={"applied": pl.Date})
    loans = pl.scan_csv(folder / "loans.csv", schema_overrides={"opened": pl.Date, "closed": pl.Date})
    starts = {f"from_{months}": pl.col("applied").dt.offset_by(f"-{months}mo") for months in WINDOWS if months}
    known = loans.join(applications.with_columns(**starts), on="id").filter(pl.col("opened") < pl.col("applied"))
    known = known.with_columns(pl.when(pl.col("closed") <= pl.col("applied")).then("closed"))
    within = {name.replace("from", "within"): pl.col("opened") >= pl.col(name) for name in starts}
    known = known.with_columns(days=(pl.col("closed") - pl.col("opened")).dt.total_days(), **within)
    measures = [each for months in WINDOWS for each in aggregates(months).values()]
    totals = known.group_by("id").agg(each.alias(f"a{number}") for number, each in enumerate(measures))
    applications.join(totals, on="id", how="left").collect()


def main(program: str, place: str, count: str = "1000000", keys: str = "numbers") -> None:
    folder = Path(place)
    # In a process of its own, since a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write, folder, int(count), keys == "text-keys").result()
    lines = ["date applied", f"link loans {folder}/loans.csv on id dated opened"]
    for months in WINDOWS:
        for terms in aggregates(months):
            lines.append(f"aggregate a{len(lines)} loans {terms}" + (f" within {months}" if months else ""))
    (folder / "script").write_text("\n".join(lines))
    commands = {
        "scoredesk": [program, "show", f"{folder}/applications.csv", "links", "--script", f"{folder}/script"],
        "polars": [sys.executable, __file__, place],
    }
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(ROUNDS)]
    for name in commands:
        seconds, megabytes = zip(*(results[name] for results in rounds), strict=True)
        print(f"{name:12}{statistics.median(seconds):8.2f} s{max(megabytes):7} MB")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        with_polars(Path(sys.argv[1]))
    else:
        main(*sys.argv[1:])
