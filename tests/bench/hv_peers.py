"""Compare `stratawave hv` with hvsrpy on one thread, and show how it grows with the length of the recording.

    pip install hvsrpy ipython
    python tests/bench/hv_peers.py build RECORD.miniseed

Both give the mean curve from 60 s windows, at the same frequencies: once from the file, and once from samples in memory.
Times are of the processor, from the fastest of several passes, and leave out either side's start. The memory is the
whole program's.
"""

import argparse
import importlib
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

PASSES = 21


def run_ours(build: Path, record: Path) -> list[float]:
    """Seconds from the file and from memory."""
    return [float(word) for word in subprocess.check_output([build / "tests/bench/hv_speed", record]).split()]


def megabytes(build: Path, record: Path) -> float:
    # A child's peak starts from its parent's, so a small process stands between.
    command = ["/usr/bin/time", "--format", "%M", str(build / "stratawave"), "hv", str(record)]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()[-1]) / 1024


def run_hvsrpy(record: Path) -> list[float]:
    hvsrpy = importlib.import_module("hvsrpy")
    before = hvsrpy.settings.HvsrPreProcessingSettings(window_length_in_seconds=60, detrend="linear")
    smoothing = {
        "operator": "konno_and_ohmachi",
        "bandwidth": 40,
        "center_frequencies_in_hz": np.geomspace(0.2, 40, 232),
    }
    settings = hvsrpy.settings.HvsrTraditionalProcessingSettings(
        window_type_and_width=["tukey", 0.1], smoothing=smoothing, method_to_combine_horizontals="squared_average"
    )
    times = []
    for _ in range(PASSES):
        start = time.process_time()
        recordings = hvsrpy.read([[str(record)]])
        read = time.process_time()
        hvsrpy.process(hvsrpy.preprocess(recordings, before), settings).mean_curve()
        end = time.process_time()
        times.append((end - start, end - read))
    return [min(column) for column in zip(*times, strict=True)]


def repeated(record: Path, times: int, file: Path) -> Path:
    stream = importlib.import_module("obspy").read(record)
    for trace in stream:
        trace.data = np.tile(trace.data, times)
    stream.write(file, format="MSEED")
    return file


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("build", type=Path)
    parser.add_argument("record", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 10):
            record = repeated(arguments.record, times, Path(folder) / f"{times}.miniseed")
            print(f"{times} times the recording, in {megabytes(arguments.build, record):.0f} MB")
            for kind, ours, theirs in zip(
                ("file", "memory"), run_ours(arguments.build, record), run_hvsrpy(record), strict=True
            ):
                print(
                    f"  from {kind}: {1e3 * ours:.1f} ms; hvsrpy {1e3 * theirs:.1f} ms, {theirs / ours:.1f} times as long"
                )


if __name__ == "__main__":
    main()
