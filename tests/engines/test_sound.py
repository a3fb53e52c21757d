"""The sound card against scipy's solver, from the recipe in docs/smooth-fit.md, and slopes against statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from conftest import scoredesk_json
from scipy.linalg import block_diag
from scipy.optimize import brentq, lsq_linear
from scipy.special import expit
from test_smooth import indicators

ROWS = 4000
RIDGE = 0.1


def applicants(seed):
    """Synthetic. `twin` works against its own bad rates, blanks are the safest, and a code is rare and safe."""
    random = np.random.default_rng(seed)
    a, b = random.normal(size=(2, ROWS))
    twin, kind = 0.7 * a + 0.7 * random.normal(size=ROWS), random.integers(0, 6, ROWS)
    is_blank, is_coded = random.random(ROWS) < 0.1, random.random(ROWS) < 0.005
    hides_kind = random.random(ROWS) < expit(a - 2.5)
    risk = -1.5 + 1.2 * a - 0.5 * twin + np.where(is_blank, -2.5, 0.6 * b) + 0.2 * kind - 3 * is_coded
    return pd.DataFrame(
        {
            "a": np.where(is_coded, -9, a.round(2)),
            "twin": twin.round(2),
            "b": np.where(is_blank, np.nan, b.round(2)),
            "kind": pd.Series([f"k{each}" for each in kind]).mask(hides_kind),
            "w": random.integers(1, 3, ROWS),
            "bad": (random.random(ROWS) < expit(risk)) * 1,
        }
    )


def shifted_to_the_bad_rate(log_odds, bad, weights):
    return brentq(lambda shift: weights @ (expit(log_odds + shift) - bad), -20, 20, xtol=1e-12)


def nearest(curvature, pull, at_least):
    """The least of x'Hx / 2 - pull'x with no row under zero, from its dual: least squares with no negative factor."""
    root = np.linalg.inv(np.linalg.cholesky(curvature))
    forces = lsq_linear(root @ at_least.T, -root @ pull, bounds=(0, np.inf), method="bvls", tol=1e-14).x
    return np.linalg.solve(curvature, pull + at_least.T @ forces)


def rules(bins, has_trend, tie):
    """The rows of one variable that must be at least zero, and those that must be zero."""
    unit = np.eye(len(bins))
    goods, bads = (np.array([each[key] for each in bins]) for key in ("goods", "bads"))
    rates, is_thin = bads / (goods + bads), goods + bads < 30
    ranked = [at for at in np.argsort(rates) if not is_thin[at]]
    filled = [at for at in ranked if {"range", "categories"} & set(bins[at]["holds"])]
    ranges = [at for at, each in enumerate(bins) if "range" in each["holds"]]
    blanks = [at for at, each in enumerate(bins) if each["holds"] == {"missing": True}]

    at_least = [unit[safer] - unit[riskier] for safer in ranked for riskier in ranked if rates[safer] < rates[riskier]]
    at_least += [unit[filled[0]] - unit[blank] for blank in blanks if len(filled) > 1]
    at_least += [-unit[at] for at in np.flatnonzero(is_thin)]
    at_least += [unit[at - 1] - unit[at] for at in ranges[1:] if has_trend]
    equal = [(goods / goods.sum() + bads / bads.sum()) / 2] + ([unit[0] - unit[1]] if tie else [])
    return np.array(at_least), np.array(equal)


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("decisions", [[], ["weight w"], ["trend b rising", "tie b lowest {first_cut}"]])
def test_the_points_are_the_nearest_that_keep_the_rules(seed, decisions, tmp_path):
    table = applicants(seed)
    is_weighted, is_constrained = "weight w" in decisions, len(decisions) == 2
    table.drop(columns=[] if is_weighted else "w").to_csv(tmp_path / "d.csv", index=False)
    options = ["--target", "bad", "--edition", 3, "--validation", 0, "--special=-9", "--weight-kind", "frequency"]

    def build(*commands):
        further = [word for command in ("set split-counts off", *commands) for word in ("--do", command)]
        built = scoredesk_json("build", tmp_path / "d.csv", *options, *further)
        return built["model"], {each["name"]: each["bins"] for each in built["variables"]}

    first_cut = build("trend b rising")[1]["b"][0]["holds"]["range"]["high"]
    model, bins = build(*(each.format(first_cut=first_cut) for each in decisions))
    bad, weights = table.bad.values, table.w.values if is_weighted else np.ones(ROWS)
    names = [term["name"] for term in model["terms"]]

    curves = [(term["name"], term["curve"]) for term in model["terms"] + model["flat_terms"]]
    smooth = sum(indicators(table[name], curve["classes"]) @ curve["effects"] for name, curve in curves)
    smooth += shifted_to_the_bad_rate(smooth, bad, weights)
    information = weights * expit(smooth) * expit(-smooth)

    x = np.column_stack([indicators(table[name], [each["holds"] for each in bins[name]]) for name in names])
    centred, target = x - information @ x / information.sum(), -smooth
    curvature = ((centred.T * information) @ centred + RIDGE * np.eye(x.shape[1])) / ROWS
    pull = centred.T @ (information * target) / ROWS
    own = [rules(bins[name], *[is_constrained and name == "b"] * 2) for name in names]
    at_least, equal = (block_diag(*(rows[kind] for rows in own)) for kind in (0, 1))
    solved = nearest(curvature, pull, np.vstack([at_least, equal, -equal]))
    fitted = np.array([each["fitted"] for name in names for each in bins[name]])
    assert any(each["rule"] for name in names for each in bins[name])
    np.testing.assert_allclose(fitted, solved, atol=1e-5)
    assert model["intercept"]["estimate"] == pytest.approx(shifted_to_the_bad_rate(-x @ fitted, bad, weights), abs=1e-7)


def test_slopes_over_time(tmp_path):
    random = np.random.default_rng(4)
    month, (a, b) = random.integers(1, 13, ROWS), random.normal(size=(2, ROWS)).round(2)
    risk = -1.2 + np.sin(month) / 2 + 0.8 * a + b * (1.3 - month / 12)
    days = [f"2023-{each:02}-01" for each in month]
    table = pd.DataFrame({"day": days, "a": a, "b": b, "bad": (random.random(ROWS) < expit(risk)) * 1})
    table.to_csv(tmp_path / "d.csv", index=False)
    options = ["--target", "bad", "--edition", 3, "--validation", 0, "--do", "date day", "--do", "keep b"]
    built = scoredesk_json("build", tmp_path / "d.csv", *options, "--out", tmp_path / "s.json")
    shown = scoredesk_json("show", tmp_path / "s.json", "over-time", "b")["effect"]

    def part(name):
        bins = next(each["bins"] for each in built["variables"] if each["name"] == name)
        return indicators(table[name], [each["holds"] for each in bins]) @ [-each["fitted"] for each in bins]

    starts = [place["name"].removeprefix("from ") for place in shown["places"]]
    periods = pd.get_dummies(np.searchsorted(starts, days, side="right")).values
    x = np.column_stack([periods * part("b")[:, None], pd.get_dummies(month).values]).astype(float)
    fit = sm.GLM(table.bad, x, sm.families.Binomial(), offset=part("a")).fit()
    assert len(starts) == 6
    np.testing.assert_allclose([slope for _, slope in shown["series"][0]["points"]], fit.params[:6], atol=1e-3)
