#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "stratawave/formats/exchange/gis.hpp"

namespace stratawave {

// Each of these works from the folders of the lines, as far as their stages are up to date. The lines must share a site
// and a coordinate system.

/// The layers `lines`, `shots`, `receivers`, `stations` and `profiles`.
[[nodiscard]] std::vector<MapLayer> site_layers(std::span<const std::filesystem::path> line_folders);

/// Writes site.gpkg and results.h5 into a folder.
void write_site_files(const std::filesystem::path& folder, std::span<const std::filesystem::path> line_folders);

/// Changes whenever anything that a report shows of these lines does.
[[nodiscard]] std::string checksum_of_results(std::span<const std::filesystem::path> line_folders);

}  // namespace stratawave
