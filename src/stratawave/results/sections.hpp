#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/formats/archive.hpp"
#include "stratawave/refraction/section.hpp"
#include "stratawave/results/tables/profile_table.hpp"

namespace stratawave {

/// One quantity under a stretch of the line.
struct SectionField {
  std::string name;  ///< Of its files, such as "vph".
  Quantity quantity = Quantity::vph;
  double first_distance = 0.0;
  double last_distance = 0.0;
  double depth = 0.0;  ///< No value lies deeper, m.
  /// The value at a distance and a depth (m), or nothing where it was not measured.
  std::function<std::optional<double>(double distance, double depth)> value_at;

  [[nodiscard]] std::string column() const { return std::string(name_of(quantity)); }
};

/// The part of a travel-time section that rays cover: V_PH from vertical records, V_SH from transverse ones.
[[nodiscard]] SectionField field_of(const VelocitySection& section, Component component);

/// Sections of V_SV, V_SH, their ratio and the drained moduli, linear between stations at equal depth. A station
/// stands for half the usual step either side, so a missing one leaves a gap. An assumed velocity is left blank, and a
/// quantity that fewer than two stations have gives no section.
[[nodiscard]] std::vector<SectionField> fields_between(std::span<const StationRows> stations);

/// vph_section.csv, or its like for S picks: the cells that rays cover.
[[nodiscard]] std::string format_section_table(const VelocitySection& section, Component component);

/// On even cells of distance and elevation.
[[nodiscard]] Raster raster_of(const SectionField& field, const LineLayout& layout);

/// As VTK cells that hang from the ground, in map coordinates; empty if the line is not on the survey's grid.
[[nodiscard]] std::string format_section_vtk(const SectionField& field, const LineLayout& layout);

/// On even cells of distance and depth.
[[nodiscard]] ArchiveGroup archive_of(const SectionField& field, const LineLayout& layout);

}  // namespace stratawave
