"""Shot records as arrays."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stratawave import _core
from stratawave._core import InputError
from stratawave._tables import Array, File, notes_from, warn_of

Component: TypeAlias = Literal["vertical", "transverse"]


@dataclass(init=False, repr=False, eq=False)
class Gather:
    """One source position, recorded on one component.

    `samples` has a row for each receiver, in any unit. Distances are along the line, in m. `first_sample_s` is the time
    of the first sample after the blow: negative with a pre-trigger, and None if the recorder was not triggered by the
    blow, which leaves the gather to surface waves alone. Vertical gathers hold P and Rayleigh waves, transverse ones SH
    and Love waves. `channels` count from 1, and are the rows' own numbers unless given.
    """

    samples: Array
    sample_interval_s: float
    receivers_m: Array
    source_m: float
    first_sample_s: float | None
    component: Component
    name: str
    channels: NDArray[np.int64]

    def __init__(
        self,
        samples: ArrayLike,
        *,
        sample_interval_s: float,
        receivers_m: ArrayLike,
        source_m: float,
        first_sample_s: float | None,
        component: Component = "vertical",
        name: str = "",
        channels: ArrayLike | None = None,
    ) -> None:
        self.samples = np.ma.filled(np.ma.array(samples, dtype=np.float64, copy=True), np.nan)
        self.sample_interval_s = float(sample_interval_s)
        self.receivers_m = np.ma.filled(np.ma.array(receivers_m, dtype=np.float64, copy=True), np.nan)
        self.source_m = float(source_m)
        self.first_sample_s = None if first_sample_s is None else float(first_sample_s)
        self.component = component
        self.name = str(name)
        self.channels = np.array(np.arange(self.receivers_m.size) + 1 if channels is None else channels, np.int64)
        _core.check_gather(self)

    @classmethod
    def from_obspy(
        cls,
        stream: Iterable[Any],
        *,
        receivers_m: ArrayLike,
        source_m: float,
        first_sample_s: float | None,
        component: Component = "vertical",
        name: str = "",
    ) -> "Gather":
        """From an ObsPy Stream with a trace for each receiver, in their order. Each is multiplied by its `calib`.

        ObsPy does not know when the blow was, so you must say: `stream[0].stats.starttime - blow`, or for SEG-2
        `float(stream[0].stats.seg2.DELAY)`.
        """
        traces = list(stream)
        if not traces:
            raise InputError("the stream has no traces. Check what was read or selected.")
        first = traces[0].stats
        for number, trace in enumerate(traces, 1):
            place = f"trace {number} ({trace.id})"
            if np.ma.is_masked(trace.data):
                raise InputError(f"{place}: it has a gap. Fill it with Stream.merge(fill_value=...).")
            if not np.isclose(trace.stats.delta, first.delta, rtol=1e-6, atol=0):
                raise InputError(f"{place}: its sample rate is not the first trace's. Use Stream.resample.")
            if abs(trace.stats.starttime - first.starttime) > 0.1 * first.delta or len(trace.data) != first.npts:
                raise InputError(
                    f"{place}: it does not start and end with the first trace. Use Stream.trim, or Stream.interpolate "
                    "with one starttime and npts."
                )
        return cls(
            [np.asarray(trace.data, dtype=np.float64) * trace.stats.calib for trace in traces],
            sample_interval_s=first.delta,
            receivers_m=receivers_m,
            source_m=source_m,
            first_sample_s=first_sample_s,
            component=component,
            name=name,
        )

    @property
    def times_s(self) -> Array:
        """The time of each sample after the blow, or after the first sample if the blow's is unknown."""
        steps = np.arange(self.samples.shape[1], dtype=np.float64)
        return (self.first_sample_s or 0.0) + self.sample_interval_s * steps

    @property
    def offsets_m(self) -> Array:
        """Each receiver less the source."""
        return self.receivers_m - self.source_m

    def __repr__(self) -> str:
        traces, samples = self.samples.shape
        return f"<Gather {self.name!r}: {self.component}, source at {self.source_m:g} m, {traces} x {samples} samples>"


def list_of(gathers: Iterable[Gather]) -> list[Gather]:
    """One gather may stand for a list of them."""
    return [gathers] if isinstance(gathers, Gather) else list(gathers)


def read_records(
    files: File | Iterable[File],
    component: Component = "vertical",
    *,
    source_m: ArrayLike | None = None,
    receivers_m: ArrayLike | None = None,
    sample_interval_s: float | None = None,
    first_sample_s: float | None = None,
) -> list[Gather]:
    """Read shot records in any format that the program reads, by rising source position.

    As in a run, repeated blows are stacked, dead channels are left out and reversed ones are turned over. The optional
    arguments replace what the headers say; `source_m` is one distance, or one for each shot. For opposite strikes of a
    shear source, or anything else that a survey file can say, use `read_line`.
    """
    gathers, notes = _core.read_records(
        [files] if isinstance(files, str | os.PathLike) else list(files),
        component=component,
        source_m=source_m,
        receivers_m=receivers_m,
        sample_interval_s=sample_interval_s,
        first_sample_s=first_sample_s,
    )
    warn_of(notes_from(notes))
    return [Gather(**fields) for fields in gathers]


def read_line(survey: File, line: str | None = None) -> list[Gather]:
    """The stacked gathers of one line of a survey file, as a run gets them: the vertical ones, then the transverse."""
    gathers, notes = _core.read_line(survey, [] if line is None else [line])
    warn_of(notes_from(notes))
    return [Gather(**fields) for fields in gathers]


def write_survey(gathers: Iterable[Gather], folder: File, *, force: bool = False) -> Path:
    """Write gathers as SEG-2 files with a survey file, for `run` or the program, and give that file's path.

    Files that are there already are replaced only with `force`.
    """
    given = list_of(gathers)
    if not given:
        raise InputError("there are no gathers to write. Check what was read or selected.")
    return _core.write_survey(given, folder, "", force)
