"""Compare `stratawave hv` with hvsrpy on one thread, and show how it grows with the length of the recording.

    pip install hvsrpy ipython
    python tests/bench/hv_peers.py build/stratawave RECORD.miniseed

Both read the file and give the mean curve from 60 s windows, at the same frequencies. Times are of the processor, from the
fastest of several passes. Neither side's start is counted: ours is the time of `stratawave --version`, and hvsrpy's
its import and compilation.
"""

import argparse
import importlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

PASSES = 21


def run_ours(command: list[str]) -> tuple[float, float]:
    """The least processor time (s) and peak memory (MB) of a command."""
    costs = []
    for _ in range(PASSES):
        # A child's peak starts from its parent's, so a small process stands between.
        timed = ["/usr/bin/time", "--format", "%M", *command]
        with subprocess.Popen(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as child:
            said = child.stderr.read() if child.stderr else ""
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise RuntimeError(said)
        costs.append((usage.ru_utime + usage.ru_stime, float(said.split()[-1]) / 1024))
    return min(costs)


def run_hvsrpy(record: Path) -> float:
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
        hvsrpy.process(hvsrpy.preprocess(hvsrpy.read([[str(record)]]), before), settings).mean_curve()
        times.append(time.process_time() - start)
    return min(times)


def repeated(record: Path, times: int, file: Path) -> Path:
    stream = importlib.import_module("obspy").read(record)
    for trace in stream:
        trace.data = np.tile(trace.data, times)
    stream.write(file, format="MSEED")
    return file


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("record", type=Path)
    arguments = parser.parse_args()
    start, _ = run_ours([arguments.program, "--version"])
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 10):
            record = repeated(arguments.record, times, Path(folder) / f"{times}.miniseed")
            whole, memory = run_ours([arguments.program, "hv", str(record), "--keep-transients"])
            theirs = run_hvsrpy(record)
            print(
                f"{times:2} times the recording: {whole - start:.3f} s after a start of {start:.3f} s, {memory:.0f} MB; "
                f"hvsrpy {theirs:.3f} s, {theirs / (whole - start):.1f} times as long"
            )


if __name__ == "__main__":
    main()
