#pragma once

#include <map>
#include <optional>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/dispersion/image.hpp"
#include "stratawave/inversion/options.hpp"
#include "stratawave/inversion/velocity_log.hpp"
#include "stratawave/refraction/interpretation.hpp"

namespace stratawave {

/// A first break, reduced to what it would be on level layers like those under the station.
struct ReducedTime {
  double offset = 0.0;  ///< m, positive.
  double time = 0.0;    ///< s
  double error = 0.0;   ///< One standard deviation, s; 0 if unknown.
};

/// All that is known of the ground under one station.
struct StationData {
  std::vector<DispersionPick> picks;  ///< Of either wave or both. A pick with no error is given 3%.
  /// For each wave, the offsets (m) of each shot that was imaged; absent for a curve made elsewhere.
  std::map<Wave, std::vector<std::vector<double>>> spreads;
  StationColumn refraction;  ///< V_PH; its velocity column is empty without first breaks.
  std::vector<ReducedTime> first_breaks;
  std::optional<double> water_table;  ///< Depth, m, if the user knows it.
  DepthColumn density;                ///< kg/m3, if the user knows it.
  std::vector<double> layer_depths;   ///< Boundaries seen in a borehole, m. `separate` ignores them.

  // The rest is for the `wavefield` method.

  /// Each holds one side of one shot by rising offset, from the blow on, as surface_wave_records gives them.
  std::vector<Gather> records;
  std::vector<DispersionPick> rejected_picks;  ///< The records are not fitted at their frequencies.
  std::optional<double> lowest_frequency;      ///< Hz, if the user has set a limit.
  StationColumn shear_refraction;              ///< V_SH from S first breaks.
  std::vector<ReducedTime> shear_first_breaks;

  // These two are for the verdict.

  Diagnostics earlier_findings;  ///< Of the records, the first breaks and this station's curves.
  bool accept_unusable = false;  ///< Gives the values of an unusable station all the same.

  std::vector<VelocityLog> logs;  ///< `separate` fits none.
};

struct GroundLayer {
  double top = 0.0;  ///< Depth, m.
  double vph = 0.0;  ///< m/s
  double vsv = 0.0;
  double vsh = 0.0;
  double density = 0.0;  ///< kg/m3
  bool saturated = false;
  double vpv = 0.0;  ///< m/s. The data do not resolve it or c13: they are tied to the rest; `separate` leaves 0.
  double c13 = 0.0;  ///< Pa
  double inverse_quality = 0.0;  ///< 1 / Q; 0 unless the records were fitted.
};

/// Layers from the surface down; the last goes on without end.
using GroundModel = std::vector<GroundLayer>;

/// The layer at a depth; a boundary belongs to the layer below it.
[[nodiscard]] const GroundLayer& layer_at(const GroundModel& model, double depth);

/// The layers that one wave was fitted with: VTI, or where V_PV is unknown, isotropic with that wave's shear velocity.
[[nodiscard]] LayeredModel elastic_layers(const GroundModel& model, Wave wave);

struct FittedPick {
  DispersionPick pick;
  int mode = 0;                    ///< The mode that the inversion took it for.
  std::optional<double> velocity;  ///< Of that mode in the best model, m/s; empty if it has none at this frequency.
  bool used = true;
  /// What was fitted to the pick, m/s: modes that the spread cannot part make one ridge between them.
  std::optional<double> ridge_velocity;
};

/// What one wave's curve can tell, and how well it was fitted.
struct WaveFit {
  double shallowest = 0.0;       ///< A third of the shortest wavelength, m. Thinner layers are averaged.
  double deepest = 0.0;          ///< Half the longest wavelength, m.
  double relative_rms = 0.0;     ///< Of fitted over picked velocity, less 1.
  double weighted_misfit = 0.0;  ///< Root mean square of residual over error.
  /// The share of the scaled spectra that the best model explains, as the median over the fitted frequencies.
  std::optional<double> explained_fraction;
};

/// One mode of the best model across the band of the picks, where it exists.
struct FittedCurve {
  Wave wave = Wave::rayleigh;
  int mode = 0;
  std::vector<double> frequencies;  ///< Hz, rising.
  std::vector<double> velocities;   ///< m/s, with the dispersion that damping adds.
};

/// How far the chains can be trusted: the worst figures among the velocities and the anisotropy at several depths.
struct ChainConvergence {
  double split_r_hat = 0.0;        ///< Near 1 if the chains agree with each other and with themselves.
  double effective_samples = 0.0;  ///< The number of independent draws that the samples are worth.
  std::size_t chains = 0;
  std::size_t models = 0;  ///< How many had curves computed.
  /// Where the chains have not settled, the standard deviation among their mean velocities, as a fraction.
  double disagreement = 0.0;
};

/// What samples of a few level layers leave out, as standard deviations of logarithms. A profile adds it to them.
struct UnseenScatter {
  double depth = 0.0;       ///< Of a boundary along the spread. The profile is the mean slowness over these depths.
  double velocity = 0.0;    ///< Of the shear velocities at one depth, about those of the sample.
  double anisotropy = 0.0;  ///< The same for V_SH/V_SV.
};

/// One wave's records beside those of the best model, both scaled as they were fitted.
struct RecordFit {
  DispersionImage observed;
  DispersionImage modelled;
  Gather recorded;  ///< The longest spread, within the fitted band.
  Gather predicted;
};

/// What a sampling method finds besides the ground.
struct PosteriorSummary {
  ChainConvergence convergence;
  double mean_layers = 0.0;
  double reference_frequency = 0.0;       ///< Hz. Damping makes velocities depend on frequency; they hold at this one.
  double inverse_quality = 0.0;           ///< 1 / Q of the best model.
  std::map<Wave, double> error_levels;    ///< The errors found over those stated, for the slowest ridge.
  std::optional<double> first_break_rms;  ///< Of the best model, over the times binned by offset, s.
  /// The standard deviation of ln(V_SH/V_SV) in a layer that no wave samples, given the rest of the site.
  double unsampled_anisotropy = 0.0;
  UnseenScatter unseen;
  std::optional<double> lateral_scatter;  ///< Of the slowness along the spread, as a fraction; from the records.
  std::optional<double> shear_break_rms;  ///< As `first_break_rms`, for S first breaks.
  std::optional<double> fast_wave_gain;   ///< Rayleigh waves exceed a point force's by their velocity to this power.
};

/// Tells one shot's record from another; files in two folders may have one name.
struct ShotLabel {
  Component component = Component::vertical;
  double source = 0.0;  ///< m
  std::string name;

  [[nodiscard]] static ShotLabel of(const Gather& record) { return {record.component, record.source, record.name}; }
  bool operator==(const ShotLabel&) const = default;
};

struct Inversion {
  GroundModel best;
  std::vector<GroundModel> samples;  ///< Equally likely draws from the posterior; none from `separate`.
  std::vector<FittedPick> fits;      ///< One for each pick, in the order given.
  std::map<Wave, WaveFit> waves;     ///< Those that were inverted. If none, `best` is empty and a warning says why.
  Diagnostics diagnostics;
  std::vector<FittedCurve> curves;            ///< Up to the highest mode that a pick was given.
  std::optional<PosteriorSummary> posterior;  ///< Present if there are samples.
  std::map<Wave, RecordFit> records;          ///< For the waves whose records were fitted.
  bool without_first_breaks = false;          ///< They were no P waves, and were left out.
  std::vector<ShotLabel> stray_shots;         ///< Records that the fit of the others did not explain; left out.
};

/// Finds V_SV, V_SH and V_PH against depth. It needs no starting model and no number of layers. The same data and seed
/// give the same result on any number of threads. Throws std::invalid_argument for impossible picks or options.
[[nodiscard]] Inversion invert_station(const StationData& data, const InversionOptions& options = {});

}  // namespace stratawave
