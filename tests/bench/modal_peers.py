"""Compare the speed of the modal solver with pysurf96 and disba, on the same soils and one thread each.

    pip install pysurf96 disba
    PYTHONPATH=build/python python tests/bench/modal_peers.py build/tests/bench/modal_speed

Every time is CPU time, from the fastest of repeated passes. The peers run at their default settings, with their
inputs converted and their code compiled beforehand. Ours is timed in C++ and through the Python package; like the
peers, that makes its model from arrays in every call.
"""

import argparse
import importlib
import json
import subprocess
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Takes rows of thickness, V_P, V_S and density (km, km/s, g/cm3), rising periods and the wave; gives km/s.
Solver = Callable[[Array, Array, str], Array]


def load_peers() -> dict[str, Solver]:
    """Import the peers by name, so that checking this file does not need them installed."""
    surf96 = importlib.import_module("pysurf96").surf96
    disba = importlib.import_module("disba")

    def with_surf96(soil: Array, periods: Array, wave: str) -> Array:
        return np.asarray(surf96(*soil, periods, wave=wave, mode=1, velocity="phase", flat_earth=True))

    def with_disba(soil: Array, periods: Array, wave: str) -> Array:
        try:
            return np.asarray(disba.PhaseDispersion(*soil)(periods, mode=0, wave=wave).velocity)
        except disba.DispersionError:
            return np.empty(0)

    return {"pysurf96": with_surf96, "disba": with_disba}


def load_ours() -> Solver:
    """This one takes m, m/s, kg/m3 and frequencies, and gives m/s."""
    package = importlib.import_module("stratawave")
    model, phase_velocities = package.Model, package.phase_velocities

    def with_package(soil: Array, frequencies: Array, wave: str) -> Array:
        return np.asarray(phase_velocities(model(*soil), frequencies, wave))

    return with_package


def microseconds_per_soil(solver: Solver, soils: list[Array], periods: Array, wave: str, seconds: float) -> float:
    """Time passes over all the soils for about `seconds`, and keep the fastest."""
    passes: list[float] = []
    while sum(passes) < seconds:
        start = time.process_time()
        for soil in soils:
            solver(soil, periods, wave)
        passes.append(time.process_time() - start)
    return 1e6 * min(passes) / len(soils)


def main() -> None:
    """Print each solver's time, how many of its curves agree with ours, and the ratio."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("driver", type=Path, help="the modal_speed program")
    parser.add_argument("--seconds", type=float, default=2.0, help="CPU time for each solver and wave")
    arguments = parser.parse_args()
    # pysurf96 casts the unused, uninitialised part of its work arrays.
    warnings.filterwarnings("ignore", category=RuntimeWarning, module="pysurf96")
    peers = load_peers()

    command = [str(arguments.driver.resolve()), "--json", str(arguments.seconds)]
    ours = json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
    periods = 1.0 / np.array(ours["frequencies"])[::-1]
    soils = [np.ascontiguousarray(np.array(soil).T / 1000.0) for soil in ours["soils"]]

    print(f"{len(soils)} six-layer soils, {len(periods)} frequencies, fundamental mode, no starting guesses")
    for wave in ("rayleigh", "love"):
        our_time = ours[wave]["microseconds"]
        expected = np.array(ours[wave]["curves"])[:, ::-1] / 1000.0
        in_metres = [1000.0 * soil for soil in soils]
        for soil in in_metres:
            soil[0, -1] = 0.0  # The peers ignore the half-space's thickness; ours must be 0.
        from_python = microseconds_per_soil(load_ours(), in_metres, 1.0 / periods, wave, arguments.seconds)
        print(f"{wave:<9} stratawave {our_time:7.1f} us in C++, {from_python:.1f} us from Python")
        for name, solver in peers.items():
            curves = [solver(soil, periods, wave) for soil in soils]
            agreeing = sum(
                found.shape == wanted.shape and np.allclose(found, wanted, rtol=1e-4, atol=0.0)
                for found, wanted in zip(curves, expected, strict=True)
            )
            taken = microseconds_per_soil(solver, soils, periods, wave, arguments.seconds)
            ratios = f"{taken / our_time:.1f} and {taken / from_python:.1f} times ours"
            print(f"{wave:<9} {name:<10} {taken:7.1f} us, {ratios}; {agreeing} curves agree")


if __name__ == "__main__":
    main()
