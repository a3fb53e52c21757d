"""Through the package, a card is the one that the program gives."""

import io
import json
import pickle
import re
import sqlite3
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import DEMO, OUTCOME, points_of, program

import scoredesk


def scored_by_the_program(card, *options):
    return pd.read_csv(io.StringIO(program("score", card.path, DEMO / "recent.csv", *options)))


@pytest.mark.parametrize("kind", ["pandas", "pandas alone", "polars", "lazy", "file", "query"])
def test_every_kind_of_data_gives_the_card_of_the_file(kind, card, applications, tmp_path, monkeypatch):
    file = DEMO / "applications.csv"
    connection = sqlite3.connect(":memory:")
    applications.to_sql("apps", connection, index=False)
    if kind == "pandas alone":
        monkeypatch.setattr(scoredesk._frames, "can_use_parquet", lambda _: False)
    data = {"polars": pl.read_csv(file), "lazy": pl.scan_csv(file), "file": file, "query": "select * from apps"}
    more = {"connection": connection} if kind == "query" else {}
    folder = tmp_path / "first"
    folder.mkdir()

    built = scoredesk.build(data.get(kind, applications), out=folder / "card.json", **OUTCOME, **more)

    assert len(card.variables) >= 5
    assert points_of(built) == points_of(card)
    # The data is at hand for the workbench, wherever the folder goes.
    moved = folder.rename(tmp_path / "second")
    assert program("show", moved / "card.json", "bins", "age") == program("show", card.path, "bins", "age")


@pytest.mark.parametrize("has_parquet", [True, False])
def test_scores_keep_the_index_and_the_order(card, recent, has_parquet, monkeypatch):
    monkeypatch.setattr(scoredesk._frames, "can_use_parquet", lambda _: has_parquet)
    order = np.random.default_rng(1).permutation(len(recent))
    index = pd.MultiIndex.from_arrays([order % 7, [f"r{place % 100}" for place in order]], names=["a", "b"])

    found = card.score(recent.iloc[order].set_axis(index), reasons=3, points=True)

    expected = scored_by_the_program(card, "--reasons=3", "--points").iloc[order]
    assert found.index.equals(index)
    assert list(found.columns) == list(expected.columns)
    assert list(found.score) == list(expected.score)
    assert list(found.decision) == list(expected.decision)
    assert list(found.reason_3.fillna("")) == list(expected.reason_3.fillna(""))
    np.testing.assert_allclose(found.pd, expected.pd, atol=1e-6)


def test_a_blank_in_a_kept_column_is_written_as_a_null(card, recent, tmp_path):
    frame = recent[:3].assign(limit=[1.5, np.nan, 2.5])
    card.score(frame, keep="limit", out=tmp_path / "scores.parquet")
    assert pl.read_parquet(tmp_path / "scores.parquet")["limit"].to_list() == [1.5, None, 2.5]


def test_polars_gives_polars(card):
    expected = list(scored_by_the_program(card).score)
    assert card.score(pl.read_csv(DEMO / "recent.csv"))["score"].to_list() == expected
    assert card.score(pl.scan_csv(DEMO / "recent.csv")).collect()["score"].to_list() == expected


@pytest.mark.parametrize("has_parquet", [True, False])
def test_blank_rows_and_no_rows_are_scored_row_for_row(card, recent, has_parquet, monkeypatch):
    monkeypatch.setattr(scoredesk._frames, "can_use_parquet", lambda _: has_parquet)
    with_blanks = recent.reindex([0, -1, 1, -2])
    found = card.score(with_blanks)
    assert list(found.score.loc[[0, 1]]) == list(scored_by_the_program(card).score[:2])
    assert found.score[-1] == found.score[-2]
    assert card.score(recent[:0]).shape == (0, found.shape[1])


def test_decisions_are_saved_whole_or_not_at_all(applications, tmp_path):
    card = scoredesk.build(applications, do=["cut age 25 35 60"], **OUTCOME).save(tmp_path / "card.json")
    assert "purpose" in card.variables
    card.run("drop purpose")
    with pytest.raises(scoredesk.Error, match="agee"):
        card.run("drop age", "drop agee")

    opened = scoredesk.open(tmp_path / "card.json")
    assert "purpose" not in opened.variables
    assert "age" in opened.variables
    assert "cut age 25 35 60" in opened.export("script")
    assert len(opened.show("bins", "age")["bins"]) >= 4
    assert [path.stat().st_mode & 0o077 for path in tmp_path.glob("*.parquet")] == [0]


def test_a_failed_build_leaves_the_earlier_session_and_its_data(applications, tmp_path):
    card = scoredesk.build(applications, out=tmp_path / "card.json", **OUTCOME)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for data in (applications, applications[:5000]):
        with pytest.raises(scoredesk.Error, match="bda"):
            scoredesk.build(data, target="bda", out=card.path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_panes_are_frames(card, applications):
    bins = card.show("bins", "age", do="set validation 0")["bins"]
    known = applications.bad.dropna()
    assert list(bins[bins.bin != "total"][["goods", "bads"]].sum()) == [(known == 0).sum(), known.sum()]


def test_monitoring_is_that_of_the_file(card, recent):
    expected = json.loads(program("monitor", card.path, DEMO / "recent.csv", "--by=application_date", "--json"))
    found = card.monitor(recent, by="application_date")
    assert (found.verdict, found.psi, found.gini) == (expected["verdict"], expected["psi"], expected["gini"])
    assert found["groups"] == expected["groups"]


def test_exports_are_those_of_the_program(card):
    expected = program("export", card.path, "--format=sql", "--dialect=postgres", "--table=apps")
    assert card.export("sql", dialect="postgres", table="apps") == expected
    assert card.export("xlsx").startswith(b"PK")


def test_frames_are_linked_as_files_are(applications, recent):
    bureau = pd.read_csv(DEMO / "bureau.csv.gz")
    key = {"on": "application_id", "dated": "opened"}
    terms = {"date": "application_date", "do": "aggregates b", **OUTCOME}
    of_files = scoredesk.build(
        DEMO / "applications.csv", links={"b": scoredesk.Link(DEMO / "bureau.csv.gz", **key)}, **terms
    )
    of_frames = scoredesk.build(applications, links={"b": scoredesk.Link(bureau, **key)}, **terms)

    assert of_frames.definition["links"][0]["aggregates"]
    assert points_of(of_frames) == points_of(of_files)
    expected = scored_by_the_program(of_files, f"--link=b={DEMO / 'bureau.csv.gz'}")
    assert list(of_frames.score(recent, links={"b": bureau}).score) == list(expected.score)


def test_a_notebook_shows_points_and_a_chart_for_each_variable(card):
    page = card._repr_html_()
    assert page.count("<svg") == len(card.variables)
    assert all(name in re.search("<table.*?</table>", page, re.DOTALL)[0] for name in card.variables)
    [style] = re.findall("<style>\n(.*)</style>", page, re.DOTALL)
    assert all(line.startswith(".scoredesk") for line in style.splitlines())


def test_a_pickle_scores_without_its_files(applications, recent, card):
    copy = pickle.loads(pickle.dumps(scoredesk.build(applications, **OUTCOME)))
    assert list(copy.score(recent).score) == list(scored_by_the_program(card).score)
    assert "<table" in copy._repr_html_()


def test_a_fault_and_a_warning_have_the_programs_words(card, recent):
    with pytest.raises(scoredesk.Error, match='"age"'):
        card.score(recent.drop(columns="age"))
    with pytest.raises(scoredesk.Error, match="two columns called age"):
        card.score(pd.concat([recent, recent.age], axis=1))
    with pytest.raises(scoredesk.Error, match="--min-ivv"):
        scoredesk.build(recent, target="bad", min_ivv=0.1)
    with pytest.raises(scoredesk.Error, match="under its name"):
        card.score(recent, links=recent)
    with pytest.raises(scoredesk.Error, match="connection="):
        card.score("SELECT * FROM apps")
    with pytest.raises(scoredesk.Error, match="needs a terminal"):
        card.workbench()
    with pytest.warns(scoredesk.ScorecardWarning, match="boat") as caught:
        card.score(recent.assign(housing="boat"))
    assert caught[0].filename == sys._getframe().f_code.co_filename


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    for file in DEMO.glob("*.csv*"):
        (tmp_path / file.name).symlink_to(file)
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall("```python\n(.*?)```", (DEMO.parent / "docs/python.md").read_text(), re.DOTALL):
        exec(code, names)
    assert any(name.startswith("bureau_") and name != "bureau_score" for name in names["linked"].variables)
