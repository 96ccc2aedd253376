#pragma once

#include <filesystem>
#include <vector>

#include "stratawave/formats/settings.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave::detail {

/// One [[line.soil]] block, over what its parameter files say. `above` are the line's earlier blocks.
[[nodiscard]] SoilDescription read_soil(const Settings& block, const std::vector<std::filesystem::path>& files,
                                        const std::vector<SoilDescription>& above);

[[nodiscard]] DesignOptions read_design(const Settings& settings);

}  // namespace stratawave::detail
