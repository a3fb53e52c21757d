"""The Python package on a real Spark and a real PostgreSQL."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from databases import postgres_connection, spark_session

import scoredesk

DEMO = Path(__file__).parents[2] / "demo_data"
IGNORED = ["status", "later_bureau_score", "collection_calls", "bad_elsewhere", "old_score", "application_id"]
OUTCOME = {"target": "bad", "bad": 1, "ignore": IGNORED}
LINKED = {"date": "application_date", "do": "aggregates b", **OUTCOME}
KEY = {"on": "application_id", "dated": "opened"}


@pytest.fixture(scope="module")
def card():
    return scoredesk.build(DEMO / "applications.csv", do="cutoff 540", **OUTCOME)


@pytest.fixture(scope="module")
def frames():
    with spark_session() as session:
        files = [DEMO / name for name in ("applications.csv", "recent.csv", "bureau.csv.gz")]
        yield {file.name.split(".")[0]: session.read.csv(str(file), header=True, inferSchema=True) for file in files}


def jobs_run(frame):
    return len(frame.sparkSession.sparkContext.statusTracker().getJobIdsForGroup())


def test_a_small_spark_frame_gives_the_card_of_its_file(frames, card):
    built = scoredesk.build(frames["applications"], **OUTCOME)
    assert built.definition["variables"] == card.definition["variables"]


def test_a_large_one_is_sampled_with_weights_that_restore_the_totals(frames, tmp_path):
    with pytest.warns(scoredesk.ScorecardWarning, match="weighted sample"):
        built = scoredesk.build(frames["applications"], rows=2000, out=tmp_path / "card.json", **OUTCOME)

    [kept] = tmp_path.glob("*.csv")
    sample, whole = pd.read_csv(kept), pd.read_csv(DEMO / "applications.csv")
    assert (sample.bad == 0).sum() == pytest.approx(2000, rel=0.1)
    assert (sample.bad == 1).sum() == (whole.bad == 1).sum()
    np.testing.assert_allclose(sample.groupby("bad").sample_weight.sum(), whole.groupby("bad").size())
    known = whole.dropna(subset="bad")
    assert built.score(known).pd.mean() == pytest.approx(known.bad.mean(), rel=0.1)


def test_scores_stay_in_spark(frames, card):
    before = jobs_run(frames["recent"])
    scored = card.score(frames["recent"], reasons=2, points=True)
    assert jobs_run(frames["recent"]) == before

    expected = card.score(pd.read_csv(DEMO / "recent.csv"), reasons=2, points=True)
    assert sorted(scored.columns) == sorted([*frames["recent"].columns, *expected.columns])
    rows = scored.orderBy("application_id").select(*expected.columns).collect()
    found = pd.DataFrame(rows, columns=expected.columns)
    pd.testing.assert_frame_equal(found.fillna(""), expected.fillna(""), check_dtype=False, rtol=1e-12)


def test_monitoring_by_counts_is_that_of_the_rows(frames, card):
    found = card.monitor(frames["recent"], by="application_date")
    expected = card.monitor(DEMO / "recent.csv", by="application_date")
    assert found.verdict == expected.verdict
    assert (found.psi, found.gini) == pytest.approx((expected.psi, expected.gini))
    assert len(found["groups"]) == len(expected["groups"]) > 1


def test_spark_frames_are_linked(frames):
    links = {"b": scoredesk.Link(frames["bureau"], **KEY)}
    built = scoredesk.build(frames["applications"], links=links, rows=5000, **LINKED)
    assert built.definition["links"][0]["aggregates"]

    scored = built.score(frames["recent"], links={"b": frames["bureau"]})
    expected = built.score(DEMO / "recent.csv", links={"b": DEMO / "bureau.csv.gz"})
    assert [row.score for row in scored.orderBy("application_id").select("score").collect()] == list(expected["score"])


def test_a_column_that_spark_lacks_is_named(frames, card):
    with pytest.raises(scoredesk.Error, match="age"):
        card.score(frames["recent"].drop("age"))


def test_a_query_on_postgres_gives_the_card_of_its_file(card):
    kinds = {"application_date": "date", "first_account_date": "date"}
    whole = pd.read_csv(DEMO / "applications.csv")
    kinds |= dict.fromkeys(whole.select_dtypes("number"), "numeric")
    with postgres_connection() as connection:
        connection.execute(f"CREATE TABLE apps ({', '.join(name + ' ' + kinds.get(name, 'text') for name in whole)})")
        with connection.cursor().copy("COPY apps FROM STDIN (FORMAT csv, HEADER)") as copy:
            copy.write((DEMO / "applications.csv").read_bytes())
        query = "SELECT * FROM apps WHERE status != %s ORDER BY application_id"
        source = {"connection": connection, "parameters": ["'; DROP TABLE apps; --"]}

        built = scoredesk.build(query, **source, **OUTCOME)
        assert built.definition["variables"] == card.definition["variables"]
        assert list(card.score(query, **source)["score"]) == list(card.score(whole).score)
        assert card.monitor(query, **source).psi == card.monitor(whole).psi
