#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stratawave/inversion/inversion.hpp"

namespace stratawave {

enum class Verdict {
  sound,     ///< No check counts against the station.
  doubtful,  ///< Its values are given, but a person must look at the reasons first.
  unusable,  ///< The data contradict its shear velocities, or give none.
};

[[nodiscard]] std::string_view name_of(Verdict verdict);

/// A check that counts against a station.
struct VerdictReason {
  std::string code;     ///< That of its warning.
  std::string message;  ///< What was found, and the cure.
  std::string title;    ///< The same in a few words.
  Verdict verdict = Verdict::doubtful;
};

struct Judgement {
  Verdict verdict = Verdict::sound;
  std::vector<VerdictReason> reasons;  ///< The gravest first.
  bool overruled = false;              ///< The station is unusable, but the user has asked for its values.

  /// Whether its shear velocities, moduli, Vs30 and classes are left out.
  [[nodiscard]] bool withholds() const { return verdict == Verdict::unusable && !overruled; }
};

/// Goes through the checks, which are warnings of the inversion and of StationData::earlier_findings. A station with
/// first breaks alone is judged on those.
[[nodiscard]] Judgement judge_station(const StationData& data, const Inversion& inversion);

}  // namespace stratawave
