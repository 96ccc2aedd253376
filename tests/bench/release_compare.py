#!/usr/bin/env python3
"""Times this build beside the first release: the wavenumber kernel, and whole runs at their default settings.

    release_compare.py build RELEASE SURVEY...

RELEASE is a checkout of 25fe6ae in which `tools/dev build` has run. Times are of the processor, summed over its cores.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path


def kernel_times(build: Path, release: Path, scratch: Path) -> tuple[float, float]:
    driver = scratch / "driver"
    libraries = [release / f"build/src/{name}/libstratawave_{name}.a" for name in ("inversion", "core")]
    source = Path(__file__).with_name("wavefield_speed.cpp")
    flags = ["-std=c++20", "-O2", "-DFIRST_RELEASE", f"-I{release}/build/include"]
    subprocess.run(["g++", *flags, source, *libraries, "-o", driver], check=True)
    ours, theirs = (float(subprocess.check_output([each])) for each in (build / "tests/bench/wavefield_speed", driver))
    return ours, theirs


def cost_of_run(program: Path, survey: Path, scratch: Path) -> tuple[float, float]:
    """Seconds, and the peak resident megabytes."""
    command: list[str | Path] = [program, "run", survey, "-o", tempfile.mkdtemp(dir=scratch), "--quiet"]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit(f"{program} failed on {survey}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("build", type=Path)
    parser.add_argument("release", type=Path)
    parser.add_argument("surveys", type=Path, nargs="*")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = kernel_times(args.build, args.release, Path(folder))
        print(f"kernel: {ours:.0f} ns against {theirs:.0f}, {theirs / ours:.1f} times as fast", flush=True)
        for survey in args.surveys:
            ours, memory = cost_of_run(args.build / "stratawave", survey, Path(folder))
            theirs, _ = cost_of_run(args.release / "build/stratawave", survey, Path(folder))
            print(f"{survey}: {ours:.0f} s against {theirs:.0f}, {ours / theirs:.2f} of the time, in {memory:.0f} MB")


if __name__ == "__main__":
    main()
