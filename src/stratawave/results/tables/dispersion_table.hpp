#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "stratawave/dispersion/windows.hpp"
#include "stratawave/formats/tables/edited_rows.hpp"
#include "stratawave/inversion/inversion.hpp"
#include "stratawave/results/tables/manual_edit.hpp"

namespace stratawave {

// A manual row belongs to the nearest station whose window holds it, so that it outlives a change of windows. There it
// overrides the pick nearest in frequency (within 4%) that has its wave and either its mode or its velocity.

/// dispersion.csv for fresh picks, with every manual row of the `earlier` file (if there is one) kept.
[[nodiscard]] std::string format_dispersion_table(std::span<const DispersionPick> picks,
                                                  std::span<const SpreadWindow> windows,
                                                  const std::filesystem::path& earlier);

/// The picks of dispersion.csv that count. A manual row with no velocity rejects the pick that it overrides.
[[nodiscard]] std::vector<DispersionPick> read_dispersion_table(const std::filesystem::path& file,
                                                                std::span<const SpreadWindow> windows);

/// As read_dispersion_table, from the file's bytes, and with the rejections, whose velocity is NaN.
[[nodiscard]] std::vector<DispersionPick> parse_dispersion_table(std::string_view bytes, const std::string& name,
                                                                 std::span<const SpreadWindow> windows);

/// The bytes of dispersion.csv after an edit. Rows are told apart by station, wave, mode and frequency; an added one
/// with NaN for its velocity is a rejection. `automatic` holds the curves as they were before any edit. An impossible
/// value is an InputError.
[[nodiscard]] EditedTable<DispersionPick> edit_dispersion_table(std::string_view bytes, const std::string& name,
                                                                std::span<const SpreadWindow> windows,
                                                                const ManualEdit<DispersionPick>& edit,
                                                                std::span<const DispersionPick> automatic);

/// dispersion_fit.csv: each pick with the mode that the inversion gave it, and the fitted velocity.
[[nodiscard]] std::string format_dispersion_fit(std::span<const FittedPick> fits);
[[nodiscard]] std::vector<FittedPick> read_dispersion_fit(const std::filesystem::path& file);

/// Whether the table can hold the pick.
[[nodiscard]] bool is_possible(const DispersionPick& pick);

/// As adopt_edits.
[[nodiscard]] std::optional<std::string> adopt_dispersion_edits(const std::filesystem::path& file,
                                                                const WrittenTable& written, Diagnostics& diagnostics);

}  // namespace stratawave
