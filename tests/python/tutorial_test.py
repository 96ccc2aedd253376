"""Runs the `python` blocks of the manual, in order, beside a copy of the examples."""

import re
import runpy
import shutil

import pytest

import stratawave

pytestmark = pytest.mark.filterwarnings("ignore::stratawave.DataWarning")


def test_the_tutorial_finds_the_examples_ground(examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path / "survey_examples")
    # The calls are what is tested here, so the inversions can be short.
    with (tmp_path / "survey_examples/terrace/survey.toml").open("a") as file:
        file.write("\n[inversion]\neffort = 0.05\n")
    monkeypatch.setitem(stratawave.invert.__kwdefaults__, "effort", 0.05)
    monkeypatch.chdir(tmp_path)
    page = (examples.parent / "docs/python.md").read_text(encoding="utf-8")
    (tmp_path / "tutorial.py").write_text(
        "\n".join(re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    )
    names = runpy.run_path("tutorial.py")
    assert names["line"].layers["vsv_m_s"][0] == pytest.approx(150, rel=0.03)
    assert (tmp_path / "out/report.pdf").stat().st_size > 0
    assert [name for name in stratawave.__all__ if f"`{name}" not in page and f"sw.{name}(" not in page] == []
