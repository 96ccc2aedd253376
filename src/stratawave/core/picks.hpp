#pragma once

#include <string>
#include <string_view>

#include "stratawave/core/gather.hpp"

namespace stratawave {

/// Who made a pick: this program, a person editing its results, or another program.
enum class Origin { automatic, manual, imported };

enum class Wave { rayleigh, love };

/// What a point of a curve was measured on: shot records, or ambient noise.
enum class PickSource { shots, passive };

/// The spelling in result files: "auto", "manual" or "imported".
[[nodiscard]] std::string_view name_of(Origin origin);
[[nodiscard]] std::string_view name_of(Wave wave);
[[nodiscard]] constexpr std::string_view name_of(PickSource source) {
  return source == PickSource::passive ? "passive" : "shots";
}

/// For sentences.
[[nodiscard]] constexpr const char* title_of(Wave wave) { return wave == Wave::love ? "Love" : "Rayleigh"; }

/// The surface wave that a component records.
[[nodiscard]] constexpr Wave wave_on(Component component) {
  return component == Component::vertical ? Wave::rayleigh : Wave::love;
}

/// Of a first break that states no error, s.
inline constexpr double usual_first_break_error = 0.001;

/// The first arrival on one trace: P on a vertical record, SH on a transverse one.
struct FirstBreak {
  std::string file;       ///< Gather::name; may be empty for an imported pick.
  int channel = 0;        ///< Trace::channel; 0 if unknown.
  double source = 0.0;    ///< Distance along the line, m.
  double receiver = 0.0;  ///< Distance along the line, m.
  Component component = Component::vertical;
  double time = 0.0;   ///< After the blow, s.
  double error = 0.0;  ///< One standard deviation, s; 0 if an imported pick states none.
  Origin origin = Origin::automatic;
};

/// One point of a phase-velocity curve.
struct DispersionPick {
  double station = 0.0;  ///< Distance along the line of the middle of the receivers used, m.
  Wave wave = Wave::rayleigh;
  int mode = 0;            ///< Counted from 0, the fundamental.
  double frequency = 0.0;  ///< Hz
  double velocity = 0.0;   ///< m/s
  double error = 0.0;      ///< One standard deviation, m/s; 0 if an imported pick states none.
  Origin origin = Origin::automatic;
  PickSource source = PickSource::shots;

  [[nodiscard]] double wavelength() const { return velocity / frequency; }
  /// Whether it lies on the image of the station's own shots.
  [[nodiscard]] bool is_on_shots() const { return origin != Origin::imported && source == PickSource::shots; }
};

}  // namespace stratawave
