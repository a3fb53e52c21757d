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

ROUNDS = 3
READ = "import polars, sys, time; start = time.time(); polars.read_csv(sys.argv[1]); print(time.time() - start)"


def measure(command: list[str]) -> tuple[float, int]:
    """The seconds, and the megabytes of the largest single process."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 // 10**6


def main(program: str, data: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        card = f"{folder}/card.json"
        build = [program, "build", data, "--target", "bad", "--validation", "0", "--out", card]
        commands = {f"edition {edition}": [*build, "--edition", edition] for edition in "123"}
        commands["score"] = [program, "score", card, data, "--out", f"{folder}/scores.csv"]
        if "--no-peer" not in options:
            commands["optbinning"] = [sys.executable, str(Path(__file__).with_name("peer.py")), data]
        # In turns, so that a slow spell of the machine falls on all alike.
        rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(ROUNDS)]
    for name in commands:
        seconds, megabytes = zip(*(results[name] for results in rounds), strict=True)
        spread = f"({min(seconds):.2f} to {max(seconds):.2f})"
        print(f"{name:12}{statistics.median(seconds):8.2f} s {spread:20}{max(megabytes):7} MB")
    readings = [float(subprocess.check_output([sys.executable, "-c", READ, data])) for _ in range(ROUNDS)]
    print(f"{'polars read':12}{statistics.median(readings):8.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
