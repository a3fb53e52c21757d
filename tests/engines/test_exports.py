"""Every export must give exactly the scores and reasons of `scoredesk score`."""

import io
import sqlite3
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
import runtimes
import sqlfluff.core
from conftest import WITHOUT_ROW_VALUES, assert_same, scoredesk, scoredesk_json


def test_sql_scores(deployment, engine):
    dialect, run = engine
    assert_same(run(deployment.data, deployment.export("sql", "--dialect", dialect)), deployment.expected)


def test_sqlite_works_in_proportion_to_the_rows(deployment):
    query = deployment.export("sql", "--dialect", "sqlite")
    rows = pd.read_parquet(deployment.data.with_name("train.pq"))

    def steps(count):
        connection, ticks = sqlite3.connect(":memory:"), []
        rows.head(count).to_sql("order", connection)
        connection.set_progress_handler(lambda: ticks.append(1), 1000)
        assert len(connection.execute(query).fetchall()) == count
        return len(ticks)

    assert steps(2000) < 4.2 * steps(500)


def test_the_check_passes_and_fails_once_it_is_tampered_with(deployment, engine):
    dialect, run = engine
    check = deployment.export("check-sql", "--dialect", dialect)
    assert run(deployment.data, check).empty
    below = " < CAST('" if dialect == "snowflake" else " < "
    at_most = below.replace("<", "<=")
    for right, wrong in [(below + "0.014", at_most + "0.014"), ("'X'", "'x'"), (below + "2.5", below + "2.501")]:
        rows, scoring = check.split("sd_cells AS (")
        assert right in scoring
        assert not run(deployment.data, f"{rows}sd_cells AS ({scoring.replace(right, wrong)}").empty, wrong


def assert_close(found, expected):
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        found, expected = list(found.values()), list(expected.values())
    if isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_close(*pair)
    else:
        assert found == (pytest.approx(expected, abs=1e-9) if isinstance(expected, float) else expected)


def test_counts_give_the_report_of_the_rows(deployment, engine, tmp_path):
    dialect, run = engine
    columns = ["--by", "applied", "--target", "bad", "--decision", "status", "--weight", "w"]
    counts = run(deployment.data, deployment.export("counts-sql", "--dialect", dialect, *columns))
    counts.to_csv(tmp_path / "counts.csv", index=False)
    of_rows = scoredesk_json("monitor", deployment.session, deployment.data, *columns)
    assert len(of_rows["groups"]) == 5 and of_rows["gini"] > 0 and of_rows["overrides"]["low_side"] > 0
    assert_close(scoredesk_json("monitor", deployment.session, tmp_path / "counts.csv"), of_rows)


@pytest.mark.parametrize("key", [[], ["--id", "id"]])
def test_the_sample_repeats_and_its_weights_restore_the_totals(deployment, engine, key):
    dialect, run = engine
    if not key and dialect in WITHOUT_ROW_VALUES:
        with pytest.raises(AssertionError, match="with --id"):
            deployment.export("sample-sql", "--dialect", dialect)
        return
    data = deployment.data.with_name("train.pq")
    query = deployment.export("sample-sql", "--dialect", dialect, "--rows", "400", "--weight", "w", *key)
    sample, everyone = run(data, query), pd.read_parquet(data)
    assert sorted(sample.id) == sorted(run(data, query).id)
    assert sample.groupby("bad").size().between(330, 470).all()
    np.testing.assert_allclose(sample.groupby("bad").sample_weight.sum().astype(float), everyone.groupby("bad").w.sum())


def test_python_scores(deployment, tmp_path):
    module = tmp_path / "card.py"
    module.write_text(deployment.export("python"))
    subprocess.run([sys.executable, "-m", "mypy", "--strict", "--cache-dir", tmp_path, module], check=True)
    assert_same(runtimes.python(deployment, tmp_path), deployment.expected)


@pytest.mark.parametrize("runtime", [runtimes.pypmml, runtimes.jpmml])
def test_pmml_scores(deployment, runtime, tmp_path):
    assert_same(runtime(deployment, tmp_path), deployment.expected)


def test_the_workbook_has_numbers_and_no_formula(deployment, tmp_path):
    scoredesk("export", deployment.session, "--format", "xlsx", "--out", tmp_path / "report.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert not [cell for sheet in workbook for row in sheet for cell in row if cell.data_type == "f"]
    table = pd.read_csv(io.StringIO(deployment.export("csv")))
    expected = table[table.variable == "order"].points
    found = [row[2] for row in workbook["Points"].iter_rows(values_only=True) if row[0] == "order"]
    assert found[: len(expected)] == list(expected)


@pytest.mark.parametrize("dialect", ["snowflake", "tsql"])
def test_a_strict_grammar_takes_the_queries(deployment, dialect):
    """sqlglot and what is built on it take much that the engines do not."""
    linter = sqlfluff.core.Linter(sqlfluff.core.FluffConfig(overrides={"dialect": dialect, "templater": "raw"}))
    for form in (["sql"], ["counts-sql", "--by", "applied", "--target", "bad"], ["sample-sql", "--id", "id"]):
        parsed = linter.parse_string(deployment.export(*form, "--dialect", dialect))
        assert parsed.tree and not parsed.violations, [str(fault)[:300] for fault in parsed.violations]
