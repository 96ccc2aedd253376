#pragma once

#include <map>
#include <span>
#include <string>

#include "stratawave/formats/json.hpp"
#include "stratawave/results/line_folder.hpp"
#include "stratawave/results/tables/design_tables.hpp"

namespace stratawave {

/// Everything that a stage has to write. Nothing is written until all of it is ready.
struct StageOutput {
  Json summary = Json::object();             ///< The stage's part of summary.json.
  std::map<std::string, std::string> files;  ///< Bytes, by path from the line's folder.
  ArchiveGroup archive;
};

struct InvertedStation {
  SpreadWindow window;
  StationData data;
  Inversion inversion;
  Profile profile;
};

// One for each stage. Those that take the folder keep the manual rows of the table that is there.

[[nodiscard]] StageOutput records_output(const LineLayout& layout, const LineData& data,
                                         const std::map<std::string, std::string>& input_checksums);
/// `pickable` counts the traces of each component that the picker was given.
[[nodiscard]] StageOutput pick_output(std::span<const FirstBreak> picks,
                                      const std::map<Component, std::size_t>& pickable, const LineFolder& folder);
[[nodiscard]] StageOutput refraction_output(const LineRefraction& refraction, const LineLayout& layout);
[[nodiscard]] StageOutput dispersion_output(const std::vector<StationImages>& stations, const LineNoise& noise,
                                            std::span<const DispersionPick> picks, const LineFolder& folder);
[[nodiscard]] StageOutput inversion_output(std::span<const InvertedStation> stations, const InversionOptions& options,
                                           const LineLayout& layout);
[[nodiscard]] StageOutput design_output(std::span<const StationDesign> stations, const DesignOptions& options,
                                        std::size_t soil_count);
[[nodiscard]] StageOutput report_output(const ShotViews& views, const std::map<std::string, std::string>& project);

}  // namespace stratawave
