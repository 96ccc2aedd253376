#pragma once

#include <span>
#include <vector>

#include "stratawave/inversion/wavefield/detail/record_chain.hpp"

namespace stratawave::detail {

/// A chain whose score is worse than the others' by more has no share in the posterior, and takes the best's state.
inline constexpr double hopeless_score = 8.0;

inline constexpr std::size_t record_chain_count = 4;

/// Finds the grounds from which to sample, the best first, and sets the problem's errors and the gains of its traces.
///
/// Starts are roughly like the curves. At first each band may choose its own mean slowness, so that the misfit is that
/// of a dispersion curve, which has no false minima a cycle away. That freedom then shrinks to what the records show.
/// The grounds of an `earlier` search join in when it does.
[[nodiscard]] std::vector<RecordChain> search_records(RecordProblem& problem, const StationData& data,
                                                      const InversionOptions& options,
                                                      std::span<const RecordChain> earlier = {});

/// The spreads of which a ground explains next to nothing, although it explains others well.
[[nodiscard]] std::vector<const Gather*> stray_spreads(const RecordBands& records, const RecordChain& best);

/// Descends from where the chains are, learning the errors anew, until the best gains no more.
void settle(RecordProblem& problem, std::vector<RecordChain>& chains, int most_rounds);

}  // namespace stratawave::detail
