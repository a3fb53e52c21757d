"""Whole-process time and peak memory, beside optbinning's pipeline and polars' reading alone.

python speed.py PROGRAM DATA.csv [--no-peer]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

READ = "import polars, sys, time; start = time.time(); polars.read_csv(sys.argv[1]); print(time.time() - start)"


def measure(name: str, runs: int, *command: str) -> None:
    """Prints the median time, and the memory of the largest single process."""
    seconds, megabytes = [], 0
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{name} failed")
        seconds.append(time.perf_counter() - start)
        megabytes = max(megabytes, usage.ru_maxrss * 1024 // 10**6)
    print(f"{name:12}{statistics.median(seconds):8.2f} s{megabytes:7} MB", flush=True)


def main(program: str, data: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        card, scores = f"{folder}/card.json", f"{folder}/scores.csv"
        for edition in "12":
            flags = ["--edition", edition, "--target", "bad", "--validation", "0", "--out", card]
            measure(f"edition {edition}", 3, program, "build", data, *flags)
        measure("score", 3, program, "score", card, data, "--out", scores)
    readings = [float(subprocess.check_output([sys.executable, "-c", READ, data])) for _ in range(3)]
    print(f"{'polars read':12}{statistics.median(readings):8.2f} s", flush=True)
    if "--no-peer" not in options:
        measure("optbinning", 1, sys.executable, str(Path(__file__).with_name("peer.py")), data)


if __name__ == "__main__":
    main(*sys.argv[1:])
