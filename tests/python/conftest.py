"""What the tests of the Python package share. They also run on Python 3.9, with the libraries of its time."""

import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import scoredesk

DEMO = Path(__file__).parents[2] / "demo_data"
IGNORED = ["status", "later_bureau_score", "collection_calls", "bad_elsewhere", "old_score", "application_id"]
OUTCOME = {"target": "bad", "bad": 1, "ignore": IGNORED}


def program(*arguments):
    """What the program prints when it is called without the package."""
    done = subprocess.run([os.environ["SCOREDESK_BIN"], *map(str, arguments)], capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def points_of(card):
    return [(variable["name"], variable["bins"]) for variable in card.definition["variables"]]


@pytest.fixture(scope="session")
def applications():
    return pd.read_csv(DEMO / "applications.csv")


@pytest.fixture(scope="session")
def recent():
    return pd.read_csv(DEMO / "recent.csv")


@pytest.fixture(scope="session")
def card(tmp_path_factory):
    """Built from the file by the program alone."""
    path = tmp_path_factory.mktemp("card") / "card.json"
    options = ["--edition=3", "--target=bad", "--bad=1", f"--ignore={','.join(IGNORED)}", "--do=cutoff 540"]
    program("build", DEMO / "applications.csv", *options, "--out", path)
    return scoredesk.open(path)
