"""What a run has found."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from stratawave import _core
from stratawave._tables import File, Note, Table, notes_from, table_from


class Estimate(NamedTuple):
    """A value with its 90% interval, if it has one."""

    value: float
    p05: float | None
    p95: float | None


@dataclass(frozen=True)
class Station:
    """What holds for the ground under one station. A value that is unknown or withheld is None.

    `verdict` is "sound", "doubtful" or "unusable"; results of the first release have none. `reasons` are the checks that
    count against the station.
    """

    station_m: float
    verdict: str | None
    reasons: tuple[Note, ...]
    resolved_depth_m: float
    water_table_m: Estimate | None
    vs30_m_s: Estimate | None
    vs30_extrapolated: bool


@dataclass(frozen=True, eq=False)
class Line:
    """The results of one line. Each table has the columns of the CSV file of its name, and rows for all stations.

    A table whose stage has not run, or is out of date, is empty. `summary` is the whole of summary.json.
    """

    name: str
    stations: tuple[Station, ...]
    picks: Table = field(repr=False)
    dispersion: Table = field(repr=False)
    profile: Table = field(repr=False)
    layers: Table = field(repr=False)
    design: Table = field(repr=False)
    fe_layers: Table = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Results:
    """A folder of results. `lines` are by name, in the order of the survey file."""

    folder: Path
    lines: dict[str, Line]


def _station_from(fields: dict[str, Any]) -> Station:
    estimates = {name: fields[name] and Estimate(*fields[name]) for name in ("water_table_m", "vs30_m_s")}
    converted: dict[str, Any] = fields | estimates | {"reasons": notes_from(fields["reasons"])}
    return Station(**converted)


def _line_from(fields: dict[str, Any]) -> Line:
    notes = notes_from(fields["notes"])
    return Line(
        name=fields["name"],
        stations=tuple(map(_station_from, fields["stations"])),
        notes=notes,
        summary=json.loads(fields["summary"]),
        **{name: table_from(columns, notes) for name, columns in fields["tables"].items()},
    )


def read_results(folder: File) -> Results:
    """Read the output folder of a run, of this release or an earlier one. Look at each station's verdict first."""
    return Results(Path(folder), {line.name: line for line in map(_line_from, _core.read_results(folder))})
