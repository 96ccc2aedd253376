"""Arrays as text for the library's readers, and their faults as those of the arrays."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stratawave._core import InputError


def _cells_of(values: ArrayLike) -> NDArray[Any]:
    """What is masked or None is NaN, so that its row keeps its place."""
    array = np.ma.atleast_1d(values)
    cells = np.array(array, dtype=object)
    cells[np.ma.getmaskarray(array) | (cells == None)] = np.nan
    return cells


def csv_of(columns: Mapping[str, ArrayLike]) -> str:
    """As text for the library's readers, which check units and ranges. One value serves a whole column."""
    if not hasattr(columns, "keys"):
        raise TypeError(f"a table is a Table, a dict or a DataFrame, not a {type(columns).__name__}")
    arrays = {name: _cells_of(columns[name]) for name in columns}
    if any(array.ndim > 1 for array in arrays.values()) or len({len(array) for array in arrays.values()} - {1}) > 1:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the columns differ in length: {shapes}. Give each one value, or one for each row.")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(arrays)
    writer.writerows(zip(*(array.tolist() for array in np.broadcast_arrays(*arrays.values())), strict=True))
    return text.getvalue()


@contextmanager
def faults_by_index(scratch: str = "", places: Mapping[str, Sequence[str]] | None = None) -> Iterator[None]:
    """Name the argument and index of an InputError, in place of a line of text that the user never saw.

    Files in `scratch` bear their arguments' names. `places` names the rows of those that join several arguments.
    """
    folder = f"{scratch}/" if scratch else ""

    def place(found: re.Match[str]) -> str:
        name, row = found[1], int(found[2]) - 2
        if row < 0:
            return name
        return places[name][row] if places and name in places else f"{name}: index {row}"

    try:
        yield
    except InputError as fault:
        # A key of the survey file is the argument's own name.
        text = re.sub(rf"^{re.escape(folder)}survey\.toml: line \d+, ", "", str(fault))
        text = re.sub(rf"^{re.escape(folder)}([^:]+): line (\d+)(, column \d+)?", place, text)
        raise InputError(text.replace(folder, "")) from None
