"""Files that only other libraries write are read as those libraries mean them."""

import os
import subprocess
import uuid
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import scoredesk_json

KEY = uuid.UUID("f1f2f3f4-f5f6-f7f8-f9fa-fbfcfdfeff80")
EAST = timezone(timedelta(hours=5, minutes=30))
COLUMNS = {
    "zone": (pa.array([datetime(2024, 7, 1, tzinfo=ZoneInfo("Europe/Warsaw"))]), ["2024-07-01"]),
    "offset": (pa.array([datetime(2024, 7, 1, tzinfo=EAST)]), ["2024-07-01"]),
    "int96": (pa.array([datetime(year, 1, 1) for year in (1, 1600, 9999)]), ["0001-01-01", "1600-01-01", "9999-01-01"]),
    "half": (pa.array(np.array([1.5, -0.25], np.float16)), [1.5, -0.25]),
    "uuid": (pa.array([KEY.bytes], pa.uuid()), [str(KEY)]),
    "wide": (pa.array([Decimal("-2.56"), Decimal("1234.50"), None], pa.decimal256(50, 2)), [-2.56, 1234.5, None]),
}


def preview(path):
    return scoredesk_json("show", path, "columns")["preview"]["rows"]


def refusal(path):
    done = subprocess.run([os.environ["SCOREDESK"], "check", path], capture_output=True, text=True, check=False)
    assert done.returncode == 1
    return done.stderr


@pytest.mark.parametrize("name", COLUMNS)
def test_parquet_types(name, tmp_path):
    column, expected = COLUMNS[name]
    pq.write_table(pa.table({name: column}), tmp_path / "d", use_deprecated_int96_timestamps=name == "int96")
    assert [row[name] for row in preview(tmp_path / "d")] == expected


def test_a_partitioned_data_set_is_one_table(tmp_path):
    pq.write_to_dataset(pa.table({"x": [1, 2, 3], "home": ["a b", "a b", "c/d"]}), tmp_path, partition_cols=["home"])
    assert [(row["x"], row["home"]) for row in preview(tmp_path)] == [(1, "a b"), (2, "a b"), (3, "c/d")]


def test_a_formula_without_a_value_is_refused(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["x", "y"], [1, "=A2*2"], [2, "=A3*2"]):
        workbook.active.append(row)
    workbook.save(tmp_path / "d.xlsx")
    assert "row 2, column 2" in refusal(tmp_path / "d.xlsx")


def test_a_huge_cell_is_refused(tmp_path):
    pq.write_table(pa.table({"x": ["z" * (2 << 20)] * 50}), tmp_path / "d")
    assert "over 1 MB" in refusal(tmp_path / "d")
