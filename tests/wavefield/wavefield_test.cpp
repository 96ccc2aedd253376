#include <gtest/gtest.h>

#include <functional>
#include <numbers>

#include "stratawave/wavefield/point_source.hpp"

namespace stratawave {
namespace {

using Complex = std::complex<double>;

/// Dry soil over two saturated layers, all anisotropic.
const DampedModel ground{{{2.5, 1750, {130e6, 105e6, 32e6, 40e6, 46e6}}, 1.0 / 20},
                         {{4.0, 2000, {5.2e9, 5.15e9, 5.0e9, 72e6, 66e6}}, 1.0 / 30},
                         {{0.0, 2050, {5.9e9, 5.8e9, 5.2e9, 290e6, 330e6}}, 1.0 / 45}};
const std::vector<double> frequencies{22.0};
const Complex omega(2 * std::numbers::pi * 22.0, -3.0);
const std::vector<double> wavenumbers{0.05, 0.4, 0.85, 3.0};
const std::vector<double> offsets{3.0, 12.0, 40.0};
constexpr std::array components{&SurfaceCompliance::vertical, &SurfaceCompliance::radial,
                                &SurfaceCompliance::transverse};

double difference(Complex found, Complex expected) { return std::abs(found / expected - 1.0); }

SurfaceCompliance compliance_of(const DampedModel& model, const ModelSlopes& slopes = {}, bool vectorised = true) {
  SurfaceCompliance result;
  surface_compliance(model, slopes, omega, wavenumbers, {.vectorised = vectorised}, result);
  return result;
}

SurfaceMotion motion_of(const DampedModel& model, const ModelSlopes& slopes = {}, const FastWaveGain& gain = {}) {
  static const PointSource source({{Wave::rayleigh, offsets}, {Wave::love, offsets}}, frequencies, 120.0);
  SurfaceMotion motion;
  source.find_motion(model, slopes, 0, motion, gain);
  return motion;
}

// The unknowns are the logarithms of the eight numbers of each layer.
constexpr std::size_t numbers_in_layer = 8;

double& number_of(DampedLayer& layer, std::size_t unknown) {
  auto& [c11, c33, c13, c44, c66] = layer.elastic.stiffness;
  return *std::array{&layer.elastic.thickness, &layer.elastic.density, &c11, &c33, &c13, &c44, &c66,
                     &layer.inverse_quality}[unknown % numbers_in_layer];
}

ModelSlopes all_slopes(double size = 1.0) {
  ModelSlopes slopes{numbers_in_layer * ground.size(), std::vector<std::vector<LayerSlope>>(ground.size())};
  for (std::size_t unknown = 0; unknown < slopes.unknowns; ++unknown) {
    DampedLayer layer = ground[unknown / numbers_in_layer];
    layer.elastic.thickness *= size;
    DampedLayer slope;
    number_of(slope, unknown) = number_of(layer, unknown);
    slopes.by_layer[unknown / numbers_in_layer].push_back({unknown, slope});
  }
  return slopes;
}

/// The step of a difference, and the error allowed on it. Single precision needs a longer step.
struct Differencing {
  double step = 0.0;
  double tolerance = 0.0;
};
constexpr Differencing in_double{1e-6, 1e-5};
constexpr Differencing in_single{1e-3, 5e-3};

void expect_slopes_like_differences(const std::function<ComplexSamples(const DampedModel&, const ModelSlopes&)>& find,
                                    std::size_t points, Differencing differencing) {
  const double step = differencing.step;
  const ComplexSamples found = find(ground, all_slopes());
  for (std::size_t unknown = 0; unknown < all_slopes().unknowns; ++unknown) {
    const auto moved = [&](double change) {
      DampedModel model = ground;
      number_of(model[unknown / numbers_in_layer], unknown) *= std::exp(change);
      return find(model, {});
    };
    const ComplexSamples above = moved(step);
    const ComplexSamples below = moved(-step);
    for (std::size_t i = 0; i < points; ++i) {
      const Complex expected = (above.value(i) - below.value(i)) / (2 * step);
      EXPECT_LT(std::abs(found.slope(unknown, i) - expected),
                differencing.tolerance * (std::abs(found.value(i)) + std::abs(expected)))
          << "unknown " << unknown << ", point " << i;
    }
  }
}

/// At one wavenumber, since the layers that are left out depend on the others in its batch.
void expect_kernel_like_reference(const DampedModel& model, const ModelSlopes& slopes, Complex frequency, double k) {
  SurfaceCompliance kernel;
  SurfaceCompliance reference;
  surface_compliance(model, slopes, frequency, std::array{k}, {}, kernel);
  surface_compliance(model, slopes, frequency, std::array{k}, {.vectorised = false}, reference);
  for (const auto part : components) {
    const Complex value = (reference.*part).value(0);
    ASSERT_LT(difference((kernel.*part).value(0), value), 2e-5) << frequency << " at " << k;
    for (std::size_t unknown = 0; unknown < slopes.unknowns; ++unknown) {
      const Complex slope = (reference.*part).slope(unknown, 0);
      ASSERT_LT(std::abs((kernel.*part).slope(unknown, 0) - slope), 1e-3 * (std::abs(value) + std::abs(slope)))
          << frequency << " at " << k << ", unknown " << unknown;
    }
  }
}

TEST(Compliance, HasBoussinesqsStaticLimit) {
  const DampedModel half_space{{isotropic_layer(0, 200 * std::sqrt(3.0), 200, 2000), 0.0}};
  SurfaceCompliance found;
  surface_compliance(half_space, {}, {3.0, -0.1}, std::array{1.0}, {}, found);
  EXPECT_LT(difference(found.vertical.value(0) * 80e6, 1 - 0.25), 1e-3);
  EXPECT_LT(difference(found.radial.value(0) * 80e6, 1 - 0.25), 1e-3);
  EXPECT_LT(difference(found.transverse.value(0) * 80e6, 1), 1e-3);
}

// The expected values here and in the next test are those of the Python solver that made the terrace records.
TEST(Compliance, AgreesWithAnIndependentSolver) {
  const std::vector<std::vector<Complex>> expected{
      {{4.6035642e-08, -5.3254296e-08}, {-1.8912957e-08, -2.7342280e-08}, {-2.0023373e-08, -2.7952062e-08}},
      {{-9.8909685e-09, -7.2354269e-09}, {1.1120091e-08, -4.5238204e-08}, {-4.7708596e-08, -3.4795185e-08}},
      {{1.1207348e-08, -1.5495350e-07}, {1.9466381e-08, -5.6893347e-08}, {8.2793752e-08, -3.9652132e-08}},
      {{7.1994610e-09, -4.0805667e-10}, {6.2524310e-09, -3.3297357e-10}, {8.1757427e-09, -4.3681842e-10}}};
  for (const bool vectorised : {true, false}) {
    const SurfaceCompliance found = compliance_of(ground, {}, vectorised);
    for (std::size_t i = 0; i < wavenumbers.size(); ++i) {
      // The kernel leaves out layers that a wave has lost e^-7 in reaching.
      for (std::size_t part = 0; part < components.size(); ++part)
        EXPECT_LT(difference((found.*components[part]).value(i), expected[i][part]), i == 3       ? 1e-4
                                                                                     : vectorised ? 1e-5
                                                                                                  : 1e-6)
            << i << ' ' << part;
    }
  }
}

// Its compliance was integrated by brute force, over 120,000 wavenumbers.
TEST(PointSource, AgreesWithAnIndependentSolver) {
  const std::map<Wave, std::vector<Complex>> expected{
      {Wave::rayleigh,
       {{-1.0638955e-09, 1.1307217e-10}, {9.4556291e-11, 3.4711756e-10}, {-2.9208584e-11, 2.0152262e-12}}},
      {Wave::love,
       {{-1.0230595e-09, -4.4307678e-10}, {-4.8022641e-11, 2.0830294e-10}, {5.1095218e-11, -4.9989052e-11}}}};
  for (const auto& [wave, motion] : motion_of(ground).waves) {
    for (std::size_t i = 0; i < offsets.size(); ++i)
      EXPECT_LT(difference(motion.value(i), expected.at(wave)[i]), 0.01) << name_of(wave) << " at " << offsets[i];
  }
}

TEST(Compliance, DerivativesAgreeWithFiniteDifferences) {
  for (const auto part : components) {
    expect_slopes_like_differences([&](auto& model, auto& slopes) { return compliance_of(model, slopes, false).*part; },
                                   wavenumbers.size(), in_double);
  }
}

TEST(Compliance, TheVectorKernelAgreesWithTheReferenceAtAnyScale) {
  for (const double size : {1e-5, 1.0, 1e4}) {
    DampedModel model = ground;
    for (DampedLayer& layer : model) layer.elastic.thickness *= size;
    for (const Complex frequency : {Complex(0.0, -0.5), 0.1 * omega, omega, 5.0 * omega}) {
      for (int i = 0; i <= 100; ++i)
        expect_kernel_like_reference(model, all_slopes(size), frequency / size, std::pow(10.0, 0.07 * i - 4.0) / size);
    }
  }
}

// There the P and S waves of an isotropic solid decay alike, and a solver that takes them apart loses all its digits.
TEST(Compliance, StaysStaticFarBeyondThePoles) {
  const DampedLayer solid{isotropic_layer(1e-3, 200 * std::sqrt(3.0), 200, 2000), 0.0};
  std::vector<double> far(100);
  for (std::size_t i = 0; i < far.size(); ++i) far[i] = 100.0 * static_cast<double>(i + 1);
  for (const bool vectorised : {true, false}) {
    for (const Complex frequency : {Complex(0.0, -0.1), Complex(0.1, -0.1)}) {
      SurfaceCompliance found;
      surface_compliance({solid, solid}, {}, frequency, far, {.vectorised = vectorised}, found);
      for (std::size_t i = 0; i < far.size(); ++i)
        ASSERT_LT(difference(found.vertical.value(i) * 80e6 * far[i], 1 - 0.25), 1e-5) << far[i];
    }
  }
}

TEST(PointSource, DerivativesAgreeWithFiniteDifferences) {
  expect_slopes_like_differences(
      [](auto& model, auto& slopes) { return motion_of(model, slopes, {0.3}).waves.at(Wave::rayleigh); },
      offsets.size(), in_single);
}

TEST(PointSource, HasTheDerivativeWithItsGainOfFastWaves) {
  const ModelSlopes none{1, std::vector<std::vector<LayerSlope>>(ground.size())};
  const auto motion = [&](double power) { return motion_of(ground, none, {power, 0}).waves.at(Wave::rayleigh); };
  for (std::size_t i = 0; i < offsets.size(); ++i)
    EXPECT_LT(difference(motion(0.3).slope(0, i), (motion(0.31).value(i) - motion(0.29).value(i)) / 0.02), 5e-3);
  EXPECT_THROW(motion_of(ground, none, {0.3, 1}), std::invalid_argument);
}

TEST(PointSource, GainsWithThePhaseVelocityToTheGivenPower) {
  // Far from the blow a half-space has only its Rayleigh wave, whose velocity is in proportion to V_S.
  const auto gain_for = [](double vs, Wave wave) {
    const DampedModel half_space{{isotropic_layer(0.0, 2 * vs, vs, 1800.0), 1.0 / 200}};
    return std::abs(motion_of(half_space, {}, {0.5}).waves.at(wave).value(2) /
                    motion_of(half_space).waves.at(wave).value(2));
  };
  EXPECT_NEAR(gain_for(210, Wave::rayleigh) / gain_for(140, Wave::rayleigh), std::sqrt(1.5), 0.04);
  EXPECT_EQ(gain_for(210, Wave::love), 1);
}

TEST(Compliance, ALayerOfAnyThicknessHidesWhatLiesBelow) {
  DampedModel thick = ground;
  thick[0].elastic.thickness = 1e5;
  for (const auto part : components) {
    for (std::size_t i = 0; i < wavenumbers.size(); ++i)
      EXPECT_LT(difference((compliance_of(thick).*part).value(i), (compliance_of({ground[0]}).*part).value(i)), 1e-6);
  }
}

TEST(PointSource, DropsOnlyTheWavesSlowerThanItIsTold) {
  // On a half-space the Rayleigh wave, here at about 186 m/s, carries nearly all the motion far from the blow.
  const DampedModel half_space{{isotropic_layer(0.0, 400.0, 200.0, 1800.0), 1.0 / 50}};
  const auto far_motion = [&](std::optional<double> slowest_kept) {
    PointSource source({{Wave::rayleigh, {60.0}}}, frequencies, 120.0);
    const double wavenumber = omega.real() / slowest_kept.value_or(1.0);
    if (slowest_kept) source.drop_slow_waves(Wave::rayleigh, 0, wavenumber, 1.25 * wavenumber);
    SurfaceMotion motion;
    source.find_motion(half_space, {}, 0, motion);
    return motion.waves.at(Wave::rayleigh).value(0);
  };
  EXPECT_LT(difference(far_motion(130.0), far_motion({})), 0.05);
  EXPECT_LT(std::abs(far_motion(330.0) / far_motion({})), 0.2);
}

}  // namespace
}  // namespace stratawave
