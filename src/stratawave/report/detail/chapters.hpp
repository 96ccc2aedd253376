#pragma once

#include <limits>
#include <span>

#include "stratawave/document/document.hpp"
#include "stratawave/report/detail/presentation.hpp"

// The parts of the site report, in its order. Each explains what it cannot show.

namespace stratawave::detail {

/// A gap in a line or a picture.
inline constexpr double blank = std::numeric_limits<double>::quiet_NaN();

/// The title, the project's details, the findings, the stations and the plan. It needs no rows of the profiles.
[[nodiscard]] ReportBlocks summary_chapter(std::span<const LineResults> lines,
                                           const std::vector<std::string>& warnings);
[[nodiscard]] ReportBlock site_plan(std::span<const LineResults> lines);

/// A station's water table, Vs30 and resolved depth, each as a phrase.
[[nodiscard]] std::vector<std::string> facts_in_words(const StationResults& station);

[[nodiscard]] ReportBlocks layer_tables(const LineResults& line, std::span<const StationResults* const> stations);

/// `brief` keeps to two gathers, for a site of many lines.
[[nodiscard]] ReportBlocks refraction_evidence(const LineResults& line, bool brief);
[[nodiscard]] ReportBlocks dispersion_evidence(const LineResults& line,
                                               std::span<const StationResults* const> stations);
/// Nothing for a line without noise.
[[nodiscard]] ReportBlocks noise_evidence(const LineResults& line, std::span<const StationResults* const> stations);
[[nodiscard]] ReportBlocks profile_evidence(const LineResults& line, std::span<const StationResults* const> stations);
[[nodiscard]] ReportBlocks station_sections(const LineResults& line);

/// Whether the survey file gives the line ambient noise.
[[nodiscard]] bool has_noise(const LineResults& line);
[[nodiscard]] ReportBlocks method_chapter(std::span<const LineResults> lines);
[[nodiscard]] ReportBlocks provenance(const LineResults& line);

/// The axes of a section: elevation where the ground is not level, and otherwise depth.
[[nodiscard]] bool is_hilly(const LineLayout& layout);
[[nodiscard]] Panel section_panel(const LineLayout& layout, PlotMesh mesh);

}  // namespace stratawave::detail
