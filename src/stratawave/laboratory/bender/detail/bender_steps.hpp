#pragma once

#include "stratawave/laboratory/bender/bender_test.hpp"

namespace stratawave::detail {

/// V_P / V_S in dry soil is at least this: the ratio at a Poisson ratio of 0.1.
inline constexpr double least_dry_velocity_ratio = 1.5;

/// The results of a request with their names, conditions and clean records, before any is read.
struct LoadedRecords {
  std::vector<BenderResult> results;
  std::vector<bool> in_series;
};

[[nodiscard]] LoadedRecords load_bender_records(const BenderRequest& request, Diagnostics& diagnostics);

/// "SV", "SH", "PH", "PV", or with no direction "S" or "P".
[[nodiscard]] std::string velocity_name(const BenderConditions& conditions);

/// The runs of a series' records that are of one state at several frequencies.
[[nodiscard]] std::vector<std::vector<std::size_t>> sweeps_of(const std::vector<BenderResult>& results,
                                                              const BenderSeries& series, bool in_series);

/// Flags a reading and, unless a person made it, widens its error to cover the velocity that its neighbours suggest.
void doubt_reading(BenderResult& result, double likelier_velocity, const std::string& code, const std::string& message);

/// Doubts the readings that lie beyond a jump from most of their series.
void check_series_jumps(std::vector<BenderResult>& results, const BenderSeries& series);

void check_p_against_s(std::vector<BenderResult>& results);

/// Doubts the P readings that are too slow for a soil, unless their neighbours have done so.
void check_slow_p_waves(std::vector<BenderResult>& results);

/// Rows are of one stage if they name the same stage, or else if they have the same stresses; when a test comes back
/// to a stress, that is a new stage. Repeats within a stage are averaged. The moduli carry their readings' flags.
[[nodiscard]] std::vector<BenderStageModuli> stage_moduli(const std::vector<BenderResult>& results,
                                                          const StiffnessOptions& options, Diagnostics& diagnostics);

}  // namespace stratawave::detail
