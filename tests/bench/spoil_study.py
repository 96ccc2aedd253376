#!/usr/bin/env python3
"""Spoils simulated surveys as crews do, and looks for wrong values that are judged sound.

    spoil_study.py build/stratawave OUTPUT SITE...

Each site is a folder with true_model.csv, and shots/p*.sg2, shots/sh*_left.sg2 and shots/sh*_right.sg2 in 32-bit
integers. A value is wrong if it is off by both 15% and twice its interval's half-width; the values are Vs30 and each
layer's V_SV. The runs are short, so a station that has only not settled counts as sound. Runs in OUTPUT are kept.
"""

import argparse
import json
import os
import random
import re
import struct
from array import array
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from record_study import failure_of_inversion, rows_of, say, true_mean


@dataclass
class Shot:
    name: str
    data: bytearray
    keys: dict[str, object] = field(default_factory=dict)

    def traces(self) -> list[int]:
        return list(struct.unpack_from(f"<{struct.unpack_from('<H', self.data, 6)[0]}I", self.data, 32))

    def header(self, keyword: str) -> list[float]:
        return [float(value) for value in re.findall(keyword.encode() + rb" ([-\d.]+)\0", self.data)]


Fault = Callable[[list[Shot]], None]


def cut_at(seconds: float) -> Fault:
    def spoil(shots: list[Shot]) -> None:
        for shot in shots:
            count = round((seconds - shot.header("DELAY")[0]) / shot.header("SAMPLE_INTERVAL")[0])
            for start in shot.traces():
                struct.pack_into("<II", shot.data, start + 4, 4 * count, count)

    return spoil


def stretch(pattern: str, factor: float) -> Fault:
    def spoil(shots: list[Shot]) -> None:
        for shot in shots:
            if re.match(pattern, shot.name):
                shot.keys["receivers_m"] = [factor * place for place in shot.header("RECEIVER_LOCATION")]
                shot.keys["source_m"] = factor * shot.header("SOURCE_LOCATION")[0]

    return spoil


def swap_components(kept: str) -> Fault:
    def spoil(shots: list[Shot]) -> None:
        shots[:] = [shot for shot in shots if re.match(kept, shot.name)]
        for shot in shots:
            shot.keys["component"] = "transverse" if shot.keys["component"] == "vertical" else "vertical"

    return spoil


def delay_by(seconds: float) -> Fault:
    def spoil(shots: list[Shot]) -> None:
        for shot in shots:
            shot.keys["first_sample_s"] = shot.header("DELAY")[0] + seconds

    return spoil


def flip_polarity(shots: list[Shot]) -> None:
    for shot in shots:
        count = len(shot.traces())
        shot.keys["reversed_channels"] = list(range(count // 2 + 1, count + 1))


def lay_backwards(share: float) -> Fault:
    def spoil(shots: list[Shot]) -> None:
        for shot in shots:
            places = shot.header("RECEIVER_LOCATION")
            kept = round((1 - share) * len(places))
            shot.keys["receivers_m"] = places[:kept] + places[kept:][::-1]

    return spoil


def add_noise(times_weakest_peak: float) -> Fault:
    def spoil(shots: list[Shot]) -> None:
        draws = random.Random(1)
        for shot in shots:
            spans = []
            for start in shot.traces():
                header, size = struct.unpack_from("<HI", shot.data, start + 2)
                spans.append(slice(start + header, start + header + size))
            traces = [array("i", shot.data[span]) for span in spans]
            level = times_weakest_peak * sorted(max(trace) for trace in traces)[2]
            for span, trace in zip(spans, traces, strict=True):
                noise = 0.0
                for i, sample in enumerate(trace):
                    noise = 0.95 * noise + 0.31 * level * draws.gauss()
                    trace[i] = round(sample + noise)
                shot.data[span] = trace.tobytes()

    return spoil


FAULTS: dict[str, Fault] = {
    "cut-at-0.08-s": cut_at(0.08),
    "cut-at-0.2-s": cut_at(0.2),
    "one-spacing-doubled": stretch("p2", 2),
    "three-spacings-25%-long": stretch("p[124]", 1.25),
    "shear-spacings-25%-long": stretch("sh", 1.25),
    "vertical-spacings-25%-long": stretch("p", 1.25),
    "components-swapped": swap_components(""),
    "shear-shots-as-vertical": swap_components("sh"),
    "30-ms-late": delay_by(0.03),
    "10-ms-early": delay_by(-0.01),
    "one-cable-flipped": flip_polarity,
    "one-cable-backwards": lay_backwards(0.5),
    "spread-backwards": lay_backwards(1),
    "noise-as-far-peaks": add_noise(1),
    "noise-ten-times-that": add_noise(10),
}


def write_spoiled(site: Path, fault: Fault, folder: Path) -> None:
    shots = [Shot(file.name, bytearray(file.read_bytes())) for file in sorted(site.glob("shots/*.sg2"))]
    for shot in shots:
        shot.keys["component"] = "vertical" if shot.name.startswith("p") else "transverse"
        shot.keys["polarity"] = -1 if "right" in shot.name else 1
    fault(shots)
    folder.mkdir(parents=True, exist_ok=True)
    text = '[inversion]\neffort = 0.15\n[[line]]\nname = "L1"\n'
    for shot in shots:
        (folder / shot.name).write_bytes(shot.data)
        text += f'[[line.shots]]\nfiles = "{shot.name}"\n'
        text += "".join(f"{key} = {json.dumps(value)}\n" for key, value in shot.keys.items())
    (folder / "survey.toml").write_text(text)


def judge(site: Path, line: Path) -> list[tuple[str, float, bool]]:
    """For each station: its verdict and reasons, its worst error, and whether a value is wrong."""
    found = []
    for station in json.loads((line / "summary.json").read_text())["inversion"]["stations"]:
        values = [
            (row, "vsv_m_s", true_mean(site, float(row["top_m"]), float(row["bottom_m"])))
            for row in rows_of(line / "layers.csv")
            if row["vsv_m_s"] and abs(float(row["station_m"]) - station["station_m"]) < 0.01
        ]
        values += [(station, "vs30_m_s", true_mean(site, 0, 30))] if station["vs30_m_s"] else []
        worst, wrong = 0.0, False
        for row, key, truth in values:
            value, low, high = (float(row[key + end]) / truth for end in ("", "_p05", "_p95"))
            worst, wrong = max(worst, abs(value - 1)), wrong or abs(value - 1) > max(0.15, high - low)
        reasons = [reason["code"] for reason in station["reasons"] if reason["code"] != "not_converged"]
        found.append((" ".join([station["verdict"], *reasons]) if reasons else "sound", worst, wrong))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("sites", type=Path, nargs="+")
    args = parser.parse_args()

    def study(job: tuple[Path, str]) -> int:
        site, name = job
        folder = args.output / site.name / name
        if not (folder / "out/L1/layers.csv").exists():
            write_spoiled(site, FAULTS[name], folder)
            if failure := failure_of_inversion(args.program, folder, folder / "out"):
                say(f"{site.name:12}{name:28}refused: {failure}")
                return 0
        stations = judge(site, folder / "out/L1")
        for verdict, worst, wrong in stations:
            say(f"{site.name:12}{name:28}{100 * worst:5.0f}% {'WRONG' if wrong else '':6}{verdict}")
        return sum(wrong and verdict == "sound" for verdict, _, wrong in stations)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        missed = sum(pool.map(study, [(site, name) for site in args.sites for name in FAULTS]))
    print(f"{missed} stations are sound and wrong")


if __name__ == "__main__":
    main()
