import csv
import io
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def examples():
    return ROOT / "survey_examples"


@pytest.fixture(scope="session")
def program():
    """Runs the built program, which must succeed unless a status is given."""

    def run(*arguments, status=0):
        command = [os.environ["STRATAWAVE_PROGRAM"], *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def assert_same():
    """Holds a table to CSV text, as Python's own reader takes that."""

    def check(table, text):
        names, *rows = csv.reader(io.StringIO(text))
        assert rows
        assert list(table) == names
        for name, cells in zip(names, zip(*rows, strict=True), strict=True):
            expected = cells if table[name].dtype.kind == "U" else [float(cell or "nan") for cell in cells]
            np.testing.assert_array_equal(table[name], expected, err_msg=name)

    return check
