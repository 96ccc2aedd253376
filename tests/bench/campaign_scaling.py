#!/usr/bin/env python3
"""Measures how a run's time and memory grow with the number of lines, and with the shots of one line.

    campaign_scaling.py build/stratawave [--lines 1 10 100] [--effort 0.05]

Every line holds the terrace records. The line with ten times the shots repeats each of them at ten source positions
2 cm apart, so that none are stacked. Times are wall-clock on all cores, and memory is the peak resident size.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

SHOTS = Path(__file__).resolve().parents[2] / "survey_examples/terrace/shots"
BLOCKS = (("p*.sg2", "vertical", 1), ("sh*_left.sg2", "transverse", 1), ("sh*_right.sg2", "transverse", -1))


def line_of(folder: Path) -> str:
    return "[[line]]\n" + "".join(
        f"[[line.shots]]\nfiles = '{folder / files}'\ncomponent = '{component}'\npolarity = {polarity}\n"
        for files, component, polarity in BLOCKS
    )


def with_moved_source(record: bytes, shift: float) -> bytes:
    """Rewrites each trace's SOURCE_LOCATION in as many characters as it had."""
    key = b"SOURCE_LOCATION "
    start = record.index(key) + len(key)
    stated = record[start : record.index(b"\0", start)]
    return record.replace(key + stated, key + f"{float(stated) + shift:.4f}".encode()[: len(stated)])


def measure(program: Path, folder: Path, name: str, survey: str) -> tuple[float, float]:
    (folder / f"{name}.toml").write_text(survey)
    start = time.perf_counter()
    command: list[str | Path] = [program, "run", folder / f"{name}.toml", "-o", folder / name, "--quiet"]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit(f"the run of {name} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("--lines", type=int, nargs="+", default=[1, 10, 100])
    parser.add_argument("--effort", type=float, default=0.05, help="of the inversion, whose cost is the same each line")
    arguments = parser.parse_args()
    settings = f"[inversion]\nmethod = 'joint'\neffort = {arguments.effort}\n"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file in SHOTS.iterdir():
            for copy in range(10):
                name = file.name.replace(file.stem[:2], f"{file.stem[:2]}{copy}", 1)
                (folder / name).write_bytes(with_moved_source(file.read_bytes(), 0.02 * copy))
        cases = [(f"{count} lines", line_of(SHOTS) * count) for count in arguments.lines]
        first = None
        for name, lines in [*cases, ("ten times the shots", line_of(folder))]:
            seconds, megabytes = measure(arguments.program, folder, name, settings + lines)
            first = first or (seconds, megabytes)
            print(
                f"{name:<20}{seconds:8.1f} s ({seconds / first[0]:5.1f}x){megabytes:7.0f} MB ({megabytes / first[1]:.2f}x)",
                flush=True,
            )


if __name__ == "__main__":
    main()
