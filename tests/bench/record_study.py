#!/usr/bin/env python3
"""Scores profiles from simulated records against the ground that made them, every 0.1 m of the top 12 m.

    record_study.py build/stratawave OUTPUT SITE...

Each site is a folder with survey.toml and true_model.csv (top_m, vsv_m_s, vsh_m_s, quality). For each quantity it
prints the mean error, how often the 90% interval holds the truth, and the interval's mean width, all in percent. Depths
below the profile count as outside the interval, and take the last row's value. Runs that are in OUTPUT are kept.
"""

import argparse
import csv
import json
import os
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

Row = dict[str, str]
Score = tuple[float, ...]

DEPTHS = [0.05 + 0.1 * step for step in range(120)]
TRUTHS: dict[str, Callable[[Row], float]] = {
    "vsv_m_s": lambda layer: float(layer["vsv_m_s"]),
    "shear_anisotropy": lambda layer: float(layer.get("vsh_m_s", "nan")) / float(layer["vsv_m_s"]),
    "damping_ratio": lambda layer: 0.5 / float(layer.get("quality", "nan")),
}


def rows_at_depths(table: Path) -> list[Row]:
    rows = list(csv.DictReader(table.read_text().splitlines()))
    return [[row for row in rows if float(row["top_m"]) <= depth][-1] for depth in DEPTHS]


def means_of(scores: list[Score]) -> Score:
    return tuple(fmean(values) for values in zip(*scores, strict=True))


def score_at(depth: float, row: Row, layer: Row) -> Score:
    figures: list[float] = []
    for column, truth_of in TRUTHS.items():
        value, low, high = (float(row.get(column + end) or "nan") / truth_of(layer) for end in ("", "_p05", "_p95"))
        figures += [abs(value - 1), low <= 1 <= high and depth < float(row["bottom_m"]), high - low]
    return tuple(figures)


def line_of(name: str, score: Score) -> str:
    return f"{name:16}" + "".join(f"{100 * figure:7.1f}" for figure in score)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("sites", type=Path, nargs="+")
    args = parser.parse_args()

    def score_site(site: Path) -> Score:
        out = args.output / site.name
        command = [args.program, "invert", site / "survey.toml", "-o", out, "--threads", "1"]
        if not (out / "L1/profile.csv").exists():
            subprocess.run(command, check=True, capture_output=True)
        rows, layers = rows_at_depths(out / "L1/profile.csv"), rows_at_depths(site / "true_model.csv")
        score = means_of(list(map(score_at, DEPTHS, rows, layers)))
        station = json.loads((out / "L1/summary.json").read_text())["inversion"]["stations"][0]
        print(line_of(site.name, score), f"  R-hat {station['convergence']['split_r_hat']}", flush=True)
        return score

    print(" " * 16 + "".join(f"{column:>21}" for column in TRUTHS))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        print(line_of(f"mean of {len(args.sites)}", means_of(list(pool.map(score_site, args.sites)))))


if __name__ == "__main__":
    main()
