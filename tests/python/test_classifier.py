"""ScorecardClassifier among scikit-learn's other parts."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

from scoredesk import ScorecardClassifier, ScorecardWarning


@pytest.fixture(scope="module")
def sample():
    """With the true log-odds."""
    random = np.random.default_rng(1)
    X = pd.DataFrame({"a": random.normal(size=4000), "bad": random.choice(["own", "rent"], 4000)})
    risk = X.a + (X.bad == "rent") - 2
    return X, (random.random(4000) < 1 / (1 + np.exp(-risk))).astype(int), risk


if tuple(map(int, sklearn.__version__.split(".")[:2])) >= (1, 6):

    @parametrize_with_checks([ScorecardClassifier()])
    def test_estimator_checks(estimator, check):
        check(estimator)


def test_it_ranks_almost_as_the_truth_does_in_a_pipeline(sample):
    X, y, risk = sample
    pipeline = make_pipeline(FunctionTransformer(), ScorecardClassifier())
    found = cross_val_score(pipeline, X, y, scoring="roc_auc", cv=3, n_jobs=2)
    assert found.mean() == pytest.approx(roc_auc_score(y, risk), abs=0.02)


def test_it_comes_back_from_a_pickle(sample):
    X, y, _ = sample
    model = ScorecardClassifier().fit(X, y)
    expected, stored = model.predict_proba(X), pickle.dumps(model)
    del model
    assert (pickle.loads(stored).predict_proba(X) == expected).all()


def test_weights_move_the_odds(sample):
    X, y, _ = sample
    weights = np.where(y == 1, 1.0, 5.0)
    pds = ScorecardClassifier().fit(X, y, sample_weight=weights).predict_proba(X)[:, 1]
    assert np.average(pds, weights=weights) == pytest.approx(np.average(y, weights=weights), rel=0.02)


def test_arrays_and_polars_give_the_same(sample):
    X, y, _ = sample
    expected = ScorecardClassifier().fit(X, y).predict_proba(X)
    for other in (X.to_numpy(), pl.DataFrame(X.to_dict("list"))):
        assert (ScorecardClassifier().fit(other, y).predict_proba(other) == expected).all()


def test_it_says_which_word_it_takes_as_bad(sample):
    X, y, _ = sample
    with pytest.warns(ScorecardWarning, match='"good" as bad'):
        ScorecardClassifier().fit(X, np.where(y, "bad", "good"))
