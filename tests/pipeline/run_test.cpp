#include "stratawave/pipeline/run.hpp"

#include <gmock/gmock.h>

#include <fstream>

#include "stratawave/formats/archive.hpp"
#include "stratawave/pipeline/merge.hpp"
#include "stratawave/results/line_results.hpp"
#include "stratawave/results/site_files.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

/// A line with imported picks and a curve, which runs in a moment.
class SmallRun : public ::testing::Test {
 protected:
  SmallRun() {
    survey.inversion.method = InversionMethod::separate;
    survey.refraction.with_tomography = false;
    survey.inversion.effort = 0.01;
  }

  /// The stages that were redone.
  std::vector<std::string> run(std::optional<Stage> stage = {}) {
    std::vector<std::string> redone;
    const auto note = [&](const std::string& step) {
      if (step.ends_with(" ...")) redone.push_back(step.substr(4, step.size() - 8));
    };
    const RunOptions options{.output = out.path(), .stage = stage, .progress = note, .last = Stage::design};
    EXPECT_EQ(run_survey(survey, options).at(0).error, "");
    return redone;
  }
  [[nodiscard]] LineResults results() const { return read_results(out.path()).at(0); }
  void reject_a_first_break() const {
    std::ofstream(out.path() / "L1/picks.csv", std::ios::app) << ",,-3,0,vertical,,,manual\n";
  }

  Survey survey = read_survey(testing::source_path("tests/cli/data/version1/survey.toml"));
  testing::ScratchFolder out;
};

TEST_F(SmallRun, AMethodChangedByAProgramIsUsedAndRecorded) {
  run();
  EXPECT_FALSE(results().stations.at(0).rows.at(0).at(Quantity::vsv).interval);
  EXPECT_EQ(results().settings.at("inversion.method"), "'separate'");
  EXPECT_THAT(run(), IsEmpty());

  survey.inversion.method = InversionMethod::joint;
  EXPECT_THAT(run(), ElementsAre("inverting", "finding design values"));
  EXPECT_TRUE(results().stations.at(0).rows.at(0).at(Quantity::vsv).interval);
  EXPECT_EQ(results().inversion_method, "joint");
  EXPECT_EQ(results().settings.at("inversion.method"), "'joint'");
  EXPECT_EQ(results().settings.at("inversion.effort"), "0.01");
}

TEST_F(SmallRun, EachKindOfSettingReachesItsStage) {
  SurveyLine& line = survey.lines.at(0);
  const std::vector<std::pair<std::function<void()>, std::string>> changes{
      {[&] { line.path.points.at(0).place.x += 1.0; }, "reading the records"},
      {[&] { survey.picking.latest_time = 1.0; }, "picking first breaks"},
      {[&] { survey.picking.latest_time.reset(); }, "picking first breaks"},
      {[&] { survey.refraction.tomography.vertical_weight = 0.5; }, "fitting travel times"},
      {[&] { line.water_table = 3.0; }, "fitting travel times"},
      {[&] { survey.dispersion.mute.max_offset = 500.0; }, "measuring dispersion"},
      {[&] { line.density = {{0.0, 1900.0}}; }, "inverting"},
      {[&] { survey.stiffness.law.modulus_ratio.scatter = 0.2; }, "inverting"},
      {[&] { line.soils = {{.undrained_strength = 5e4}}; }, "finding design values"},
      {[&] { line.soils.clear(); }, "finding design values"},
      {[&] { survey.design.stress_level = 0.5; }, "finding design values"}};
  run();
  for (const auto& [change, first_redone] : changes) {
    change();
    EXPECT_EQ(run().at(0), first_redone);
  }
}

TEST_F(SmallRun, TheReaderGivesTheNumbersOfTheTables) {
  survey.lines.at(0).density = {{0.0, 1900.0}};
  run();
  const StationResults station = results().stations.at(0);
  const ProfileRow& row = *station.row_at(4.0);
  EXPECT_NEAR(*row.value(Quantity::gvh), 1900e-6 * std::pow(*row.value(Quantity::vsv), 2), 0.02);
  EXPECT_TRUE(row.has(RowFlag::vsh_assumed));
  EXPECT_EQ(footing_of(row, Quantity::ghh), Footing::assumed);
  EXPECT_EQ(station.row_at(station.resolved_depth), nullptr);
  const ProfileRow& top = station.design_rows.at(0);
  EXPECT_NEAR(*top.value(Quantity::vertical_stress), 1.9 * 9.81 * top.middle(), 0.01);
}

TEST_F(SmallRun, OutOfDateProfilesAreLeftOutOfTheSiteFiles) {
  const auto layer = [&](const std::string& name) {
    const std::vector<MapLayer> layers = site_layers(std::vector{out.path() / "L1"});
    return std::ranges::find(layers, name, &MapLayer::name)->features;
  };
  const auto archived = [&](const fs::path& folder) {
    return !read_archive(folder / "results.h5").group("lines").group("L1").group("inversion").groups.empty();
  };
  run();
  EXPECT_FALSE(layer("profiles").empty());
  EXPECT_TRUE(archived(out.path()));

  reject_a_first_break();
  // The edit counts at once, before any run has seen it.
  EXPECT_THAT(results().out_of_date, ElementsAre(Stage::refraction, Stage::invert, Stage::design));
  const testing::ScratchFolder merged;
  EXPECT_TRUE(merge_results({out.path()}, merged.path()).has("unfinished_line"));
  EXPECT_FALSE(archived(merged.path()));

  run(Stage::refraction);
  EXPECT_TRUE(results().diagnostics.has("out_of_date"));
  EXPECT_THAT(results().stations, IsEmpty());
  EXPECT_THAT(layer("profiles"), IsEmpty());
  EXPECT_THAT(layer("stations"), IsEmpty());
  EXPECT_EQ(layer("lines").at(0).values.back(), FieldValue("inversion design"));
  EXPECT_FALSE(archived(out.path()));
  EXPECT_THAT(testing::contents_of(out.path() / "L1/summary.json"), ::testing::HasSubstr("\n  \"vs30_m_s\": null"));

  run();
  EXPECT_FALSE(layer("profiles").empty());
  EXPECT_THAT(results().out_of_date, IsEmpty());
}

}  // namespace
}  // namespace stratawave
