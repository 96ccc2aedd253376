#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/layered_model.hpp"

namespace stratawave {

/// Reads layers from the surface down, the last being the half-space with thickness 0, from a table of isotropic or
/// VTI layers (see docs/formats.md) or from Geopsy model text, whichever the content shows. A layer that no solid
/// can be, or a value in the wrong unit, is an InputError that names its line. `diagnostics`, if given,
/// takes what the table reader assumed or doubts.
[[nodiscard]] LayeredModel read_layered_model(const std::filesystem::path& file, Diagnostics* diagnostics = nullptr);

/// As read_layered_model, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] LayeredModel parse_layered_model(std::string_view bytes, const std::string& name,
                                               Diagnostics* diagnostics = nullptr);

}  // namespace stratawave
