"""Bender-element readings."""

import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from stratawave import _core
from stratawave._as_text import csv_of, faults_by_index
from stratawave._tables import File, Table, step_table


@dataclass(frozen=True, eq=False)
class BenderRecord:
    """What an oscilloscope saw of one pulse, in volts.

    Without a `transmitter`, `read_bender` needs `frequency_khz`, and `first_sample_s` counts from the pulse's start.
    """

    transmitter: ArrayLike | None
    receiver: ArrayLike
    sample_interval_s: float
    first_sample_s: float = 0.0


def _export(record: BenderRecord, file: Path) -> Path:
    times = record.first_sample_s + record.sample_interval_s * np.arange(np.size(record.receiver))
    channels = [record.receiver] if record.transmitter is None else [record.transmitter, record.receiver]
    file.write_text(csv_of({"time_s": times} | {f"CH{number}": volts for number, volts in enumerate(channels, 1)}))
    return file


def _scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def read_bender(
    records: BenderRecord | File | Iterable[BenderRecord | File],
    *,
    length_mm: float | None = None,
    density_kg_m3: float | None = None,
    delay_us: float | None = None,
    wave: Literal["s", "p"] = "s",
    polarity: Literal[1, -1] | None = None,
    series: bool = False,
    stress_kpa: ArrayLike = (),
    frequency_khz: float | None = None,
) -> Table:
    """Travel times, velocities and moduli, with the columns of bender.csv: a row for each record and method.

    Records are arrays, oscilloscope exports or a test sheet; arrays are named "record 1" and so on. Those given together
    are of one rig, and share a polarity: 1 if the wave starts with the pulse's sign. `length_mm` is from tip to tip.
    With `series`, they are the stages of one test in order, at the mean effective stresses `stress_kpa` if you know
    them. The rows to use are those whose `method` is "best".
    """
    given = [records] if isinstance(records, BenderRecord | str | os.PathLike) else list(records)
    with tempfile.TemporaryDirectory() as scratch, faults_by_index(scratch):
        files = [
            _export(record, Path(scratch, f"record {number}")) if isinstance(record, BenderRecord) else record
            for number, record in enumerate(given, 1)
        ]
        found = _core.read_bender(
            files=files,
            length_m=_scaled(length_mm, 1e-3),
            density_kg_m3=density_kg_m3,
            delay_s=_scaled(delay_us, 1e-6),
            wave=wave,
            polarity=polarity or 0,
            series=series,
            stress_pa=1e3 * np.asarray(stress_kpa, dtype=np.float64),
            frequency_hz=_scaled(frequency_khz, 1e3),
        )
    return step_table(*found)
