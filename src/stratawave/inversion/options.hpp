#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace stratawave {

/// `wavefield` needs StationData::records, and without them is `joint`.
enum class InversionMethod { separate, joint, wavefield };

[[nodiscard]] constexpr std::string_view name_of(InversionMethod method) {
  if (method == InversionMethod::wavefield) return "wavefield";
  return method == InversionMethod::joint ? "joint" : "separate";
}

struct InversionOptions {
  InversionMethod method = InversionMethod::joint;
  std::uint64_t seed = 1;
  bool allow_reversals = true;   ///< Whether a layer may be slower than the one above it.
  std::optional<double> min_vs;  ///< Bounds on V_SV and V_SH, m/s; found from the curves if left out.
  std::optional<double> max_vs;
  double effort = 1.0;  ///< Multiplies the length of the search and the chains; 0.01 to 100.
};

}  // namespace stratawave
