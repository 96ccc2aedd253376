#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/formats/tables/edited_rows.hpp"
#include "stratawave/results/layout.hpp"
#include "stratawave/results/tables/manual_edit.hpp"

namespace stratawave {

/// picks.csv for fresh picks, with every manual row of the `earlier` file (if there is one) kept in place of the pick
/// on its trace.
[[nodiscard]] std::string format_first_break_table(std::span<const FirstBreak> picks, const LineLayout& layout,
                                                   const std::filesystem::path& earlier);

/// The picks of picks.csv that count: a manual row overrides the others on its trace, and rejects them if it has no
/// time. A manual row that names a known file and channel takes that trace's present place on the line.
[[nodiscard]] std::vector<FirstBreak> read_first_break_table(const std::filesystem::path& file,
                                                             const LineLayout& layout);

/// As read_first_break_table, from the file's bytes, and with the rejections, whose time is NaN.
[[nodiscard]] std::vector<FirstBreak> parse_first_break_table(std::string_view bytes, const std::string& name,
                                                              const LineLayout& layout);

/// The bytes of picks.csv after an edit. An added row with NaN for its time is a rejection. `automatic` holds the picks
/// that come back on the traces whose manual rows are removed. An impossible value is an InputError.
[[nodiscard]] EditedTable<FirstBreak> edit_first_break_table(std::string_view bytes, const std::string& name,
                                                             const LineLayout& layout,
                                                             const ManualEdit<FirstBreak>& edit,
                                                             std::span<const FirstBreak> automatic);

/// A pick on a trace, with no time yet.
[[nodiscard]] FirstBreak first_break_on(const Gather& gather, const Trace& trace);

/// The place among the picks of the first that is on the same trace as `pick`.
[[nodiscard]] std::optional<std::size_t> find_on_same_trace(const FirstBreak& pick, std::span<const FirstBreak> picks);

/// picks_fit.csv: each pick with the time that the refraction model gives.
[[nodiscard]] std::string format_first_break_fit(std::span<const FirstBreak> picks, std::span<const double> predicted);

/// As copy_as_written.
[[nodiscard]] std::string first_breaks_as_written(std::span<const FirstBreak> picks,
                                                  const std::filesystem::path& earlier_copy);

/// As adopt_edits.
[[nodiscard]] std::optional<std::string> adopt_first_break_edits(const std::filesystem::path& file,
                                                                 const WrittenTable& written, Diagnostics& diagnostics);

}  // namespace stratawave
