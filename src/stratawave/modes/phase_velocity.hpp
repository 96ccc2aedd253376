#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave {

/// The phase velocity of one mode at each frequency, m/s; empty where the mode does not exist.
using ModalCurve = std::vector<std::optional<double>>;

/// Settings that trade time against digits. Neither changes which root is found.
struct ModalOptions {
  /// Each root is enclosed to this fraction of its velocity (1e-12 to 1e-3), and then interpolated within that.
  double tolerance = 1e-6;
  /// False runs the scalar reference in place of the processor's vector instructions.
  bool vectorised = true;
};

/// Phase velocities (m/s) of one Rayleigh or Love mode of elastic VTI layers, at frequencies (Hz) in any order.
///
/// Modes are numbered from 0 by rising velocity at each frequency, and exist where they are slower than
/// `trapping_limit`. Roots are enclosed by counting the modes below a trial velocity (Wittrick and Williams 1971), so
/// there is no search step. A Rayleigh branch that bends backwards gives a root at each of its crossings; such
/// roots are ruled out by a proof where there is one, and are otherwise sought by a sweep of the secular function.
///
/// Throws std::invalid_argument, naming the layer or the frequency, unless every layer is a positive-definite solid
/// with positive density and thickness and every frequency is positive.
[[nodiscard]] std::vector<std::optional<double>> phase_velocities(const LayeredModel& model, Wave wave, int mode,
                                                                  std::span<const double> frequencies);

/// Modes 0 to `mode_count` - 1 at once, as `curves[mode][frequency]`; otherwise as `phase_velocities`.
///
/// `guesses` may hold the curves of a similar model at the same frequencies, for any number of modes. Good guesses save
/// time and bad ones cost a little; the roots are the same. They are not used when several Rayleigh modes are asked
/// for, which takes about five times as long for three modes as for the fundamental alone.
[[nodiscard]] std::vector<ModalCurve> modal_curves(const LayeredModel& model, Wave wave, int mode_count,
                                                   std::span<const double> frequencies,
                                                   const ModalOptions& options = {},
                                                   std::span<const ModalCurve> guesses = {});

/// The phase velocity (m/s) above which a wave leaks into the half-space: its V_SH for Love waves, and for Rayleigh
/// waves its V_SV, or less where anisotropy lets an oblique wave sweep the surface more slowly than that.
[[nodiscard]] double trapping_limit(const LayeredModel& model, Wave wave);

}  // namespace stratawave
