"""Whole runs: their tables, their errors, and stopping them."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import threading

import numpy as np
import pytest

import stratawave as sw

pytestmark = pytest.mark.filterwarnings("ignore::stratawave.DataWarning")


@pytest.fixture
def survey(examples, tmp_path):
    """The example, with the quickest settings."""
    file = shutil.copytree(examples / "terrace", tmp_path / "terrace") / "survey.toml"
    file.write_text(file.read_text() + '[refraction]\nmethod = "layered"\n[inversion]\neffort = 0.02\n')
    return file


def test_python_and_the_program_give_the_same_tables(survey, program, assert_same, tmp_path):
    told = []
    line = sw.run(survey, tmp_path / "ours", stage="design", seed=3, progress=told.append).lines["L1"]
    program("design", survey, "-o", tmp_path / "theirs", "--seed", 3)
    for name in ("picks", "dispersion", "profile", "layers", "design", "fe_layers"):
        assert_same(getattr(line, name), (tmp_path / f"theirs/L1/{name}.csv").read_text())
    assert "L1: inverting ..." in told
    summary = json.loads((tmp_path / "theirs/L1/summary.json").read_text())["inversion"]["stations"][0]
    assert line.summary["inversion"]["stations"][0] == summary
    assert line.stations[0].verdict == summary["verdict"]
    assert line.stations[0].water_table_m.value == pytest.approx(2.5, abs=0.2)

    with (tmp_path / "ours/L1/picks.csv").open("a") as file:
        file.write("p1.sg2,48,,,vertical,,,manual\n")
    stale = sw.read_results(tmp_path / "ours").lines["L1"]
    assert not stale.stations
    with pytest.raises(KeyError, match="out of date"):
        stale.profile["vsv_m_s"]


def test_results_of_the_first_release_open(examples, assert_same, tmp_path):
    with tarfile.open(examples.parent / "tests/release/data/field/results.tar.xz") as archive:
        archive.extractall(tmp_path)
    folder = next(tmp_path.rglob("site.gpkg")).parent
    line = next(iter(sw.read_results(folder).lines.values()))
    assert_same(line.profile, (folder / line.name / "profile.csv").read_text())
    assert line.stations[0].verdict is None


def test_curves_are_inverted_to_the_ground_that_made_them():
    model = sw.Model([4], [300, 600], [150, 300], 1800)
    frequencies = np.geomspace(8, 60, 20)
    curves = [
        {"wave": wave, "frequency_hz": frequencies, "velocity_m_s": sw.phase_velocities(model, frequencies, wave)}
        for wave in ("rayleigh", "love")
    ]
    line = sw.invert(curves=curves, method="separate", water_table_m=50, progress=False)
    for depth, velocity in ((2, 150), (8, 300)):
        row = line.profile.where((line.profile["top_m"] <= depth) & (depth < line.profile["bottom_m"]))
        np.testing.assert_allclose([row["vsv_m_s"][0], row["vsh_m_s"][0]], velocity, rtol=0.06)


CURVE = {"wave": "love", "frequency_hz": [10, 20, 30, 40], "velocity_m_s": [250, 200, 170, 160]}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "^there is nothing to invert"),
        ({"curves": [CURVE, CURVE | {"velocity_m_s": [250, 200, -1, 160]}]}, "^curve 2: index 2: .*velocity_m_s"),
        ({"curves": CURVE | {"wave": ["love", "p", "love", "love"]}}, "^curve 1: index 1: the row has no wave"),
        ({"curves": CURVE, "first_breaks": {"time_s": [0.01]}}, "^first_breaks: there is no column source_m"),
        ({"curves": CURVE, "effort": -1}, "^`effort`: -1 is impossible"),
    ],
)
def test_a_fault_in_what_is_inverted_is_placed_among_the_arguments(arguments, words):
    with pytest.raises(sw.InputError, match=words):
        sw.invert(**arguments, progress=False)


def test_gathers_are_inverted_with_a_persons_picks_and_a_contradiction_is_told(survey):
    gathers = [gather for gather in sw.read_line(survey) if gather.component == "vertical"]
    picks = sw.pick_first_breaks(gathers)
    line = sw.invert(gathers, first_breaks=picks, effort=0.05, progress=False)
    assert set(line.picks["origin"]) == {"imported"}
    assert line.layers["vsv_m_s"][0] == pytest.approx(150, rel=0.05)
    with pytest.warns(sw.DataWarning, match="station .* is (doubtful|unusable)"):
        sw.invert(gathers, first_breaks=picks | {"time_s": 8 * picks["time_s"]}, method="separate", progress=False)


def test_errors_are_the_programs(survey, program, tmp_path):
    (survey.parent / "shots/p2.sg2").write_bytes((survey.parent / "shots/p2.sg2").read_bytes()[:5000])
    with pytest.raises(sw.InputError, match="p2.sg2") as raised:
        sw.run(survey, tmp_path / "out", progress=False)
    assert f"error: {raised.value}" in program("run", survey, "-o", tmp_path / "out", status=2).stderr


def test_ctrl_c_stops_an_inversion_and_other_threads_run_meanwhile(survey, tmp_path):
    survey.write_text(survey.read_text().replace("effort = 0.02", "effort = 100"))
    told = []

    def press_when_inverting(message):
        told.append(message)
        if "inverting" in message:
            # This needs the GIL while the inversion is under way.
            threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        sw.run(survey, tmp_path, progress=press_when_inverting)
    line = sw.read_results(tmp_path).lines["L1"]
    assert len(line.dispersion["velocity_m_s"]) > 0
    assert not line.profile
    told.clear()
    sw.run(survey, tmp_path, stage="refraction", progress=told.append)
    assert "L1: picking is up to date" in told


def test_python_can_end_while_a_daemon_thread_works(survey, tmp_path):
    survey.write_text(survey.read_text().replace("effort = 0.02", "effort = 100"))
    script = """if True:
        import sys, threading, stratawave
        busy = threading.Event()
        options = {"progress": lambda message: busy.set()}
        threading.Thread(target=stratawave.run, args=sys.argv[1:], kwargs=options, daemon=True).start()
        busy.wait()
    """
    assert subprocess.run([sys.executable, "-c", script, survey, tmp_path / "out"], check=False).returncode == 0


def test_the_package_holds_the_program(program):
    done = subprocess.run([sys.executable, "-m", "stratawave", "--version"], capture_output=True, text=True, check=True)
    assert done.stdout == program("--version").stdout == f"stratawave {sw.__version__}\n"
    assert subprocess.run([sys.executable, "-m", "stratawave", "info", "absent"], check=False).returncode == 2
