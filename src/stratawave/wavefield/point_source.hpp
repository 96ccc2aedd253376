#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/wavefield/compliance.hpp"

namespace stratawave {

/// For each wave, the distances from the source (m, positive) at which its motion is wanted. A vertical blow and
/// vertical geophones stand for Rayleigh waves, a transverse blow and transverse geophones for Love waves.
using WaveOffsets = std::map<Wave, std::vector<double>>;

/// Displacement for a unit force against offset, m/N, for each wave that was asked for.
struct SurfaceMotion {
  std::map<Wave, ComplexSamples> waves;
  SurfaceCompliance compliance;  ///< Scratch.
};

/// How much stronger the fast waves of a vertical blow are than a point force makes them: each wave's amplitude is
/// multiplied by about its phase velocity to this power. Far from a line source the power is 1/2.
struct FastWaveGain {
  double power = 0.0;
  std::optional<std::size_t> unknown;  ///< Its place among the derivatives, if it has one. No layer may depend on it.
};

/// The whole wavefield of a point force on level layers, body waves, leaking modes and near field included:
///
///     vertical    1 / 2 pi  integral of  Gzz J0(k r) k dk
///     transverse  1 / 2 pi  integral of  (Gyy J0(k r) + (Gxx - Gyy) J1(k r) / (k r)) k dk
///
/// It is that of records multiplied by exp(-decay_rate t), which moves the poles off the path (Bouchon 1981).
class PointSource {
 public:
  /// Frequencies in Hz. No wave of the models may be slower than `slowest_velocity` (m/s) at these frequencies.
  /// That wave loses e^-decay on its way to the farthest offset. Less than the usual decay needs damped ground.
  /// The sum over wavenumbers adds rings of sources: they are at least `image_distance` (m) away.
  PointSource(const WaveOffsets& offsets, std::span<const double> frequencies, double slowest_velocity,
              double decay = 1.5, double image_distance = 0.0);

  /// About how many wavenumbers that constructor tabulates for each offset.
  [[nodiscard]] static double table_rows(std::span<const double> offsets, double highest_frequency,
                                         double slowest_velocity, double image_distance);

  /// 1/s
  [[nodiscard]] double decay_rate() const { return decay_rate_; }

  /// At the frequency of this index. `motion` keeps its memory from call to call.
  ///
  /// The derivatives of the transverse motion leave out its second term. That dies away as 1 / (k r), and would cost
  /// as much as the rest.
  void find_motion(const DampedModel& model, const ModelSlopes& slopes, std::size_t frequency, SurfaceMotion& motion,
                   const FastWaveGain& gain = {}) const;

  /// At the frequency of this index, takes what is slower out of a wave's motion. The filter passes `kept` and stops
  /// `dropped`, which are wavenumbers (rad/m).
  void drop_slow_waves(Wave wave, std::size_t frequency, double kept, double dropped);

 private:
  /// Each matrix takes one compliance from the wavenumbers to the offsets.
  struct Quadrature {
    std::complex<double> omega;
    std::vector<double> wavenumbers;
    SingleMatrix vertical;
    SingleMatrix radial;
    SingleMatrix transverse;
    std::vector<double> log_speeds;  ///< At each wavenumber, but for a constant.
  };

  double decay_rate_ = 0.0;
  std::vector<Quadrature> quadratures_;
};

}  // namespace stratawave
