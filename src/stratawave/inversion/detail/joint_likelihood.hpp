#pragma once

#include <span>
#include <vector>

#include "stratawave/inversion/detail/joint_prior.hpp"
#include "stratawave/inversion/detail/mode_choice.hpp"

namespace stratawave::detail {

/// The degrees of freedom of the errors' t distribution.
inline constexpr double error_freedom = 6.0;

/// One value in a series whose errors are correlated.
struct Datum {
  double value = 0.0;
  double scatter = 0.0;       ///< Its stated error, whose level the residuals set.
  double bias = 0.0;          ///< A further error that a wrong model could absorb without a trace.
  double spread_error = 0.0;  ///< The same, from the finite length of the spread.
  double gain = 1.0;          ///< The value is the intercept plus this times the prediction.
  double intercept = 0.0;
  double correlation = 0.0;  ///< With the error of the datum before it.
  double damping = 0.0;      ///< The relative change of the prediction for each unit of 1 / Q.
  std::size_t level = 0;     ///< Which of the site's unknowns scales its error.
};

struct CurveSeries {
  ObservedCurve curve;
  std::vector<Datum> data;                   ///< One for each pick, m/s.
  std::vector<std::vector<double>> spreads;  ///< The offsets of each shot, m; none for a curve made elsewhere.
};

/// The data as the sampler fits them. Any part may be empty.
struct JointData {
  CurveSeries rayleigh;
  CurveSeries love;
  std::vector<double> offsets;  ///< Of the first breaks' bins, m.
  std::vector<Datum> times;     ///< s
  double reference_frequency = 0.0;
  std::vector<VelocityLog> logs;  ///< In blocks.
};

/// The mean length of the spreads, m.
[[nodiscard]] double mean_spread_length(const std::vector<std::vector<double>>& spreads);

/// Whether the finite spread is modelled for this pick. Below a tenth of the spread, its effect is about 0.1% or less.
[[nodiscard]] bool is_long_wave(const DispersionPick& pick, double spread_length);

/// Over a finite spread, body waves and the near field merge with a long surface wave. These relative errors are those
/// of simulated layered and smooth soils, and serve until the effect has been modelled for the site. Leaking P waves
/// make them larger for Rayleigh waves.
[[nodiscard]] double usual_spread_error(const DispersionPick& pick, double spread_length);

/// Thins each ridge to as many picks as its correlated errors leave worth fitting, and bins first breaks by offset.
[[nodiscard]] JointData prepare_joint_data(const StationData& data, double reference_frequency);

/// All of one wave's picks, by label and then frequency.
[[nodiscard]] CurveSeries whole_curve(const StationData& data, Wave wave, double reference_frequency);

/// d ln c / d ln f of the ridge through a pick, by least squares over its neighbours.
[[nodiscard]] double slope_at(std::span<const DispersionPick> picks, const DispersionPick& pick);

/// Constant Q scales every velocity by 1 + ln(f / f0) / (pi Q), and so a phase velocity by c / U times as much. This is
/// that change for each unit of 1 / Q, from the slope d ln c / d ln f of the curve.
[[nodiscard]] double damping_sensitivity(double frequency, double reference_frequency, double slope);

/// The factor on the stated errors for a value of one of the site's levels.
[[nodiscard]] double error_level(double value);

/// First arrivals on level layers, s, with an elliptical P wave in each.
[[nodiscard]] std::vector<double> first_arrival_times(const GroundModel& model, std::span<const double> offsets);

/// ln of the likelihood, but for a constant. Errors follow a first-order autoregression along each series, with
/// Student's t for its innovations, so that a stray pick or a step between modes does little harm.
[[nodiscard]] double log_likelihood(std::span<const Datum> data, std::span<const double> predicted,
                                    const TrialGround& ground);
[[nodiscard]] double log_likelihood(std::span<const Datum> data, const ExplainedCurve& predicted,
                                    const TrialGround& ground);

/// Appends the innovations of the residuals, in standard deviations.
void add_innovations(std::span<const Datum> data, std::span<const double> predicted, const TrialGround& ground,
                     std::vector<double>& terms);
void add_innovations(std::span<const Datum> data, const ExplainedCurve& predicted, const TrialGround& ground,
                     std::vector<double>& terms);

}  // namespace stratawave::detail
