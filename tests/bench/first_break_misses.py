"""Plots the traces on which our first break is over 3 ms from a published one, so that a reader can judge which is right.

    pip install obspy matplotlib
    python tests/bench/first_break_misses.py SITE out/L1/picks.csv misses.png

SITE is a folder with shots/ and reference_picks.csv.
"""

import argparse
import csv
import importlib
from pathlib import Path

TOLERANCE = 0.003
BEFORE, AFTER = 0.02, 0.015
COLUMNS = 7


def times_in(table: Path) -> dict[tuple[str, int], float]:
    with table.open() as rows:
        return {
            (row["file"], int(row["channel"])): float(row["time_s"])
            for row in csv.DictReader(rows)
            if row["file"] and row["time_s"]
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("site", "picks", "picture"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--first-sample", type=float, default=0.0, help="its time in seconds, which ObsPy leaves out")
    arguments = parser.parse_args()
    obspy, pyplot = importlib.import_module("obspy"), importlib.import_module("matplotlib.pyplot")
    theirs, ours = times_in(arguments.site / "reference_picks.csv"), times_in(arguments.picks)
    misses = [key for key in theirs if key in ours and abs(ours[key] - theirs[key]) > TOLERANCE]
    rows = -(-len(misses) // COLUMNS)
    figure, panels = pyplot.subplots(rows, COLUMNS, figsize=(2 * COLUMNS, 1.5 * rows), layout="constrained")
    for panel in panels.flat[len(misses) :]:
        panel.remove()
    for panel, key in zip(panels.flat, misses, strict=False):
        trace = obspy.read(arguments.site / "shots" / key[0])[key[1] - 1]
        times = trace.times() + arguments.first_sample
        shown = (times > theirs[key] - BEFORE) & (times < theirs[key] + AFTER)
        panel.plot(1e3 * times[shown], trace.data[shown], "k", linewidth=0.8)
        panel.axvline(1e3 * theirs[key], color="#0072b2", linestyle="--", label="Published")
        panel.axvline(1e3 * ours[key], color="#d55e00", label="stratawave")
        panel.set(title=f"{key[0]}, {key[1]}", yticks=[])
    figure.supxlabel("Time (ms)")
    figure.legend(*panels.flat[0].get_legend_handles_labels(), loc="lower right", ncols=2)
    figure.savefig(arguments.picture, dpi=80)


if __name__ == "__main__":
    main()
