#pragma once

#include <span>
#include <string>
#include <vector>

#include "stratawave/results/line_results.hpp"

// What a reader is told first. summary.json keeps every warning and assumption.

namespace stratawave {

/// A line's warnings and assumptions, with like ones joined.
struct Digest {
  std::vector<Diagnostic> actions;   ///< Warnings that a person can act on: the verdicts' reasons, and then the rest.
  Diagnostics remarks;               ///< The other warnings, and what was assumed of this line in particular.
  std::vector<Diagnostic> standing;  ///< What holds for every survey of its kind.

  /// The actions and then the remarks.
  [[nodiscard]] Diagnostics particulars() const;
};

/// More than these at the head of a report or a run would go unread.
inline constexpr std::size_t most_actions = 5;

[[nodiscard]] Digest digest_of(const LineResults& line);

/// Such as "Doubtful: the shots disagree. Look at the reasons before you use the values."
[[nodiscard]] std::string verdict_in_words(const StationResults& station);

/// The same for a line, the gravest first: a sentence for each set of stations that share a verdict.
[[nodiscard]] std::vector<std::string> verdicts_in_words(const LineResults& line);

/// Empty if the station was not judged.
[[nodiscard]] std::string verdict_name(const StationResults& station);

}  // namespace stratawave
