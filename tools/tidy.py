"""Runs clang-tidy on source files, in parallel: tidy.py BUILD_FOLDER FILE...

The files are checked in the batches that the build compiles them in, which shares the cost of their headers.

A pass is remembered, as ccache remembers an object, under a checksum of everything that could change it: the linter
and its settings, the compile command, the batch and every file that the build found it to include.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

LINTER = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
PASSES = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "stratawave" / "tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@cache
def checksum(file: Path) -> str:
    return hashlib.sha256(file.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def inputs_by_source(build: Path) -> dict[Path, list[Path]]:
    """Ninja lists each object's inputs, the source first."""
    resolve = cache(lambda name: (build / name).resolve())
    inputs: dict[Path, list[Path]] = {}
    for block in output_of("ninja", "-C", str(build), "-t", "deps").split("\n\n"):
        heading, *names = block.strip().splitlines() or [""]
        if names and heading.endswith("(VALID)"):
            inputs[resolve(names[0].strip())] = [resolve(name.strip()) for name in names if not name.endswith(".gch")]
    return inputs


def flags_of(command: str) -> list[str]:
    """Without the compiler, the files, and GCC's precompiled header, which Clang cannot read."""
    return shlex.split(re.sub(r" -Winvalid-pch| -include \S+cmake_pch\.hxx| -o .*", "", command))[1:]


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    database = json.loads((build / "compile_commands.json").read_text())
    flags = {Path(entry["file"]).resolve(): flags_of(entry["command"]) for entry in database}
    inputs = {batch: files for batch, files in inputs_by_source(build).items() if batch in flags}
    linter = output_of(LINTER, "--version") + checksum(ROOT / ".clang-tidy")
    PASSES.mkdir(parents=True, exist_ok=True)

    def passes(batch: Path) -> bool:
        command = " ".join(flags[batch]).replace(str(build), "").replace(str(ROOT), "")
        account = linter + command + "".join(checksum(file) for file in inputs[batch])
        stamp = PASSES / hashlib.sha256(account.encode()).hexdigest()
        if stamp.exists():
            return True
        result = subprocess.run(
            [LINTER, f"--config-file={ROOT / '.clang-tidy'}", "--quiet", str(batch), "--", *flags[batch]],
            capture_output=True,
            text=True,
            check=False,
        )
        if result.returncode == 0:
            stamp.touch()
        else:
            print(result.stdout or result.stderr, flush=True)
        return result.returncode == 0

    sources = {Path(name).resolve() for name in sys.argv[2:]}
    batches = [batch for batch, files in inputs.items() if not sources.isdisjoint(files)]
    unbuilt = sources.difference(*(inputs[batch] for batch in batches))
    for source in sorted(unbuilt):
        print(f"{source}: no target of the build compiles this file, so it cannot be checked")
    with ThreadPoolExecutor(int(os.environ.get("JOBS", len(os.sched_getaffinity(0))))) as pool:
        results = list(pool.map(passes, batches))
    print(f"clang-tidy: {sum(results)} of {len(results)} batches are clean")
    return 0 if all(results) and not unbuilt else 1


if __name__ == "__main__":
    sys.exit(main())
