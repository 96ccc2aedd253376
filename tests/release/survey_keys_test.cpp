#include <gtest/gtest.h>

#include <sstream>

#include "release/promises.hpp"
#include "stratawave/survey/line_data.hpp"

namespace stratawave::testing {
namespace {

/// The words between backquotes.
std::vector<std::string> quoted_in(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream parts(text);
  for (std::string outside, word; std::getline(parts, outside, '`') && std::getline(parts, word, '`');)
    words.push_back(word);
  return words;
}

TEST(ReleaseSurveyKeys, AllAreStillListedWithTheirChoices) {
  Names names;
  std::string section;
  std::istringstream lines(output_of({"keys"}));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("## ")) {
      section = quoted_in(line).empty() ? "" : quoted_in(line)[0] + ".";
      std::erase_if(section, [](char letter) { return letter == '[' || letter == ']'; });
    }
    if (!line.starts_with("| `")) continue;
    const std::string key = section + quoted_in(line)[0];
    names.insert(key);
    const std::size_t start = line.find("One of `");
    if (start == std::string::npos) continue;
    for (const std::string& choice : quoted_in(line.substr(start, line.find('|', start) - start)))
      names.insert(std::string(key).append(" = ").append(choice));
  }
  expect_still_offered("survey_keys.txt", names);
}

// Some keys exclude each other, so that two files are needed to hold all.
Survey every_key() { return read_survey(release_data("inputs/every_key.toml")); }
Survey other_keys() { return read_survey(release_data("inputs/other_keys.toml")); }

using Numbers = std::vector<std::optional<double>>;

TEST(ReleaseSurveyKeys, ThoseOfTheMethodsMeanWhatTheyDid) {
  const Survey survey = every_key();
  EXPECT_EQ(survey.name, "every key");
  EXPECT_EQ(survey.crs.name, "EPSG:32639");
  for (const std::string key :
       {"title", "number", "client", "location", "contractor", "author", "checked_by", "status", "remarks"})
    EXPECT_EQ(survey.project.at(key), "the " + key);
  const FirstBreakOptions& picking = survey.picking;
  EXPECT_EQ(Numbers({picking.band.low_cut, picking.band.high_cut, picking.minimum_offset, picking.maximum_offset,
                     picking.slowest_velocity, picking.fastest_velocity, picking.latest_time}),
            Numbers({5, 200, 1, 60, 100, 3000, 0.2}));
  const RefractionOptions& refraction = survey.refraction;
  EXPECT_FALSE(refraction.with_tomography);
  EXPECT_EQ(Numbers({refraction.layered.max_layers, refraction.tomography.cell_width, refraction.tomography.smoothing}),
            Numbers({3, 2, 30}));
  const DispersionOptions& curves = survey.dispersion;
  EXPECT_EQ(Numbers({curves.min_frequency, curves.max_frequency, curves.min_velocity, curves.max_velocity,
                     curves.mute.min_offset, curves.mute.max_offset, curves.mute.start_time, curves.mute.end_time,
                     curves.mute.min_group_velocity, curves.mute.max_group_velocity, survey.windows.length,
                     survey.windows.step}),
            Numbers({6, 70, 90, 500, 2, 50, 0.01, 0.4, 80, 900, 24, 8}));
  EXPECT_EQ(survey.inversion.method, InversionMethod::separate);
  EXPECT_FALSE(survey.inversion.allow_reversals);
  EXPECT_EQ(Numbers({survey.inversion.effort, survey.inversion.min_vs, survey.inversion.max_vs}),
            Numbers({2, 95, 700}));
  const StiffnessOptions& stiffness = survey.stiffness;
  EXPECT_EQ(stiffness.method, DrainedMethod::calibrated);
  EXPECT_EQ(Numbers({stiffness.law.modulus_ratio.factor, stiffness.law.modulus_ratio.exponent, stiffness.poisson_hh,
                     stiffness.poisson_vh, survey.design.strain}),
            Numbers({0.9, 1.7, 0.2, 0.25, 0.002}));

  const Survey other = other_keys();
  EXPECT_EQ(other.stiffness.law.modulus_ratio.exponent, 2);
  EXPECT_EQ(other.design.stress_level, 0.3);
  EXPECT_EQ(other.inversion.method, InversionMethod::joint);
  EXPECT_TRUE(other.refraction.with_tomography);
}

TEST(ReleaseSurveyKeys, ThoseOfALineMeanWhatTheyDid) {
  const SurveyLine line = every_key().lines.at(0);
  EXPECT_EQ(line.name, "north");
  const PathPoint end = line.path.points.at(1);
  EXPECT_EQ(Numbers({end.distance, end.place.x, end.place.y, line.path.elevation_at(50), line.water_table,
                     line.density.at(1).top, line.density.at(1).value, line.layer_depths.at(1)}),
            Numbers({50, 536230, 3952440, 1181, 2.5, 3, 2000, 6}));

  const ShotSet& shots = line.shots.at(0);
  EXPECT_EQ(shots.files.at(0).filename(), "p1.sg2");
  EXPECT_EQ(shots.component, Component::transverse);
  EXPECT_EQ(Numbers({shots.polarity, shots.sources->at(0), shots.receivers->at(1), shots.sample_interval,
                     shots.first_sample, shots.header_unit, line.shots.at(1).receivers->at(2)}),
            Numbers({-1, -5, 4, 0.002, -0.01, 0.3048, 5}));
  using Counts = std::vector<std::vector<int>>;
  EXPECT_EQ(Counts({shots.channels, shots.dead_channels, shots.reversed_channels, shots.records}),
            Counts({{1, 3, 5}, {3}, {5}, {1}}));
  EXPECT_FALSE(shots.first_breaks);
  EXPECT_FALSE(line.shots.at(1).surface_waves);
  EXPECT_TRUE(shots.reading.accept_cut_file);
  EXPECT_EQ(shots.reading.sample_format, "float32");

  const SoilDescription& soil = line.soils.at(0);
  EXPECT_EQ(soil.kind, SoilKind::silty_gravel);
  EXPECT_EQ(Numbers({soil.top, soil.bottom, soil.void_ratio, soil.relative_density_percent, soil.plasticity_index,
                     soil.fines_percent, soil.sand_to_gravel, soil.hardin->coefficient, soil.hardin->exponent,
                     soil.hardin->grain_constant, soil.overconsolidation_ratio, soil.earth_pressure_ratio,
                     soil.strength->friction_angle_deg, soil.strength->cohesion, soil.undrained_strength,
                     soil.failure_ratio, soil.laboratory_curve->modulus_number}),
            Numbers({1, 4, 0.45, 55, 12, 20, 0.43, 90e6, 0.48, 2.97, 2, 0.6, 34, 5e3, 80e3, 0.8, 450}));
}

TEST(ReleaseSurveyKeys, TheTablesThatTheyNameKeepTheirColumns) {
  const Survey survey = other_keys();
  const LineData data = load_line(survey, survey.lines.at(0));
  EXPECT_EQ(data.path.place_at(50)->y, 3952440);
  EXPECT_EQ(data.path.elevation_at(50), 1181);
  const FirstBreak& pick = data.imported_picks.at(1);
  EXPECT_EQ(Numbers({pick.channel, pick.source, pick.receiver, pick.time, pick.error}),
            Numbers({2, -2, 4, 0.03, 0.001}));
  EXPECT_EQ(pick.file, "a.sg2");
  EXPECT_EQ(pick.component, Component::transverse);
  const DispersionPick& point = data.imported_curves.at(1);
  EXPECT_EQ(Numbers({point.station, point.mode, point.frequency, point.velocity, point.error}),
            Numbers({25, 1, 30, 260, 5}));
  EXPECT_EQ(data.imported_curves.back().wave, Wave::love);
  EXPECT_NEAR(survey.lines.at(1).path.points.at(0).place.x, 500e3, 1e-3);
}

}  // namespace
}  // namespace stratawave::testing
