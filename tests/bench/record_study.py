#!/usr/bin/env python3
"""Scores profiles from simulated records against the ground that made them, every 0.1 m of the top 12 m.

    record_study.py build/stratawave OUTPUT SITE...

Each site is a folder with survey.toml and true_model.csv (top_m, vsv_m_s, vsh_m_s, quality). For each quantity it
prints the mean error, how often the 90% interval holds the truth, and the interval's mean width, all in percent. Depths
below the profile count as outside the interval, and take the last row's value. The last lines score the layers that
start in the top 12 m, and Vs30, against the true mean slowness between their depths. Runs that are in OUTPUT are kept.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from statistics import fmean, harmonic_mean
from typing import Any

Row = dict[str, str]
Score = tuple[float, ...]

DEPTHS = [0.05 + 0.1 * step for step in range(120)]
TRUTHS: dict[str, Callable[[Row], float]] = {
    "vsv_m_s": lambda layer: float(layer["vsv_m_s"]),
    "shear_anisotropy": lambda layer: float(layer.get("vsh_m_s", "nan")) / float(layer["vsv_m_s"]),
    "damping_ratio": lambda layer: 0.5 / float(layer.get("quality", "nan")),
}


def rows_of(table: Path) -> list[Row]:
    return list(csv.DictReader(table.read_text().splitlines()))


def rows_at(rows: list[Row], depths: list[float]) -> list[Row]:
    return [[row for row in rows if float(row["top_m"]) <= depth][-1] for depth in depths]


def station_of(out: Path) -> Any:
    return json.loads((out / "L1/summary.json").read_text())["inversion"]["stations"][0]


def failure_of_inversion(program: Path, site: Path, out: Path) -> str | None:
    command: list[str | Path] = [program.resolve(), "invert", site / "survey.toml", "-o", out, "--threads", "1"]
    run = subprocess.run(command, check=False, capture_output=True, text=True)
    return (run.stderr.splitlines() or [f"exit status {run.returncode}"])[-1] if run.returncode else None


def say(line: str) -> None:
    """Prints in one piece, so that the lines of two threads stay apart."""
    print(line + "\n", end="", flush=True)


def means_of(scores: list[Score]) -> Score:
    return tuple(fmean(values) for values in zip(*scores, strict=True))


def score_of(row: Row, column: str, expected: float) -> Score:
    value, low, high = (float(row.get(column + end) or "nan") / expected for end in ("", "_p05", "_p95"))
    return abs(value - 1), low <= 1 <= high, high - low


def score_at(depth: float, row: Row, layer: Row) -> Score:
    figures: list[float] = []
    for column, truth_of in TRUTHS.items():
        error, inside, width = score_of(row, column, truth_of(layer))
        figures += [error, inside and depth < float(row["bottom_m"]), width]
    return tuple(figures)


def true_mean(site: Path, top: float, bottom: float) -> float:
    """The V_SV of the mean slowness between two depths."""
    depths = [top + (step + 0.5) * (bottom - top) / 1000 for step in range(1000)]
    return harmonic_mean([float(layer["vsv_m_s"]) for layer in rows_at(rows_of(site / "true_model.csv"), depths)])


def steps_in(layers: list[Row]) -> int:
    return sum(abs(math.log(float(a["vsv_m_s"]) / float(b["vsv_m_s"]))) > 0.03 for a, b in pairwise(layers))


def print_layer_scores(sites: list[Path], output: Path) -> None:
    velocities: list[Score] = []
    vs30s: list[Score] = []
    boundaries: list[bool] = []
    extra_steps: list[int] = []
    for site in sites:
        truth, layers = rows_of(site / "true_model.csv"), rows_of(output / site.name / "L1/layers.csv")
        for layer in layers:
            top, bottom = float(layer["top_m"]), float(layer["bottom_m"])
            if top < DEPTHS[-1]:
                velocities.append(score_of(layer, "vsv_m_s", true_mean(site, top, bottom)))
            if layer["top_m_p05"]:
                low, high = float(layer["top_m_p05"]), float(layer["top_m_p95"])
                boundaries.append(any(low <= float(row["top_m"]) <= high for row in truth))
        vs30s.append(score_of(station_of(output / site.name), "vs30_m_s", true_mean(site, 0, 30)))
        resolved = [row for row in truth if float(row["top_m"]) < float(layers[-1]["bottom_m"])]
        extra_steps.append(steps_in(layers) - steps_in(resolved))
    print(line_of("layers", means_of(velocities)))
    print(line_of("Vs30", means_of(vs30s)))
    print(
        f"Of the boundaries, {fmean(boundaries):.0%} hold a true one. Steps over 3%, less the true ones: {extra_steps}"
    )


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
        if not (out / "L1/profile.csv").exists() and (failure := failure_of_inversion(args.program, site, out)):
            sys.exit(f"{site}: {failure}")
        rows, layers = (rows_at(rows_of(table), DEPTHS) for table in (out / "L1/profile.csv", site / "true_model.csv"))
        score = means_of(list(map(score_at, DEPTHS, rows, layers)))
        station = station_of(out)
        say(f"{line_of(site.name, score)}   R-hat {station['convergence']['split_r_hat']} {station['verdict']}")
        return score

    print(" " * 16 + "".join(f"{column:>21}" for column in TRUTHS))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        print(line_of(f"mean of {len(args.sites)}", means_of(list(pool.map(score_site, args.sites)))))
    print_layer_scores(args.sites, args.output)


if __name__ == "__main__":
    main()
