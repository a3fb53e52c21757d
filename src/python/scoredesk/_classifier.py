"""A scorecard as a scikit-learn classifier."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import validation
from sklearn.utils.multiclass import check_classification_targets, type_of_target

from . import _data, _frames, _rows
from ._building import EDITION, build
from ._card import Card
from ._messages import Error, warn

NO_VARIABLE = "no variable is left for a model"


class ScorecardClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A credit scorecard for two classes, of which the second in order is bad: 1, or True.

    It learns from all rows, since scikit-learn holds out its own. `do` has further commands, and the other parameters
    are the options of `scoredesk build`, with None for the edition's default. The columns of an array are called
    x0, x1 and so on.

    After `fit`, `card_` is the card. Where no variable earns a place it is None, and every row gets the bad rate.
    """

    __module__ = "scoredesk"

    def __init__(
        self,
        do: str | Iterable[str] = (),
        edition: int = EDITION,
        max_bins: int | None = None,
        min_iv: float | None = None,
        max_corr: float | None = None,
        weight_kind: str | None = None,
    ) -> None:
        self.do = do
        self.edition = edition
        self.max_bins = max_bins
        self.min_iv = min_iv
        self.max_corr = max_corr
        self.weight_kind = weight_kind

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> ScorecardClassifier:
        if y is None:
            raise ValueError("ScorecardClassifier requires y to be passed, but the target y is None")
        X = self._checked(X, is_fitting=True)
        is_bad = self._learn_classes(y)
        weights = _weights(sample_weight, is_bad)
        validation.check_consistent_length(X, is_bad)
        self.bad_rate_ = float(np.average(is_bad, weights=weights))

        names = _names(X)
        target, weight = (_unused(name, names) for name in ("bad", "weight"))
        added = {target: is_bad.astype("int8"), **({} if weights is None else {weight: weights})}
        self.card_: Card | None = None
        try:
            self.card_ = build(
                _table(X, added),
                target=target,
                bad=1,
                weight=None if weights is None else weight,
                validation=0,
                **self.get_params(),
            )
        except Error as error:
            if not str(error).startswith(NO_VARIABLE):
                raise
            warn(f"every row gets the bad rate, since {error}")
        self._names = names
        return self

    def _learn_classes(self, y: Any) -> Any:
        y = validation.column_or_1d(y, warn=True)
        if y.dtype.kind == "f":
            validation.assert_all_finite(y, input_name="y")
        check_classification_targets(y)
        if type_of_target(y) != "binary":
            raise ValueError("Only binary classification is supported. The target y has more classes.")
        self.classes_, places = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("y has only one class, and a scorecard needs goods and bads")
        if isinstance(self.classes_[1], str):
            warn(f'the card takes "{self.classes_[1]}" as bad, since it sorts last; to choose, give y as True for bad')
        return places == 1

    def _checked(self, X: Any, is_fitting: bool) -> Any:
        """A frame stays as it is, with its types."""
        if _frames.library_of(X) is None:
            # The name of this option changed in scikit-learn 1.6.
            blanks = "ensure_all_finite" if hasattr(validation, "validate_data") else "force_all_finite"
            X = validation.check_array(X, dtype=None, estimator=self, **{blanks: False})
        if hasattr(validation, "validate_data"):
            return validation.validate_data(self, X, reset=is_fitting, skip_check_array=True)
        self._check_feature_names(X, reset=is_fitting)
        self._check_n_features(X, reset=is_fitting)
        return X

    def predict_proba(self, X: Any) -> Any:
        """The second column is the probability of bad."""
        validation.check_is_fitted(self, "card_")
        X = self._checked(X, is_fitting=False)
        pds = np.full(len(X), self.bad_rate_)
        if self.card_ is not None:
            with tempfile.TemporaryDirectory(prefix="scoredesk-") as folder:
                scores = Path(folder, "scores.csv")
                self.card_.score(_table(X, {}, self._names), out=scores)
                pds = np.array(_rows.read_scores(scores, set())["pd"], dtype=float)
        if len(pds) != len(X):
            raise Error(f"{len(X)} rows gave {len(pds)} scores, so they cannot be matched")
        return np.column_stack([1 - pds, pds])

    def decision_function(self, X: Any) -> Any:
        """The log-odds of bad."""
        good, bad = self.predict_proba(X).T
        return np.log(bad / good)

    def predict(self, X: Any) -> Any:
        """The likelier class. A lender's cut-off is seldom there, so see `card_` for that."""
        is_bad = self.predict_proba(X)[:, 1] > 0.5
        return self.classes_[is_bad.astype(int)]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        # A column that separates the classes perfectly is set aside as a leak, and toy data has such.
        tags.classifier_tags.poor_score = True
        tags.input_tags.allow_nan = True
        tags.input_tags.string = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same, before scikit-learn 1.6."""
        return {"binary_only": True, "poor_score": True, "allow_nan": True, "X_types": ["2darray", "string"]}


def _weights(given: Any, is_bad: Any) -> Any:
    if given is None:
        return None
    weights = np.asarray(given, dtype=float)
    if weights.shape != is_bad.shape:
        raise ValueError(f"sample_weight has the shape {weights.shape}, and y has {is_bad.shape}")
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise ValueError("sample_weight must be finite, and not negative")
    if not (weights[is_bad].any() and weights[~is_bad].any()):
        raise ValueError("the weights of a class are all zero, so sample_weight leaves only one class")
    return weights


def _names(X: Any) -> list[str]:
    return _frames.names_of(X) if _frames.library_of(X) else [f"x{place}" for place in range(X.shape[1])]


def _unused(name: str, taken: list[str]) -> str:
    while name in map(str.lower, taken):
        name += "_"
    return name


def _table(X: Any, added: dict[str, Any], names: list[str] | None = None) -> Any:
    """With the `added` columns, and its own under these `names`. scikit-learn matches columns by their places."""
    names = names or _names(X)
    library = _frames.library_of(X)
    if library == "polars":
        return X.rename(dict(zip(X.columns, names))).hstack(type(X)(added))
    if library is None and not _frames.is_installed("pandas"):
        return _data.Rows([*names, *added], zip(*X.T, *added.values()))

    import pandas as pd

    frame = pd.DataFrame(X, copy=False).copy(deep=False)
    frame.columns = names
    for name, values in added.items():
        frame[name] = values
    return frame
