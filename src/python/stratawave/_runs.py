"""Whole runs, from a survey file or from arrays."""

import csv
import io
import json
import operator
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from stratawave import _core
from stratawave._as_text import csv_of, faults_by_index
from stratawave._core import InputError
from stratawave._records import Gather, list_of
from stratawave._results import Line, Results, read_results
from stratawave._tables import File, Note, warn_of

Progress: TypeAlias = bool | Callable[[str], object]
Stage: TypeAlias = Literal["pick", "refraction", "dispersion", "invert", "design", "report"]
Columns: TypeAlias = Mapping[str, ArrayLike]


def _run(survey: File, output: File, progress: Progress, **options: object) -> tuple[Results, list[str]]:
    """Gives the names of the lines that were run, too."""

    def tell(message: str) -> None:
        if callable(progress):
            progress(message)
        elif progress:
            print(message, file=sys.stderr, flush=True)

    options |= {name: operator.index(options[name]) for name in ("seed", "threads")}  # type: ignore[arg-type]
    outcomes = _core.run(survey, output, progress=tell, **options)
    if failures := [(error, is_input) for _, error, is_input in outcomes if error]:
        kind = InputError if all(is_input for _, is_input in failures) else RuntimeError
        raise kind("\n".join(error for error, _ in failures))
    return read_results(output), [name for name, _, _ in outcomes]


def _verdict_notes(line: Line) -> list[Note]:
    return [
        Note(
            "warning",
            f"station_{station.verdict}",
            f"{line.name}, station {station.station_m:g} m is {station.verdict}. "
            + " ".join(reason.message for reason in station.reasons),
        )
        for station in line.stations
        if station.reasons
    ]


def run(
    survey: File,
    output: File,
    *,
    lines: str | Iterable[str] = (),
    stage: Stage | None = None,
    force: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress = True,
) -> Results:
    """Process a survey file as `stratawave run` does, into the folder `output`, and read the results.

    Only stages that are out of date are redone, unless `force` is set; manual picks are kept. `stage` stops after that
    one. `threads` of 0 is one for each core. `progress` prints each step, or is a function that is told of it.

    A station that is not sound gives a DataWarning. A line that fails raises, once the others are done; `read_results`
    then gives those. After Ctrl-C the finished stages are kept.
    """
    names = [lines] if isinstance(lines, str) else list(lines)
    results, done = _run(
        survey, output, progress, lines=names, stage=stage, force=bool(force), seed=seed, threads=threads
    )
    for name in done:
        warn_of(_verdict_notes(results.lines[name]))
    return results


def _imported(
    folder: Path, first_breaks: Columns | None, curves: Iterable[Columns]
) -> tuple[dict[str, object], list[str]]:
    """Write a person's tables, and give the keys that name them and where each row of the curves came from."""
    keys: dict[str, object] = {}
    if first_breaks is not None:
        (folder / "first_breaks").write_text(csv_of(first_breaks), encoding="utf-8")
        keys["picks"] = "first_breaks"
    rows: list[dict[str, str]] = []
    places: list[str] = []
    for number, curve in enumerate(curves, 1):
        for index, row in enumerate(csv.DictReader(io.StringIO(csv_of(curve)))):
            places.append(f"curve {number}: index {index}")
            if row.get("wave") not in ("rayleigh", "love"):
                raise InputError(f'{places[-1]}: the row has no wave. Give a column wave, of "rayleigh" or "love".')
            keys[f"{row['wave']}_curve"] = "curves"
            rows.append(row)
    if rows:
        names = dict.fromkeys(name for row in rows for name in row)
        joined = {name: [row.get(name, "") for row in rows] for name in names}
        (folder / "curves").write_text(csv_of(joined), encoding="utf-8")
    return keys, places


def invert(
    gathers: Iterable[Gather] = (),
    *,
    first_breaks: Columns | None = None,
    curves: Columns | Iterable[Columns] = (),
    method: Literal["wavefield", "joint", "separate"] = "wavefield",
    water_table_m: float | None = None,
    effort: float = 1.0,
    seed: int = 1,
    threads: int = 0,
    progress: Progress = True,
) -> Line:
    """Profiles of velocity and moduli with their verdicts, from the gathers of one line, from curves, or from both.

    The gathers go through all the checks and picking of a run, on level ground. Your own `first_breaks` (`source_m`,
    `receiver_m`, `time_s`; optionally `error_s`, `component`) and `curves` (`wave`, `frequency_hz`, `velocity_m_s`;
    optionally `error_m_s`, `mode`, `station_m`) replace the automatic ones. Each is a Table, a dict or a DataFrame. With
    `wavefield`, curves count beside the records, which are still fitted: use `joint` to fit your curves alone.

    No file is kept. For a report, elevations or further settings, use `write_survey` and `run`.
    """
    given = list_of(gathers)
    tables = [curves] if hasattr(curves, "keys") or isinstance(curves, str | Path) else list(curves)
    with tempfile.TemporaryDirectory() as scratch:
        keys, places = _imported(Path(scratch), first_breaks, tables)  # type: ignore[arg-type]
        if not (given or keys):
            raise InputError("there is nothing to invert. Give gathers, curves or both.")
        if water_table_m is not None:
            keys["water_table_m"] = float(water_table_m)
        line_keys = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
        with faults_by_index(scratch, {"curves": places}):
            survey = _core.write_survey(given, scratch, line_keys, False)
            with survey.open("a") as file:
                file.write(f"\n[inversion]\nmethod = {json.dumps(method)}\neffort = {float(effort)}\n")
            options = {"lines": [], "stage": "design", "force": False, "seed": seed, "threads": threads}
            line = _run(survey, Path(scratch, "out"), progress, **options)[0].lines["L1"]
    warn_of(_verdict_notes(line))
    return line
