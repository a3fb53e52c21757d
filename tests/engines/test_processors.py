"""The same card on an emulated processor without AVX2 and fused multiplication, and on one thread."""

import json
import os
import platform
import subprocess

import pytest

BUILD = ["build", "demo:applications", "--target", "bad", "--ignore", "old_score,later_bureau_score,bad_elsewhere"]
OLD_PROCESSOR = ["qemu-x86_64", "-cpu", "Nehalem"]


def card(path, options, runner=(), threads=3):
    command = [*runner, os.environ["SCOREDESK"], *BUILD, *options.split(), "--out", path]
    subprocess.run(command, env=os.environ | {"RAYON_NUM_THREADS": str(threads)}, check=True)
    return json.loads(path.read_text())["card"]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the emulator runs x86-64 programs")
@pytest.mark.parametrize(
    "options",
    [
        "--edition 1 --decision status --infer fuzzy",
        "--edition 2 --weight utilisation",
        "--edition 3 --weight utilisation",
    ],
)
def test_every_bit_of_the_card_is_the_same(options, tmp_path):
    here = card(tmp_path / "here.json", options)
    assert len(here["variables"]) >= 5
    assert card(tmp_path / "there.json", options, OLD_PROCESSOR, threads=1) == here
