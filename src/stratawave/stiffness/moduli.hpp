#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/stiffness/drained.hpp"
#include "stratawave/stiffness/quantities.hpp"
#include "stratawave/stiffness/undrained.hpp"

namespace stratawave {

/// Soil whose V_PH is at least this is taken as saturated, m/s.
inline constexpr double saturated_vph = 1400.0;
/// The relative standard deviation of a density that was not measured.
inline constexpr double default_density_scatter = 0.08;
/// The standard deviation of nu'hh among the 266 tests whose mean is StiffnessOptions::poisson_hh.
inline constexpr double poisson_hh_scatter = 0.08;

/// 2000 kg/m3 below the water table and 1800 above it.
[[nodiscard]] constexpr double default_density(bool saturated) { return saturated ? 2000.0 : 1800.0; }

/// The functions of drained.hpp.
enum class DrainedMethod { bound, calibrated, known_poisson, direct };

[[nodiscard]] std::string_view name_of(DrainedMethod method);
[[nodiscard]] std::optional<DrainedMethod> find_drained_method(std::string_view name);

struct StiffnessOptions {
  DrainedMethod method = DrainedMethod::bound;  ///< For saturated soil; not `direct`.
  AnisotropyLaw law;
  double poisson_hh = 0.18;          ///< For `calibrated`.
  std::optional<double> poisson_vh;  ///< For `known_poisson`.

  /// Throws std::invalid_argument if a value is not physical or the method lacks its Poisson ratio.
  void validate() const;
};

/// What is known of a piece of ground. Velocities in m/s, density in kg/m3.
struct WaveVelocities {
  std::optional<double> vph;
  double vsv = 0.0;
  std::optional<double> vsh;      ///< Taken as V_SV if unknown.
  std::optional<double> density;  ///< default_density if unknown.
  std::optional<bool> saturated;  ///< Found from V_PH if unknown.
};

/// Every estimate that the input allows, and the one chosen. Moduli in Pa.
struct Moduli {
  std::optional<double> density;
  std::optional<double> undrained_ev;
  std::optional<double> undrained_eh;
  std::optional<ElasticConstants> bound;  ///< The formula's value, even where it is inadmissible.
  ElasticConstants calibrated;
  std::optional<ElasticConstants> known_poisson;
  std::optional<ElasticConstants> direct;
  DrainedMethod method = DrainedMethod::calibrated;
  std::vector<std::string> flags;  ///< What was assumed or is doubtful; see explain_stiffness_flag.

  [[nodiscard]] std::optional<ElasticConstants> by(DrainedMethod wanted) const;
  /// The estimate of the chosen method, which is always positive definite.
  [[nodiscard]] ElasticConstants drained() const { return *by(method); }
};

/// Whether Ghh/Gvh lies within the tests behind the anisotropy laws.
[[nodiscard]] constexpr bool is_calibrated_shear_ratio(double ratio) { return ratio >= 0.62 && ratio <= 1.69; }

/// Whether the velocities are those of rock: V_SV of 760 m/s or more, V_PH above that of any saturated soil, or a V_PH
/// like water's that the skeleton alone can explain.
[[nodiscard]] bool is_rock(std::optional<double> vph, double vsv);

/// Chooses the method: `direct` for dry ground, and for rock unless its Poisson ratio is that of water-filled ground;
/// for saturated soil the options' method, or `calibrated` where that is inadmissible; and `calibrated` without V_PH.
/// Throws std::invalid_argument for velocities that no solid has.
[[nodiscard]] Moduli moduli_from_velocities(const WaveVelocities& ground, const StiffnessOptions& options = {});

/// The same for saturated soil whose undrained vertical modulus and shear moduli (Pa) were measured.
[[nodiscard]] Moduli moduli_from_undrained(double undrained_ev, double gvh, double ghh,
                                           const StiffnessOptions& options = {});

/// Adds the sentence that explains a flag of Moduli, as an assumption or a warning. Other flags add nothing.
void explain_stiffness_flag(std::string_view flag, Diagnostics& diagnostics);

/// Adds the limits of a method, which the reader of its numbers must know.
void explain_drained_method(DrainedMethod method, const StiffnessOptions& options, Diagnostics& diagnostics);

}  // namespace stratawave
