"""Tables of named arrays, and the notes that go with them."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

File: TypeAlias = str | PathLike[str]
Array: TypeAlias = NDArray[np.float64]
RawNotes: TypeAlias = Iterable[tuple[str, str, str]]


@dataclass(frozen=True)
class Note:
    """Something that the reader of a result must know. `kind` is "warning" or "assumption"; `code` is for scripts."""

    kind: str
    code: str
    message: str


class DataWarning(UserWarning):
    """A step has found something doubtful. `code` is that of its Note."""

    code: str = ""


class Table(dict[str, NDArray[Any]]):
    """An array for each column, named as in the program's CSV files. `pandas.DataFrame(table)` works.

    A number that is unknown or withheld is NaN. `notes` says what was assumed and what is doubtful.
    """

    def __init__(self, columns: Mapping[str, ArrayLike] | None = None, notes: Iterable[Note] = ()) -> None:
        super().__init__({name: np.asarray(values) for name, values in (columns or {}).items()})
        self.notes = tuple(notes)

    def __missing__(self, name: str) -> NDArray[Any]:
        known = f"the columns are {', '.join(self)}" if self else "the stage has not run, or is out of date"
        raise KeyError(f"no column {name}: {known}")

    def where(self, rows: ArrayLike) -> "Table":
        """The rows that a mask or indices choose, as in `picks.where(picks["component"] == "vertical")`."""
        return Table({name: values[np.asarray(rows)] for name, values in self.items()}, self.notes)


def notes_from(raw: RawNotes) -> tuple[Note, ...]:
    return tuple(Note(*fields) for fields in raw)


def warn_of(notes: Iterable[Note], depth: int = 1) -> None:
    """Issue the warnings, as from the user's call `depth` functions above this one."""
    for note in notes:
        if note.kind == "warning":
            warning = DataWarning(note.message)
            warning.code = note.code
            warnings.warn(warning, stacklevel=depth + 2)


def table_from(columns: Mapping[str, Any], notes: Iterable[Note] = ()) -> Table:
    """Columns of text come as lists."""
    arrays = {name: np.array(cells, dtype=str) if isinstance(cells, list) else cells for name, cells in columns.items()}
    return Table(arrays, notes)


def step_table(columns: Mapping[str, Any], raw: RawNotes) -> Table:
    """The result of a step, whose warnings are issued."""
    table = table_from(columns, notes_from(raw))
    warn_of(table.notes, depth=2)
    return table
