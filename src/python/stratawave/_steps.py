"""From gathers to first breaks, images and curves."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from stratawave import _core
from stratawave._core import Model
from stratawave._records import Gather
from stratawave._tables import Array, Table, step_table


@dataclass(frozen=True, eq=False)
class Image:
    """How much of a wavefield travels away from the source at each frequency and phase velocity.

    `power` has a row for each frequency. It is 1 where one wave explains the phase of every trace.
    """

    frequencies_hz: Array
    velocities_m_s: Array
    power: Array


@dataclass(frozen=True, eq=False)
class Dispersion:
    """The image of one station, whose axes are logarithmic, and its curve with the columns of dispersion.csv."""

    station_m: float
    image: Image
    curve: Table


def pick_first_breaks(gathers: Iterable[Gather]) -> Table:
    """The first arrivals of one line, with the columns of picks.csv: P on vertical gathers, S on transverse ones.

    Give all its gathers at once, since they guide each other. `time_s` counts from the blow, and `error_s` is one
    standard deviation. A trace with no credible onset has no row.
    """
    return step_table(*_core.pick_first_breaks(gathers))


def dispersion_image(gather: Gather, frequencies_hz: ArrayLike, velocities_m_s: ArrayLike) -> Image:
    """The phase-shift image of one gather (Park, Miller and Xia 1998), with cylindrical waves. Both axes must rise."""
    return Image(*_core.dispersion_image(gather, frequencies_hz, velocities_m_s))


def measure_dispersion(
    gathers: Iterable[Gather],
    *,
    min_frequency_hz: float | None = None,
    max_frequency_hz: float | None = None,
    min_velocity_m_s: float | None = None,
    max_velocity_m_s: float | None = None,
) -> list[Dispersion]:
    """Combine the images of gathers of one component, and follow their ridges: Rayleigh if vertical, else Love.

    A spread of up to about 100 m gives one station, and a longer line several. Limits that are left out are found from
    the records. Mode numbers are a best guess.
    """
    limits = (min_frequency_hz, max_frequency_hz, min_velocity_m_s, max_velocity_m_s)
    stations = []
    for station, image, curve in _core.measure_dispersion(gathers, *limits):
        stations.append(Dispersion(station, Image(*image), step_table(*curve)))
    return stations


def resolved_depths(gathers: Iterable[Gather], model: Model | None = None) -> Table:
    """The depths between which real or modelled gathers give each velocity, under the middle of the line.

    The columns are `velocity` ("vph", "vsv" or "vsh"), `shallowest_m` and `deepest_m`. It takes seconds, as it only
    picks them. Given the `model` that made the gathers, V_PH counts only as deep as the first breaks get it right.
    """
    return step_table(*_core.resolved_depths(gathers, model))
