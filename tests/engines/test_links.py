"""Aggregates of linked tables come out the same in every engine, and in the Python module."""

import runpy
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import assert_same, scoredesk, scoredesk_json
from databases import ENGINES

NAMES = ("apps", "loans", "people")
AGGREGATES = {
    "n": "count",
    "n1": "count within 1",
    "open13": "count where missing(closed) within 13",
    "filled": "count amount",
    "total": "sum amount",
    "logs": "sum log(amount + 1) / 3 where kind in ('car', 'Łódź') and not amount < 5",
    "average": "mean amount within 6",
    "late": "mean days(due, closed)",
    "least": "min amount",
    "ends": "max due",
    "latest": "last kind",
    "latest_amount": "last amount where kind != 'car'",
    "kinds": "distinct kind",
    "since": "months-since",
    "since_closed": "months-since closed where amount > 0",
}
SCRIPT = """edition 3
target bad bad 1
date applied
ignore id customer
link loans {folder}/loans.pq on customer client dated opened {same_day} known-ahead due
link people {folder}/people.pq on customer person joined
{aggregates}
derive left days(applied, ends)
set fit woe
set sound-card off
set select none
set method equal-frequency
set min-iv 0
set max-corr 1
"""


def tables(customers, seed, key=int):
    """Many dates are the ends of months, and many loans are of one day or of the application's."""
    random = np.random.default_rng(seed)

    def day():
        first = date(2023 + int(random.integers(2)), int(random.integers(1, 13)), 1)
        return first + timedelta(int(random.choice([-3, -2, -1, -1, 0, 14])))

    def unless_blank(value):
        return None if random.random() < 0.05 else value

    applications, loans, people = [], [], []
    for customer in range(customers):
        for _ in range(random.integers(1, 3)):
            row = {"id": len(applications), "customer": unless_blank(customer), "applied": unless_blank(day())}
            applications.append(row | {"bad": int(random.random() < 0.3)})
        for _ in range(random.integers(12)):
            opened = day()
            row = {"client": unless_blank(key(customer)), "opened": unless_blank(opened), "due": opened + timedelta(30)}
            row["closed"] = unless_blank(opened + timedelta(int(random.integers(60))))
            row["kind"] = unless_blank(str(random.choice(["car", "Zebra", "apple", "Łódź", "it's"])))
            loans.append(row | {"amount": unless_blank(float(random.choice([0.1, 0.2, -0.3, 0.7, 12.35, 1e6])))})
        person = {"person": key(customer), "town": unless_blank(f"t{customer % 3}"), "cars": customer % 4}
        people += [person] * int(random.integers(3))
    return {name: pa.Table.from_pylist(rows) for name, rows in zip(NAMES, (applications, loans, people), strict=True)}


@dataclass
class Linked:
    folder: Path
    session: Path

    def put(self, given):
        """Writes the tables, and returns what `score` takes."""
        for name, table in given.items():
            pq.write_table(table, self.folder / f"new-{name}.pq")
        links = [f"--link={name}={self.folder}/new-{name}.pq" for name in NAMES[1:]]
        return [self.session, self.folder / "new-apps.pq", *links]

    def expected(self, given):
        scoredesk("score", *self.put(given), "--keep", "id", "--reasons", 4, "--out", self.folder / "out.pq")
        return pd.read_parquet(self.folder / "out.pq")

    def query(self, engine, given, form, *options):
        """An engine takes one table, so that holds all three, and the first layers part them again."""
        dialect, run = engine
        parts = [table.append_column("part", [[number] * len(table)]) for number, table in enumerate(given.values())]
        pq.write_table(pa.concat_tables(parts, promote_options="default"), self.folder / "all.pq")
        source = {"spark": "`order`", "mysql": "`order`", "bigquery": "`order`", "snowflake": '"ORDER"'}.get(
            dialect, '"order"'
        )
        layers = "".join(
            f"{name} AS (SELECT {', '.join(table.column_names)} FROM {source} AS given WHERE part = {number}),\n"
            for number, (name, table) in enumerate(given.items())
        )
        links = [f"--link={name}={name}" for name in NAMES[1:]]
        query = scoredesk(
            "export", self.session, "--format", form, "--dialect", dialect, "--table", "apps", *links, *options
        )
        return run(self.folder / "all.pq", query.replace("\nWITH ", "\nWITH " + layers, 1))


def build(folder, same_day):
    for name, table in tables(1500, 1).items():
        pq.write_table(table, folder / f"{name}.pq")
    aggregates = "\n".join(f"aggregate {name} loans {how}" for name, how in AGGREGATES.items())
    (folder / "script").write_text(SCRIPT.format(folder=folder, same_day=same_day, aggregates=aggregates))
    built = scoredesk_json("build", folder / "apps.pq", "--script", folder / "script", "--out", folder / "s.json")
    assert len(built["model"]["terms"]) >= 15
    return Linked(folder, folder / "s.json")


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    return build(tmp_path_factory.mktemp("links"), "")


def few(engine):
    """ZetaSQL compares every row with every other."""
    return 25 if engine[0] == "bigquery" else 300


@pytest.mark.parametrize("key", [float, str])
def test_the_warehouse_gives_the_same_scores(engine, linked, key):
    if engine[0] not in ENGINES and key is str:
        pytest.skip("an imitation is slow, and says little of types")
    given = tables(few(engine), 2, key)
    assert_same(linked.query(engine, given, "sql"), linked.expected(given))


def only_real(engine):
    if engine[0] not in ENGINES:
        pytest.skip("the scores are tested in the imitations, and the rest only in real engines")


def test_a_sample_has_the_very_values_of_every_aggregate(engine, tmp_path):
    only_real(engine)
    linked = build(tmp_path, "same-day")
    linked_tables = {name: pq.read_table(tmp_path / f"{name}.pq") for name in NAMES}
    scoredesk("run", linked.session, "--do", "drop total", "--do", "drop latest")
    scoredesk("export", linked.session, "--format", "sample", "--out", tmp_path / "sample.csv")
    expected = pd.read_csv(tmp_path / "sample.csv")
    found = linked.query(engine, linked_tables, "sample-sql", "--id", "id").sort_values("id", ignore_index=True)
    for name in [*AGGREGATES, "town", "cars"]:
        if pd.api.types.is_numeric_dtype(expected[name]):
            # The engines' logarithms differ in the last digit, and the twelfth may then round the other way.
            np.testing.assert_allclose(found[name].astype(float), expected[name], rtol=1e-11 if name == "logs" else 0)
        else:
            texts = [None if pd.isna(value) else str(value)[:10] for value in found[name]]
            assert texts == [None if pd.isna(value) else value for value in expected[name]], name


def test_counts_monitor_as_the_rows_do(engine, linked):
    only_real(engine)
    given = tables(600, 3)
    linked.query(engine, given, "counts-sql", "--target", "bad").to_csv(linked.folder / "counts.csv", index=False)
    of_counts = scoredesk_json("monitor", linked.session, linked.folder / "counts.csv")
    of_rows = scoredesk_json("monitor", *linked.put(given))
    assert of_counts["psi"] == pytest.approx(of_rows["psi"])
    assert of_counts["verdict"] == of_rows["verdict"]


def test_conflicting_rows_of_a_joined_table_stop_the_query(engine, linked):
    only_real(engine)
    given = tables(20, 4)
    conflict = pa.Table.from_pylist([{"person": 3, "town": town, "cars": 1} for town in ("t0", "t1")])
    given["people"] = pa.concat_tables([given["people"], conflict])
    with pytest.raises(Exception, match="one row for each key|out of range"):
        linked.query(engine, given, "sql")


def test_the_python_module_takes_each_applicants_rows(linked):
    (linked.folder / "card.py").write_text(scoredesk("export", linked.session, "--format", "python"))
    score = runpy.run_path(str(linked.folder / "card.py"))["score"]
    given = tables(300, 5)
    own = defaultdict(list)
    for loan in given["loans"].to_pylist():
        own[loan.pop("client")].append(loan)

    # One table comes as the applicant's own rows without their key, and the other whole.
    people = given["people"].to_pylist()
    results = []
    for row in given["apps"].to_pylist():
        result = score(row, {"loans": own[row["customer"]], "people": people})
        reasons = [*result["reasons"], None, None, None, None][:4]
        results.append(result | {"id": row["id"]} | {f"reason_{at + 1}": text for at, text in enumerate(reasons)})
    assert_same(pd.DataFrame(results), linked.expected(given))

    with pytest.raises(ValueError, match="one row for each key"):
        score({"customer": 1, "applied": None}, {"loans": [], "people": [{"town": town, "cars": 1} for town in "ab"]})
