"""Anisotropic soil stiffness from near-surface seismic surveys.

    results = stratawave.run("survey.toml", "out")
    results.lines["L1"].profile["vsv_m_s"]

Names end in their unit. Depth is positive down, and time zero is the blow. Bad input raises InputError. What a step
finds doubtful is issued as a DataWarning; that and what it assumed stand in the `notes` of its table. Long work releases
the GIL and stops on Ctrl-C.
"""

from pathlib import Path as _Path

from stratawave import _core
from stratawave._bender import BenderRecord, read_bender
from stratawave._core import InputError, Model, phase_velocities
from stratawave._models import model_gathers, moduli, read_model
from stratawave._records import Gather, read_line, read_records, write_survey
from stratawave._results import Estimate, Line, Results, Station, read_results
from stratawave._runs import invert, run
from stratawave._steps import (
    Dispersion,
    Image,
    dispersion_image,
    measure_dispersion,
    pick_first_breaks,
    resolved_depths,
)
from stratawave._tables import DataWarning, Note, Table

__all__ = [
    "BenderRecord",
    "DataWarning",
    "Dispersion",
    "Estimate",
    "Gather",
    "Image",
    "InputError",
    "Line",
    "Model",
    "Note",
    "Results",
    "Station",
    "Table",
    "dispersion_image",
    "invert",
    "measure_dispersion",
    "model_gathers",
    "moduli",
    "phase_velocities",
    "pick_first_breaks",
    "read_bender",
    "read_line",
    "read_model",
    "read_records",
    "read_results",
    "resolved_depths",
    "run",
    "write_survey",
]
__version__: str = _core.version()

# Only a wheel that carries its libraries has this folder.
if (_data := _Path(__file__).with_name("_data")).is_dir():
    _core.use_carried_data(_data)
