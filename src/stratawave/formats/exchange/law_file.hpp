#pragma once

#include <filesystem>
#include <string>

#include "stratawave/stiffness/fits/calibration.hpp"

namespace stratawave {

/// A fitted law of E'h/E'v against Ghh/Gvh, as a table of one row.
[[nodiscard]] std::string format_law_file(const PowerLawFit& fit);

/// A table of one row with `law_exponent`, and perhaps `law_factor` and `scatter`. Any fault is an InputError.
[[nodiscard]] AnisotropyLaw read_law_file(const std::filesystem::path& file);

}  // namespace stratawave
