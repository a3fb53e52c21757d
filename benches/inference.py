"""How near each reject inference method comes to the truth, on synthetic applicants whose outcomes are all known.

python inference.py PROGRAM GENERATOR

GENERATOR is the built `generate-demo` example.
"""

import io
import subprocess
import sys
import tempfile

import pandas as pd
from sklearn.metrics import roc_auc_score

SEEDS = range(1, 6)
METHODS = [
    *["none", "fuzzy", "fuzzy x2", "parcelling", "parcelling x1.5", "hard-cutoff", "iterative", "proportional"],
    *["all-bad", "reweighting", "neighbours", "outside bad_elsewhere", "bureau later_bureau_score"],
]
LATER = "old_score,later_bureau_score,bad_elsewhere,collection_calls,sex"


def run(folder: str, *arguments: str) -> str:
    return subprocess.run([sys.argv[1], *arguments], cwd=folder, check=True, capture_output=True, text=True).stdout


def measure(folder: str, method: str) -> dict[str, object]:
    name, _, uplift = method.partition(" x")
    roles = ["--target", "bad", "--decision", "status", "--ignore", LATER, "--special=-9,999", "--validation", "0"]
    inference = ["--infer", name, "--set", f"uplift={uplift or 1}"]
    run(folder, "build", "applications.csv", *roles, *inference, "--out", "card.json")
    scored = pd.read_csv(io.StringIO(run(folder, "score", "card.json", "truth.csv", "--keep", "status,bad")))
    rejects = scored[scored.status == "declined"]
    gini = 2 * roc_auc_score(scored.bad, -scored.score) - 1
    return {"method": method, "Gini": gini, "rejects' PD": rejects.pd.mean(), "true": rejects.bad.mean()}


def main() -> None:
    results = []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.argv[2], folder, "12000", str(seed)], check=True)
            results += [measure(folder, method) for method in METHODS]
    print(pd.DataFrame(results).groupby("method", sort=False).mean().round(3).to_string())


if __name__ == "__main__":
    main()
