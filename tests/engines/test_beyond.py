"""Challengers against scikit-learn, and the ordinal fit and sampling weights against statsmodels."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from conftest import scoredesk, scoredesk_json
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegressionCV, Ridge
from sklearn.metrics import roc_auc_score
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import SplineTransformer
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier
from statsmodels.miscmodels.ordinal_model import OrderedModel

ROOT = Path(__file__).parents[2]
PREDICTORS = ["age", "annual_income", "utilisation", "late_payments_12m", "enquiries_6m", "housing", "purpose"]


@pytest.fixture
def loans():
    table = pd.read_csv(ROOT / "demo_data/applications.csv").dropna(subset="bad")
    return table.assign(housing=table.housing.str.lower())[[*PREDICTORS, "bad"]].reset_index(drop=True)


def peer_ginis(x, y, is_training):
    """Each kind of challenger, as scikit-learn has it."""
    numbers, others = x.select_dtypes("number"), x.select_dtypes(exclude="number")
    low, high = numbers[is_training].quantile(0.01), numbers[is_training].quantile(0.99)
    held = numbers.clip(low, high, axis=1).loc[:, low < high]
    scaled = ((held - held[is_training].mean()) / held[is_training].std()).fillna(0)
    flags = pd.concat([numbers.isna(), *(pd.get_dummies(others[name], dummy_na=True) for name in others)], axis=1)
    flags = flags.loc[:, flags[is_training].sum().values >= 10].to_numpy(float)
    plain = np.hstack([scaled, flags])
    splines = np.hstack([SplineTransformer(n_knots=6, degree=2).fit_transform(scaled.rank(pct=True)), flags])
    rates = [others[name].map(y[is_training].groupby(others[name]).mean()) for name in others]
    ordered = pd.concat([numbers, *rates], axis=1).to_numpy(float)
    leaf = max(20, int(0.02 * is_training.sum()))
    boosting = {"max_depth": 5, "learning_rate": 0.05, "max_iter": 400, "max_features": 0.5, "l2_regularization": 3}
    network = {"alpha": 4 * 64 / is_training.sum(), "batch_size": 64, "max_iter": 25}
    peers = {
        "tree": ([DecisionTreeClassifier(max_depth=8, min_samples_leaf=leaf, random_state=0)], ordered),
        "boosting": (
            [HistGradientBoostingClassifier(**boosting, early_stopping=True, random_state=n) for n in range(4)],
            ordered,
        ),
        "neural-net": ([MLPClassifier((32,), **network, random_state=n) for n in range(4)], plain),
        "discriminant": ([LinearDiscriminantAnalysis()], plain),
        "svm": ([LinearSVC(C=0.1, dual=False)], plain),
        "linear": ([Ridge()], plain),
        "gam": ([LogisticRegressionCV(Cs=[0.03, 0.1, 0.3, 1], scoring="neg_log_loss", cv=3, max_iter=500)], splines),
    }

    def risk(model, inputs):
        model.fit(inputs[is_training], y[is_training])
        if hasattr(model, "predict_proba"):
            return model.predict_proba(inputs[~is_training])[:, 1]
        return getattr(model, "decision_function", model.predict)(inputs[~is_training])

    risks = {name: sum(risk(model, inputs) for model in models) for name, (models, inputs) in peers.items()}
    return {name: 2 * roc_auc_score(y[~is_training], each) - 1 for name, each in risks.items()}


@pytest.mark.filterwarnings("ignore")
def test_challengers_rank_as_well_as_scikit_learns(loans, tmp_path):
    is_training = loans.index.values % 2 == 0
    loans.assign(part=np.where(is_training, "train", "test")).to_csv(tmp_path / "d.csv", index=False)
    scoredesk(
        "build", tmp_path / "d.csv", "--target", "bad", "--do", "sample-column part train", "--out", tmp_path / "s.json"
    )
    ours = {model["name"]: model["gini"] for model in scoredesk_json("challenge", tmp_path / "s.json")["models"]}
    for name, theirs in peer_ginis(loans[PREDICTORS], loans.bad, is_training).items():
        assert ours[name] == pytest.approx(theirs, abs=0.02), name


def built_with_woe(table, tmp_path, *options):
    table.to_csv(tmp_path / "d.csv", index=False)
    built = scoredesk_json("build", tmp_path / "d.csv", "--validation", 0, *options, "--out", tmp_path / "s.json")
    scored = pd.read_csv(io.StringIO(scoredesk("score", tmp_path / "s.json", tmp_path / "d.csv", "--woe")))
    return built, scored, scored[[f"woe_{term['name']}" for term in built["model"]["terms"]]]


def test_the_ordinal_fit_is_the_ordered_logit(loans, tmp_path):
    latent = 3 * loans.utilisation - loans.age / 40 + loans.bad + np.random.default_rng(1).logistic(size=len(loans))
    grade = pd.Series(np.digitize(latent, [-2, -0.5, 1, 3.5]))
    table = loans[PREDICTORS].assign(rating=grade.map(dict(enumerate("ABCDE"))))
    built, scored, woe = built_with_woe(table, tmp_path, "--target", "rating", "--order", "A,B,C,D,E")
    model = OrderedModel(grade, woe, distr="logit")
    fit, terms = model.fit(method="newton", disp=False), built["model"]["terms"]
    np.testing.assert_allclose([term["estimate"] for term in terms], fit.params[: len(terms)], atol=1e-5)
    np.testing.assert_allclose([term["std_error"] for term in terms], fit.bse[: len(terms)], rtol=1e-3)
    np.testing.assert_allclose(
        built["model"]["thresholds"], model.transform_threshold_params(fit.params)[1:-1], atol=1e-5
    )
    assert built["model"]["aic"] == pytest.approx(fit.aic)
    somers = stats.somersd(pd.crosstab(-grade, scored.score).values).statistic
    assert built["samples"]["train"]["somers_d"] == pytest.approx(somers)
    median = (fit.predict(woe).cumsum(axis=1) < 0.5).sum(axis=1).map(dict(enumerate("ABCDE")))
    assert (median == scored.grade).mean() > 0.97, "but for the rounding of points"


@pytest.mark.filterwarnings("ignore")
def test_sampling_weights_have_the_sandwich_errors(loans, tmp_path):
    weights = np.where(loans.bad == 1, 1, 1 + loans.index.values % 9)
    options = ["--target", "bad", "--weight", "w", "--weight-kind", "sampling"]
    built, _, woe = built_with_woe(loans.assign(w=weights), tmp_path, *options)
    fit = sm.GLM(loans.bad, sm.add_constant(woe), sm.families.Binomial(), var_weights=weights).fit(cov_type="HC0")
    np.testing.assert_allclose([term["std_error"] for term in built["model"]["terms"]], fit.bse[1:], rtol=1e-4)
