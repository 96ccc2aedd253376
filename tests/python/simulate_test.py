"""Modelled gathers, against the example's records, which come from a solver that shares no code with ours."""

import csv
import io

import numpy as np
import pytest

import stratawave as sw

pytestmark = pytest.mark.filterwarnings("ignore::stratawave.DataWarning")

MODEL = "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n3,330,170,1800\n0,1600,300,2000\n"


def test_the_examples_model_gives_the_examples_records(examples):
    truth = np.genfromtxt(examples / "terrace/true_model.csv", delimiter=",", names=True)
    density, vph, vsv = truth["density_kg_m3"], truth["vph_m_s"], truth["vsv_m_s"]
    eta = 1e6 * truth["c13_mpa"] / (density * (vph**2 - 2 * vsv**2))
    model = sw.Model(np.diff(truth["top_m"]), vph, vsv, density, truth["vsh_m_s"], truth["vpv_m_s"], eta)
    recorded = sw.read_line(examples / "terrace/survey.toml")
    for gather in (recorded[0], recorded[-1]):
        (modelled,) = sw.model_gathers(
            model,
            gather.receivers_m,
            gather.source_m,
            component=gather.component,
            damping_ratio=0.5 / truth["quality"],
            sample_interval_s=gather.sample_interval_s,
            noise_m_s=0,
        )
        # The blows differ, and so do the geophones' gains: at one frequency that leaves one phase for all traces.
        for frequency in (12, 20, 35, 50):
            ours, theirs = (g.samples @ np.exp(-2j * np.pi * frequency * g.times_s) for g in (modelled, gather))
            products = ours * theirs.conj()
            assert abs(products.sum()) / abs(products).sum() > 0.995


def test_a_run_finds_the_simulated_ground_to_the_depth_foretold(program, tmp_path):
    (tmp_path / "model.csv").write_text(MODEL)
    printed = program(
        "simulate", tmp_path / "model.csv", "--spacing-m", 1.5, "--duration-s", 0.6, "-o", tmp_path
    ).stdout
    deepest = {row["velocity"]: float(row["deepest_m"]) for row in csv.DictReader(io.StringIO(printed))}
    with (tmp_path / "survey.toml").open("a") as file:
        file.write("[inversion]\neffort = 0.2\n")
    line = sw.run(tmp_path / "survey.toml", tmp_path / "out", stage="invert", progress=False).lines["L1"]
    np.testing.assert_allclose(line.layers["vsv_m_s"], [170, 300], rtol=0.02)
    np.testing.assert_allclose(line.layers["top_m"], [0, 3], atol=0.15)
    assert line.stations[0].resolved_depth_m == pytest.approx(max(deepest["vsv"], deepest["vsh"]), rel=0.2)
    again = program("simulate", tmp_path / "model.csv", "--spacing-m", 1.5, "-o", tmp_path, status=2)
    assert "there already" in again.stderr


def test_a_buried_layer_that_is_much_slower_to_love_waves_is_found(program, tmp_path):
    vsh = [136, 126, 111, 152]
    (tmp_path / "model.csv").write_text(
        "thickness_m,vph_m_s,vsv_m_s,vsh_m_s,density_kg_m3\n"
        "1.75,260,153,{},1700\n2,230,133,{},1700\n12,1650,125,{},1950\n0,1660,159,{},2000\n".format(*vsh)
    )
    program("simulate", tmp_path / "model.csv", "--spacing-m", 2, "--sources-m=-7,53", "-o", tmp_path)
    with (tmp_path / "survey.toml").open("a") as file:
        file.write("[inversion]\neffort = 0.3\n")
    line = sw.run(tmp_path / "survey.toml", tmp_path / "out", stage="invert", progress=False).lines["L1"]
    found = np.interp([0.8, 2.7, 9], line.profile["top_m"], line.profile["vsh_m_s"])
    np.testing.assert_allclose(found, vsh[:3], rtol=0.04)


def test_a_longer_spread_sees_deeper_and_loud_noise_hides_all():
    model = sw.Model([3, 10], [330, 1600, 1700], [170, 250, 400], 1900)

    def depth(spacing, **plan):
        gathers = sw.model_gathers(model, spacing * np.arange(24), -5 * spacing, component="transverse", **plan)
        return sw.resolved_depths(gathers)["deepest_m"][0]

    assert 1.5 < depth(2.0) / depth(1.0) < 2.5
    assert np.isnan(depth(2.0, noise_m_s=0.1))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "--spacing-m"),
        (["--spacing-m", 2, "--receivers-m", "1,2"], "--receivers-m alone"),
        (["--spacing-m", 2, "--sample-interval-s", 0.25], "sample interval"),
        (["--spacing-m", 2, "--damping-ratio", "0.02,0.02,0.02"], "one for each"),
        (["--spacing-m", 2, "--duration-s", 20, "--source-hz", 400, "--sources-m", "-0.3,7.77"], "shorten"),
    ],
)
def test_an_impossible_plan_is_refused(program, tmp_path, arguments, words):
    (tmp_path / "model.csv").write_text(MODEL)
    assert words in program("simulate", tmp_path / "model.csv", *arguments, status=2).stderr


def test_s_is_picked_and_not_the_faint_p_far_ahead_of_it():
    model = sw.Model([1.6, 17.6], [200, 234, 1622], [131, 146, 200], 1800, vsh_m_s=[125, 143, 202])
    gathers = sw.model_gathers(model, 1.5 * np.arange(48), [-6.75, 77.25], component="transverse", noise_m_s=1e-8)
    picks = sw.pick_first_breaks(gathers)
    speeds = abs(picks["receiver_m"] - picks["source_m"]) / picks["time_s"]
    assert len(speeds) > 90
    assert speeds.max() < 160


def test_a_direct_p_wave_as_slow_as_sound_is_not_passed_over():
    model = sw.Model(
        [2.5, 2.9, 6.3], [361, 371, 1764, 1852], [192, 212, 280, 488], 1800, vpv_m_s=[320, 340, 1750, 1830]
    )
    gathers = sw.model_gathers(model, 2.0 * np.arange(24), [-13, -3, 23, 49, 59], component="vertical", source_hz=60)
    picks = sw.pick_first_breaks(gathers)
    offsets = abs(picks["receiver_m"] - picks["source_m"])
    near = (offsets > 2) & (offsets < 12)
    # Nearer than 4 m the wave cannot be told from sound, and may be left unpicked. Beyond, there are 16 traces.
    assert (near & (offsets > 4)).sum() == 16
    np.testing.assert_allclose(picks["time_s"][near], offsets[near] / 361, atol=0.004)


def test_first_breaks_do_not_resolve_a_slow_layer():
    model = sw.Model([2, 5], [700, 350, 1800], [350, 170, 500], 1900)
    gathers = sw.model_gathers(model, 2.0 * np.arange(24), [-2, 23, 48], component="vertical", duration_s=0.4)
    depths = sw.resolved_depths(gathers, model)
    assert not depths.where(depths["velocity"] == "vph")["deepest_m"][0] > 2.5
    assert "misleading_first_breaks" in {note.code for note in depths.notes}


def test_waves_that_come_after_a_short_record_do_not_wrap_into_it():
    model = sw.Model([0], 200, 100, 1800)
    (gather,) = sw.model_gathers(model, [10, 40], 0, component="transverse", duration_s=0.15, noise_m_s=0)
    near, far = np.abs(gather.samples).max(axis=1)
    assert far < 1e-4 * near
