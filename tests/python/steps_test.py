"""Each step on arrays, against a closed form, the truth of an example, or the program."""

import ast
import csv
import pickle
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import stratawave as sw

pytestmark = pytest.mark.filterwarnings("ignore::stratawave.DataWarning")


@pytest.fixture(scope="module")
def terrace(examples):
    with warnings.catch_warnings(action="ignore"):
        return sw.read_line(examples / "terrace/survey.toml")


def plane_wave(velocity=180.0, **changes):
    receivers = 20.0 + np.arange(24)
    late = np.arange(1000) * 0.001 - 0.1 - receivers[:, None] / velocity
    fields = {"sample_interval_s": 0.001, "receivers_m": receivers, "source_m": 0, "first_sample_s": 0} | changes
    return sw.Gather(fields.pop("samples", late * np.exp(-((late / 0.008) ** 2))), **fields)


def test_a_poisson_solid_has_its_rayleigh_velocity_and_no_love_wave():
    solid = sw.Model([0], 200 * np.sqrt(3), 200, 1800)
    np.testing.assert_allclose(sw.phase_velocities(solid, [50, 5]), 200 * np.sqrt(2 - 2 / np.sqrt(3)), rtol=1e-6)
    assert np.isnan(sw.phase_velocities(solid, 10, "love")).all()
    assert sw.phase_velocities(solid, []).shape == (0,)


def test_love_modes_of_an_anisotropic_layer_solve_loves_equation():
    model = sw.Model([5], [400, 900], [150, 400], [1800, 2000], vsh_m_s=[165, 400])
    frequencies = np.linspace(30, 60, 7)[::-2]
    for mode in (0, 1):
        c = sw.phase_velocities(model, frequencies, wave="love", mode=mode)
        inside, below = np.sqrt(c**2 - 165**2) / 150, np.sqrt(1 - c**2 / 400**2)
        phase = np.arctan(2000 * 400**2 * below / (1800 * 150**2 * inside)) + mode * np.pi
        np.testing.assert_allclose(2 * np.pi * frequencies / c * 5 * inside, phase, rtol=1e-4)


def test_one_value_serves_all_layers_of_a_model():
    for vp in ([500, 1600, 1750], 500):
        layers = sw.Model([3, 8], vp, 200, 1900).layers
        np.testing.assert_allclose(layers["thickness_m"], [3, 8, 0])
        np.testing.assert_allclose(layers["vs_m_s"], [200, 200, 200])


def test_a_model_is_read_copied_and_given_back(tmp_path):
    (tmp_path / "model.csv").write_text("thickness_m,vp_m_s,vs_m_s,density_kg_m3\n4,400,150,1800\n0,1600,300,2000\n")
    layers = pickle.loads(pickle.dumps(sw.read_model(tmp_path / "model.csv"))).layers
    np.testing.assert_allclose(layers["vsh_m_s"], [150, 300])
    np.testing.assert_allclose(sw.Model(**layers).layers["thickness_m"], [4, 0])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sw.Model([4, 0], [0.4, 1.6], [0.15, 0.3], 1800), "layer 1.*km/s"),
        (lambda: sw.Model([4], [400, 900], [150, 300], [1800, 1.9]), "layer 2.*g/cm3"),
        (lambda: sw.Model([4], [150, 300], [400, 900], 1800), "swapped"),
        (lambda: sw.Model([4, 8], [400, 900], [150, 300], 1800), "no half-space"),
        (lambda: sw.Model([np.nan], [400, 900], [150, 300], 1800), "thickness"),
        (lambda: sw.Model([4], [400, 900, 950], [150, 300], 1800), "vp_m_s.*3 values for 2"),
        (lambda: sw.phase_velocities(sw.Model([0], 400, 200, 1800), [0.0]), "frequency"),
        (lambda: sw.phase_velocities(sw.Model([0], 400, 200, 1800), [5.0], "scholte"), '"rayleigh", "love"'),
        (lambda: sw.model_gathers(sw.Model([0], 400, 200, 1800), [5, 6], damping_ratio=2), "percentage"),
        (lambda: plane_wave(samples=np.zeros((1000, 24))), "a row for each receiver"),
        (lambda: plane_wave(samples=np.full((24, 99), np.nan)), "channel 1.*not a number"),
        (lambda: plane_wave(sample_interval_s=0.25), "in seconds"),
        (lambda: plane_wave(first_sample_s=-20), "first_sample_s"),
        (lambda: plane_wave(first_sample_s=20), "first_sample_s"),
        (lambda: plane_wave(receivers_m=np.zeros(24)), "one place"),
        (lambda: sw.Model([4], np.ma.masked_less([400.0, 900.0], 500), [150, 300], 1800), "masked"),
        (lambda: sw.write_survey([], "nowhere"), "no gathers"),
        (lambda: plane_wave(component="radial"), "transverse"),
        (lambda: sw.pick_first_breaks([]), "no gathers"),
        (lambda: sw.pick_first_breaks([plane_wave(first_sample_s=None)]), "time of the blow"),
        (lambda: sw.measure_dispersion([plane_wave(), plane_wave(component="transverse")]), "one component"),
        (lambda: sw.dispersion_image(plane_wave(), [20, 10], [100, 200]), "ris"),
        (lambda: sw.moduli([200, 0.2]), "^moduli: index 1, column vsv_m_s.*impossible"),
        (lambda: sw.moduli([200, 300], [200, 300, 400]), "differ in length"),
        (lambda: sw.moduli(200, law="none"), "pegah2025"),
        (lambda: sw.read_records("absent.sg2"), "absent.sg2"),
        (lambda: sw.read_bender(sw.BenderRecord(np.zeros(500), np.zeros(500), 1e-6), length_mm=100), "^record 1"),
    ],
)
def test_bad_input_names_its_place(call, words):
    with pytest.raises(sw.InputError, match=words):
        call()


def test_a_gather_owns_its_arrays_and_may_be_given_alone():
    samples = plane_wave().samples
    gather = plane_wave(samples=samples)
    samples[:] = 0
    assert gather.samples.any()
    (station,) = sw.measure_dispersion(gather)
    assert np.median(station.curve["velocity_m_s"]) == pytest.approx(180, rel=0.03)
    with pytest.raises(TypeError, match="Gather"):
        sw.pick_first_breaks([samples])


@pytest.mark.parametrize("vsh", [[220, None], np.ma.masked_greater([220, 999], 900)])
def test_a_value_that_is_none_or_masked_is_assumed(vsh):
    table = sw.moduli([200, 300], vsh, density_kg_m3=2000)
    np.testing.assert_allclose(table["ghh_mpa"], [96.8, 180], rtol=1e-3)


def test_the_image_of_one_wave_peaks_at_its_velocity():
    image = sw.dispersion_image(plane_wave(), [20, 30, 40], np.arange(100, 301))
    assert image.power.shape == (3, 201)
    np.testing.assert_array_equal(image.velocities_m_s[image.power.argmax(axis=1)], 180)


def test_records_come_with_their_geometry_and_warnings(examples):
    with pytest.warns(sw.DataWarning) as issued:
        gathers = sw.read_records(sorted((examples / "terrace/shots").glob("p*.sg2")))
    assert [(warning.message.code, warning.filename) for warning in issued] == [("dead_channel", __file__)]
    assert [gather.source_m for gather in gathers] == [-9.75, -2.25, 35.25, 72.75, 80.25]
    assert gathers[0].samples.shape[0] == 47
    np.testing.assert_allclose(gathers[0].receivers_m, 1.5 * (gathers[0].channels - 1))
    (moved,) = sw.read_records(examples / "terrace/shots/p1.sg2", source_m=90.25, receivers_m=100 + 1.5 * np.arange(48))
    np.testing.assert_allclose(moved.offsets_m, gathers[0].offsets_m)


def test_picks_and_curves_are_the_programs(terrace, examples, program, assert_same, tmp_path):
    for stage in ("pick", "dispersion"):
        program(stage, examples / "terrace/survey.toml", "-o", tmp_path)
    assert_same(sw.pick_first_breaks(terrace), (tmp_path / "L1/picks.csv").read_text())
    curves = [
        sw.measure_dispersion(gather for gather in terrace if gather.component == component)[0].curve
        for component in ("vertical", "transverse")
    ]
    both = {name: np.concatenate([curve[name] for curve in curves]) for name in curves[0]}
    assert_same(both, (tmp_path / "L1/dispersion.csv").read_text())


def test_gathers_come_back_from_a_written_survey(terrace, tmp_path):
    survey = sw.write_survey(terrace, tmp_path)
    for again, gather in zip(sw.read_line(survey, "L1"), terrace, strict=True):
        assert (again.name, again.component, again.source_m) == (gather.name, gather.component, gather.source_m)
        np.testing.assert_allclose(again.times_s, gather.times_s)
        np.testing.assert_allclose(again.samples, gather.samples, rtol=1e-6)
    with pytest.raises(sw.InputError, match="there already"):
        sw.write_survey(terrace, tmp_path)


def test_a_stream_is_taken_by_its_attributes():
    def trace(start=0.0, delta=0.001):
        stats = SimpleNamespace(delta=delta, starttime=start, npts=100, calib=0.5)
        return SimpleNamespace(id="XX.G..GPZ", data=np.arange(100), stats=stats)

    place = {"receivers_m": [2, 4], "source_m": 0, "first_sample_s": -0.01}
    np.testing.assert_array_equal(sw.Gather.from_obspy([trace(), trace()], **place).samples[1], np.arange(100) / 2)
    for other, words in ((trace(start=0.0005), "does not start"), (trace(delta=0.002), "sample rate")):
        with pytest.raises(sw.InputError, match=f"trace 2.*{words}"):
            sw.Gather.from_obspy([trace(), other], **place)


def test_obspy_reads_what_we_write(terrace, tmp_path):
    obspy = pytest.importorskip("obspy")
    sw.write_survey(terrace[:1], tmp_path)
    with warnings.catch_warnings(action="ignore"):
        stream = obspy.read(tmp_path / "shots/p1.sg2")
    receivers = [float(trace.stats.seg2.RECEIVER_LOCATION) for trace in stream]
    delay = float(stream[0].stats.seg2.DELAY)
    gather = sw.Gather.from_obspy(stream, receivers_m=receivers, source_m=-9.75, first_sample_s=delay)
    np.testing.assert_allclose(gather.samples, terrace[0].samples, rtol=1e-6)
    np.testing.assert_allclose(gather.times_s, terrace[0].times_s)


def test_moduli_are_the_programs(program, assert_same, tmp_path):
    table = sw.moduli([200, 150], [220, np.nan], [1600, 300], 2000, saturated=[True, False])
    np.testing.assert_allclose(table["ghh_mpa"], [96.8, 45])
    assert "vsh_assumed" in table["flags"][1]
    assert any(note.kind == "assumption" for note in table.notes)
    text = "vph_m_s,vsv_m_s,vsh_m_s,density_kg_m3\n1600,200,220,2000\n300,150,150,1800\n"
    (tmp_path / "ground.csv").write_text(text)
    printed = program("moduli", tmp_path / "ground.csv", "--poisson-vh", 0.2).stdout
    assert_same(sw.moduli([200, 150], [220, 150], [1600, 300], [2000, 1800], poisson_vh=0.2), printed)


def test_bender_readings_from_files_and_from_arrays(examples, program, assert_same):
    sheet = examples / "bender/sheet.csv"
    assert_same(sw.read_bender(sheet, delay_us=6), program("bender", sheet, "--delay-us", 6).stdout)
    with (examples / "bender/true_velocities.csv").open() as file:
        truth = {row["file"]: float(row["velocity_m_s"]) for row in csv.DictReader(file)}
    names = ["sh_100kpa.csv", "sh_200kpa.csv"]
    records = []
    for name in names:
        time, sent, received = np.loadtxt(examples / "bender" / name, delimiter=",", skiprows=2, unpack=True)
        records.append(sw.BenderRecord(sent, 1e-3 * received, 1e-6 * np.diff(time).mean()))
    table = sw.read_bender(records, length_mm=94, delay_us=6, series=True, stress_kpa=[100, 200])
    best = table.where(table["method"] == "best")
    assert list(best["file"]) == ["record 1", "record 2"]
    np.testing.assert_allclose(best["velocity_m_s"], [truth[name] for name in names], rtol=0.02)


def test_a_gap_is_placed_by_its_index_in_an_array_and_by_its_line_in_a_file(examples, tmp_path):
    samples = np.loadtxt(examples / "bender/sh_100kpa.csv", delimiter=",", skiprows=2)
    samples[200, 2] = np.nan
    with pytest.raises(sw.InputError, match="^record 1: index 200: "):
        sw.read_bender(sw.BenderRecord(samples[:, 1], samples[:, 2], 1e-6), length_mm=94)
    np.savetxt(tmp_path / "gap.csv", samples, delimiter=",")
    with pytest.raises(sw.InputError, match="gap.csv: line 201, column 3: "):
        sw.read_bender(tmp_path / "gap.csv", length_mm=94)


def test_every_name_is_documented_and_the_stub_is_whole():
    assert all(getattr(sw, name).__doc__ for name in sw.__all__)
    stub = ast.parse(Path(sw.__file__).with_name("_core.pyi").read_text())
    declared = {node.name for node in stub.body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    assert declared == {name for name in dir(sw._core) if not name.startswith("_")}
