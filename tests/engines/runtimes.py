"""The exports that are no SQL, each behind one call that scores a deployment's rows."""

import runpy
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow.parquet as pq


def rows_of(deployment):
    """Python has no 4-byte float of its own, so numpy's stands in."""
    narrow = [field.name for field in pq.read_schema(deployment.data) if str(field.type) == "float"]
    return [row | {name: np.float32(row[name]) for name in narrow if row[name] is not None} for row in deployment.rows]


def python(deployment, folder):
    (folder / "card.py").write_text(deployment.export("python"))
    score = runpy.run_path(str(folder / "card.py"))["score"]
    with warnings.catch_warnings(action="ignore"):
        results = [score(row) | {"id": row["id"]} for row in rows_of(deployment)]
    places = range(sum(name.startswith("reason_") for name in deployment.expected))
    for result in results:
        result |= {f"reason_{place + 1}": (result["reasons"][place:] or [None])[0] for place in places}
    return pd.DataFrame(results)


def through_pmml(deployment, predict, inputs):
    """PMML takes doubles and text, so a value of another type is given as it prints."""

    def given(value):
        if isinstance(value, (np.float32, Decimal)):
            return float(str(value)) if value % 1 else int(value)
        return value.isoformat() if hasattr(value, "isoformat") else int(value) if isinstance(value, bool) else value

    results = [dict(predict({name: given(row[name]) for name in inputs})) for row in rows_of(deployment)]
    return pd.DataFrame(results).assign(id=range(len(results)))


def pypmml(deployment, _):
    from pypmml import Model

    model = Model.fromString(deployment.export("pmml"))
    return through_pmml(deployment, model.predict, model.inputNames)


def jpmml(deployment, folder):
    from jpmml_evaluator import make_evaluator

    (folder / "card.pmml").write_text(deployment.export("pmml"))
    evaluator = make_evaluator(str(folder / "card.pmml"), backend="py4j").verify()
    return through_pmml(deployment, evaluator.evaluate, [field.getName() for field in evaluator.getInputFields()])
