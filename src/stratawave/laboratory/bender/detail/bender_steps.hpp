#pragma once

#include "stratawave/laboratory/bender/bender_test.hpp"

namespace stratawave::detail {

/// The results of a request with their names, conditions and clean records, before any is read.
struct LoadedRecords {
  std::vector<BenderResult> results;
  std::vector<bool> in_series;
};

[[nodiscard]] LoadedRecords load_bender_records(const BenderRequest& request, Diagnostics& diagnostics);

/// "SV", "SH", "PH", "PV", or with no direction "S" or "P".
[[nodiscard]] std::string velocity_name(const BenderConditions& conditions);

}  // namespace stratawave::detail
