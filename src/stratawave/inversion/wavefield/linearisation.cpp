#include "stratawave/inversion/wavefield/detail/linearisation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/logs.hpp"

namespace stratawave::detail {
namespace {

// Steps of finite differences. Layers are smooth in the unknowns; modal velocities are found only to about 1e-5.
constexpr double layer_difference = 1e-5;
constexpr double pick_difference = 4e-3;

/// The ground of some strata, and what a change to one unknown makes of it.
class MovableGround {
 public:
  MovableGround(const GroundFrame& frame, const Strata& strata)
      : frame_(frame), strata_(strata), model_(ground_model_of(frame, strata)) {
    for (std::size_t i = 0; i < model_.size(); ++i) {
      const double inside =
          i + 1 < model_.size() ? frame.position_of(std::midpoint(model_[i].top, model_[i + 1].top)) : HUGE_VAL;
      const auto below = std::ranges::upper_bound(strata.layers, inside, {}, &Stratum::position);
      soils_.push_back(static_cast<std::size_t>(below - strata.layers.begin()) - 1);
    }
  }

  [[nodiscard]] const GroundModel& model() const { return model_; }

  [[nodiscard]] GroundModel moved(const Unknown& unknown, double change) const {
    Strata strata = strata_;
    unknown.move(strata, change);
    if (!unknown.is_property()) return ground_model_of(frame_, strata);
    GroundModel model = model_;
    for (std::size_t i = 0; i < model.size(); ++i) {
      if (soils_[i] >= unknown.first && soils_[i] < unknown.end)
        model[i] = soil_layer(frame_, strata.layers[soils_[i]], model[i].top, model[i].saturated);
    }
    return model;
  }

 private:
  const GroundFrame& frame_;
  const Strata& strata_;
  GroundModel model_;
  std::vector<std::size_t> soils_;  ///< Of each layer, among the strata.
};

std::optional<DampedLayer> slope_between(const DampedLayer& from, const DampedLayer& to) {
  bool differs = false;
  const auto slope = [&](double first, double second) {
    differs = differs || first != second;
    return (second - first) / layer_difference;
  };
  DampedLayer change{
      {slope(from.elastic.thickness, to.elastic.thickness), slope(from.elastic.density, to.elastic.density)},
      slope(from.inverse_quality, to.inverse_quality)};
  for (const auto modulus :
       {&VtiStiffness::c11, &VtiStiffness::c33, &VtiStiffness::c13, &VtiStiffness::c44, &VtiStiffness::c66})
    change.elastic.stiffness.*modulus = slope(from.elastic.stiffness.*modulus, to.elastic.stiffness.*modulus);
  return differs ? std::optional(change) : std::nullopt;
}

ModelSlopes slopes_of(const MovableGround& ground, const OpenStrata& open, const DampedModel& model) {
  ModelSlopes slopes{open.unknowns.size(), std::vector<std::vector<LayerSlope>>(model.size())};
  for (std::size_t unknown = 0; unknown < slopes.unknowns; ++unknown) {
    const DampedModel other = damped_model_of(ground.moved(open.unknowns[unknown], layer_difference));
    for (std::size_t i = 0; i < model.size() && other.size() == model.size(); ++i) {
      if (const auto slope = slope_between(model[i], other[i])) slopes.by_layer[i].push_back({unknown, *slope});
    }
  }
  return slopes;
}

/// The residuals of first breaks and picks, in standard deviations and free of correlation.
class PickResiduals {
 public:
  explicit PickResiduals(const RecordProblem& problem)
      : problem_(problem), p_onsets_(problem.p_onsets()), sh_onsets_(problem.sh_onsets()) {}

  /// `curves` are those of a similar model, and become this one's.
  std::vector<double> of(const GroundModel& model, std::array<ExplainedCurve, 2>& curves) const {
    std::vector<double> terms = sh_onsets_.residuals(model);
    std::ranges::copy(p_onsets_.residuals(model), std::back_inserter(terms));
    std::ranges::copy(log_residuals(problem_.picks.logs, model), std::back_inserter(terms));
    for (const CurveSeries* series : {&problem_.picks.rayleigh, &problem_.picks.love}) {
      if (series->data.empty()) continue;
      ExplainedCurve& curve = curves[static_cast<std::size_t>(series->curve.wave)];
      curve = explain_curve(series->curve, elastic_layers(model, series->curve.wave), curve);
      add_innovations(series->data, curve, usual_, terms);
    }
    return terms;
  }

 private:
  const RecordProblem& problem_;
  Onsets p_onsets_;
  Onsets sh_onsets_;
  TrialGround usual_ = usual_error_levels();
};

/// The errors have Student's t distribution, which enters as weights.
void add_picks(const RecordProblem& problem, const OpenStrata& open, const MovableGround& ground, DenseMatrix& normal) {
  std::array<ExplainedCurve, 2> curves;
  const PickResiduals residuals_for(problem);
  const std::vector<double> residuals = residuals_for.of(ground.model(), curves);
  const std::size_t count = open.unknowns.size();
  DenseMatrix slopes(residuals.size(), count + 1);
  for (std::size_t j = 0; j < count && !residuals.empty(); ++j) {
    if (open.unknowns[j].is_amplitude()) continue;
    std::array<ExplainedCurve, 2> similar = curves;
    const std::vector<double> others = residuals_for.of(ground.moved(open.unknowns[j], pick_difference), similar);
    for (std::size_t i = 0; i < residuals.size(); ++i) slopes[i][j] = (others[i] - residuals[i]) / pick_difference;
  }
  for (std::size_t r = 0; r < residuals.size(); ++r) {
    const double square = residuals[r] * residuals[r];
    const double weight = (error_freedom + 1.0) / (error_freedom - 1.0 + square);
    slopes[r][count] = -residuals[r];
    for (std::size_t j = 0; j <= count; ++j) slopes[r][j] *= std::sqrt(weight);
    normal[count][count] += (error_freedom + 1.0) * std::log1p(square / (error_freedom - 1.0)) - weight * square;
  }
  add_gram(slopes, 1.0, normal);
}

}  // namespace

DampedModel damped_model_of(const GroundModel& model) {
  const LayeredModel elastic = elastic_layers(model, Wave::rayleigh);
  DampedModel damped;
  damped.reserve(model.size());
  for (std::size_t i = 0; i < model.size(); ++i) damped.push_back({elastic[i], model[i].inverse_quality});
  return damped;
}

Linearisation linearise(const RecordProblem& problem, OpenStrata open, std::vector<BandState> bands, Noise noise,
                        SurfaceMotion& scratch) {
  const RecordBands& records = problem.records;
  const MovableGround ground(problem.frame, open.strata);
  const DampedModel model = damped_model_of(ground.model());
  const ModelSlopes slopes = slopes_of(ground, open, model);
  const FastWaveGain gain{open.strata.fast_wave_gain, slopes.unknowns - 1};
  DenseMatrix normal(slopes.unknowns + 1, slopes.unknowns + 1);
  for (std::size_t i = 0; i < records.bands.size(); ++i) {
    const RecordBand& band = records.bands[i];
    if (i == 0 || band.frequency != records.bands[i - 1].frequency)
      records.source.find_motion(model, slopes, band.frequency, scratch, gain);
    fit_band(band, records.waves.at(band.wave), scratch.waves.at(band.wave), problem.errors, noise, bands[i], normal);
  }
  add_picks(problem, open, ground, normal);
  return {std::move(open), std::move(bands), std::move(normal)};
}

}  // namespace stratawave::detail
