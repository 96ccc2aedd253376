// Parts of the wavefield method, each against a closed form.

#include <gtest/gtest.h>

#include <cmath>

#include "stratawave/inversion/wavefield/detail/band_fit.hpp"
#include "stratawave/inversion/wavefield/detail/onsets.hpp"

namespace stratawave::detail {
namespace {

/// A plane wave on 24 geophones 2 m apart, against a modelled one of 1 rad/m. Its one unknown is that wavenumber.
struct PlaneWaveBand {
  WaveSpreads spreads{.trace_counts = {24}, .longest = 46};
  RecordBand band{.wavenumber = 1};
  ComplexSamples motion{DenseMatrix(4, 24)};
  BandState state;

  explicit PlaneWaveBand(double wavenumber) {
    for (std::size_t i = 0; i < 24; ++i) {
      const double offset = spreads.offsets.emplace_back(4 + 2 * static_cast<double>(i));
      spreads.traces.push_back({0, i, {offset - 27}});
      band.data.push_back(std::polar(1.0, -wavenumber * offset));
      band.scales.push_back(1);
      motion.parts[0][i] = std::cos(offset);
      motion.parts[1][i] = -std::sin(offset);
      motion.parts[2][i] = -offset * std::sin(offset);
      motion.parts[3][i] = -offset * std::cos(offset);
    }
  }

  DenseMatrix fit(double mean_error) {
    DenseMatrix normal(2, 2);
    fit_band(band, spreads, motion, {.mean = mean_error, .scatter = 0.001}, Noise::learn, state, normal);
    return normal;
  }
};

TEST(BandFit, StepsToTheWavenumberOfTheRecords) {
  const DenseMatrix normal = PlaneWaveBand(1.002).fit(0.001);
  EXPECT_NEAR(normal[0][1] / normal[0][0], 0.002, 2e-5);
}

TEST(BandFit, DoesNotPassOffTheModelledWaveAsAMuchFasterRidge) {
  PlaneWaveBand faster(0.78);
  faster.fit(0.05);
  ASSERT_LT(faster.state.variance, 0.05) << "a start may be that far off";
  faster.fit(0.005);
  EXPECT_GT(faster.state.variance, 0.9);
}

TEST(ShearOnsets, RunAlongAThickFastLayerButNotAlongAThinOne) {
  const JointData picks{.offsets = {60}, .times = {{.value = 0.2, .scatter = 0.001}}};
  const auto time_with = [&](double thickness) {
    return Onsets::of_sh_waves(picks)
        .times({{.top = 0, .vsv = 300, .vsh = 300},
                {.top = 4, .vsv = 500, .vsh = 500},
                {.top = 4 + thickness, .vsv = 300, .vsh = 300}})
        .front();
  };
  EXPECT_NEAR(time_with(10), 60.0 / 500 + 2 * 4 * 0.8 / 300, 1e-9);
  EXPECT_NEAR(time_with(0.2), 60.0 / 300, 0.002);
}

}  // namespace
}  // namespace stratawave::detail
