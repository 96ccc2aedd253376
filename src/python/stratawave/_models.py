"""What follows from known ground: its records and its moduli."""

import operator
from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from stratawave import _core
from stratawave._as_text import csv_of, faults_by_index
from stratawave._core import Model
from stratawave._records import Component, Gather
from stratawave._tables import File, Table, notes_from, step_table, warn_of


def read_model(file: File) -> Model:
    """Read layers from a table or a Geopsy model, as the program's `forward` and `simulate` do."""
    model, notes = _core.read_model(file)
    warn_of(notes_from(notes))
    return model


def model_gathers(
    model: Model,
    receivers_m: ArrayLike,
    sources_m: ArrayLike | None = None,
    *,
    component: Component | Literal["both"] = "both",
    damping_ratio: ArrayLike | None = None,
    duration_s: float | None = None,
    sample_interval_s: float | None = None,
    impulse_n_s: float | None = None,
    source_hz: float | None = None,
    geophone_hz: float | None = None,
    noise_m_s: float | None = None,
    seed: int = 1,
) -> list[Gather]:
    """The whole wavefield of blows on level layers, as ground velocity in m/s: a gather for each component and source.

    What is left out is as for the program's `simulate`: two sources off each end and one in the middle; a damping ratio
    (1/2Q; one for all layers, or one for each) of 0.02; 1 s at 0.00025 s; a sledgehammer of 60 N s at 50 Hz; geophones
    of 4.5 Hz; and ambient noise of 1e-7 m/s rms. The model's velocities hold at 30 Hz.
    """
    components: Sequence[str] = ["vertical", "transverse"] if component == "both" else [component]
    gathers = _core.model_gathers(
        model,
        receivers_m=receivers_m,
        sources_m=[] if sources_m is None else sources_m,
        components=components,
        damping_ratio=damping_ratio,
        duration_s=duration_s,
        sample_interval_s=sample_interval_s,
        impulse_n_s=impulse_n_s,
        source_hz=source_hz,
        geophone_hz=geophone_hz,
        noise_m_s=noise_m_s,
        seed=operator.index(seed),
    )
    return [Gather(**fields) for fields in gathers]


def moduli(
    vsv_m_s: ArrayLike,
    vsh_m_s: ArrayLike | None = None,
    vph_m_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike | None = None,
    *,
    saturated: ArrayLike | None = None,
    method: Literal["bound", "calibrated", "known_poisson"] | None = None,
    law: str | None = None,
    poisson_hh: float | None = None,
    poisson_vh: float | None = None,
) -> Table:
    """Shear, undrained and drained moduli at seismic strain, in MPa, with the columns of the program's `moduli`.

    Each row needs V_SV. What else is None, NaN or masked is assumed, and `flags` says so.
    `method` is for saturated soil. Its default, `bound`, is the
    published upper bound, whose Poisson ratios must not go into a model: use `calibrated` for that. `law` gives
    E'h/E'v from Ghh/Gvh, and is "pegah2025" unless given. The Poisson ratios are drained ones, if you know them.
    """
    given = {
        "vph_m_s": vph_m_s,
        "vsv_m_s": vsv_m_s,
        "vsh_m_s": vsh_m_s,
        "density_kg_m3": density_kg_m3,
        "saturated": saturated,
    }
    text = csv_of({name: values for name, values in given.items() if values is not None})
    with faults_by_index():
        return step_table(*_core.moduli(text, method, law, poisson_hh, poisson_vh))
