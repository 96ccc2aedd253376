#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>

#include "stratawave/formats/tables/table.hpp"
#include "stratawave/laboratory/bender/bender_test.hpp"
#include "stratawave/laboratory/bender/calibration_tables.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

using testing::external_path;
using testing::source_path;

TEST(LondonClay, AgreesWithItsAuthor) {
  SKIP_WITHOUT_EXTERNAL_DATA("lab/london-clay");
  const std::filesystem::path folder = external_path("lab/london-clay");
  const Table author =
      read_table(folder / "reference_picks.csv", {{"file", "cross_correlation_s", "start_to_start_s"}});
  for (std::size_t row = 0; row < author.row_count(); ++row) {
    const BenderResult result =
        process_bender_test({.files = {folder / author.text(row, "file")}, .conditions = {.length = 0.09336}})
            .results.at(0);
    const double lag =
        result.by(BenderMethod::cross_correlation).time.value() - author.number(row, "cross_correlation_s");
    const double start = result.by(BenderMethod::first_arrival).time.value() - author.number(row, "start_to_start_s");
    fmt::print("{}: cross-correlation {:+.2f} us, first arrival {:+.1f} us from the author's\n", result.name, 1e6 * lag,
               1e6 * start);
    EXPECT_NEAR(lag, 0.0, 5e-6);
    EXPECT_NEAR(start, 0.0, 10e-6);
  }
}

TEST(Fontainebleau, VelocityRisesWithStressAsAPowerLaw) {
  SKIP_WITHOUT_EXTERNAL_DATA("lab/fontainebleau");
  for (const std::string name : {"sample1-P", "sample1-S", "sample2-S"}) {
    const std::filesystem::path folder = external_path("lab/fontainebleau") / name;
    BenderRequest request{.conditions = {.wave = name.ends_with('P') ? BodyWave::p : BodyWave::s, .length = 0.15},
                          .series = true};
    std::vector<double> stresses;
    std::ifstream list(folder / "DATOSX.txt");
    for (double stress = 0.0; list >> stress;) {
      stresses.push_back(1e3 * stress);
      request.files.push_back(folder / fmt::format("scope_{:02}.csv", stresses.size()));
    }
    for (const bool told : {false, true}) {
      if (told) request.stresses = stresses;
      std::vector<double> velocities;
      for (const BenderResult& result : process_bender_test(request).results) {
        velocities.push_back(result.by(BenderMethod::best).velocity.value());
        EXPECT_GT(result.by(BenderMethod::best).time, 2.0 * result.record->pulse.duration);
      }
      const PowerLawFit fit = fit_power_law(stresses, velocities).value();
      fmt::print("{} {} stresses: exponent {:.3f}, R2 {:.3f}\n", name, told ? "with" : "without", fit.law.exponent,
                 fit.quality.r_squared);
      EXPECT_NEAR(fit.law.exponent, 0.265, 0.065);
      EXPECT_GE(fit.quality.r_squared, 0.97);
    }
  }
}

TEST(PublishedGravel, GivesThePapersCoefficients) {
  const CalibrationInput input{{source_path("survey_examples/published/gravel_g0.csv")}};
  const std::vector<HardinGroup> mixtures = calibrate_hardin(input, {"mixture"}, {}).groups;
  for (const auto& [name, coefficient, exponent] : {std::tuple("A0", 186.8e6, 0.306), {"C30", 48.1e6, 0.330}}) {
    const auto group = std::ranges::find(mixtures, name, &HardinGroup::name);
    ASSERT_NE(group, mixtures.end());
    EXPECT_NEAR(group->fit.law.coefficient, coefficient, 0.05e6);
    EXPECT_NEAR(group->fit.law.exponent, exponent, 0.0005);
  }
  std::vector<HardinGroup> fits = calibrate_hardin(input, {"sand_gravel_ratio"}, {.with_fines = true}).groups;
  fits.push_back(calibrate_hardin(input, {}, {.with_fines = true}).groups.at(0));
  const std::vector<HardinLaw> paper{
      {206.91e6, 0.378, 0.030}, {170.28e6, 0.368, 0.031}, {122.33e6, 0.365, 0.032}, {159.73e6, 0.371, 0.030}};
  for (std::size_t i = 0; i < paper.size(); ++i) {
    const HardinLaw& law = fits.at(i).fit.law;
    fmt::print("sand/gravel {}: A0 {:.2f}, b {:.4f}, n {:.3f}\n", fits[i].name, law.coefficient / 1e6, law.fines_decay,
               law.exponent);
    EXPECT_NEAR(law.coefficient / paper[i].coefficient, 1.0, 0.015);
    EXPECT_NEAR(law.exponent, paper[i].exponent, 0.01);
    EXPECT_NEAR(law.fines_decay, paper[i].fines_decay, 0.001);
  }
}

TEST(PublishedGravel, GivesThePapersErrorRanges) {
  const Table table = read_table(source_path("survey_examples/published/gravel_g0.csv"), {{"g0_mpa"}});
  for (const bool by_ratio : {true, false}) {
    std::vector<double> errors;
    for (std::size_t row = 0; row < table.row_count(); ++row) {
      const auto cell = [&](const char* column) { return table.number(row, column); };
      const SmallStrainEstimate estimate =
          silty_gravel_modulus(cell("void_ratio"), 1e3 * cell("confining_stress_kpa"), cell("fines_percent"),
                               by_ratio ? std::optional(cell("sand_gravel_ratio")) : std::nullopt);
      EXPECT_FALSE(estimate.diagnostics.has("outside_range"));
      errors.push_back(100.0 * (estimate.modulus / 1e6 / cell("g0_mpa") - 1.0));
    }
    const auto [least, most] = std::ranges::minmax(errors);
    fmt::print("errors {:+.1f}% to {:+.1f}%\n", least, most);
    EXPECT_NEAR(least, by_ratio ? -10.0 : -30.0, 0.5);
    EXPECT_NEAR(most, by_ratio ? 20.0 : 55.0, 0.5);
  }
}

TEST(PublishedSands, GiveEveryAnisotropyLaw) {
  const std::filesystem::path sands = source_path("survey_examples/published/anisotropy_sands.csv");
  const std::vector<AnisotropyFit> fits = calibrate_anisotropy({{sands}}, false).fits;
  const std::vector<PowerLaw> paper{{0.915, 1.952}, {1.0, 1.756},   {1.055, 0.398},
                                    {1.0, 0.422},   {1.118, 0.268}, {1.150, 0.620}};
  for (std::size_t i = 0; i < paper.size(); ++i) {
    const PowerLaw& law = fits.at(i).fit.law;
    fmt::print("{} = {:.4f} {}^{:.4f}\n", fits[i].y, law.factor, fits[i].x, law.exponent);
    EXPECT_NEAR(law.factor, paper[i].factor, 0.001);
    EXPECT_NEAR(law.exponent, paper[i].exponent, 0.001);
  }
  const PowerLawFit seismic = calibrate_anisotropy({{sands}, {"source=Kuwano"}}, true).law.value();
  const PowerLaw triaxial =
      calibrate_anisotropy({{source_path("survey_examples/published/undrained_drained_sands.csv")}}, false)
          .law.value()
          .law;
  fmt::print("seismic r^{:.3f}; static {:.3f} r^{:.3f}\n", seismic.law.exponent, triaxial.factor, triaxial.exponent);
  EXPECT_EQ(seismic.quality.tests, 212U);
  EXPECT_NEAR(seismic.law.exponent, 1.8, 0.01);
  EXPECT_NEAR(triaxial.factor, 0.74, 0.005);
  EXPECT_NEAR(triaxial.exponent, 1.55, 0.01);
}

}  // namespace
}  // namespace stratawave
