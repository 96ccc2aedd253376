#pragma once

#include <filesystem>
#include <string>

#include "stratawave/stiffness/moduli.hpp"

namespace stratawave {

struct ModuliTable {
  std::string csv;
  Diagnostics diagnostics;
};

/// A table of velocities (`vph_m_s,vsv_m_s,vsh_m_s,density_kg_m3`, and `saturated` if known) or of undrained moduli
/// (`undrained_ev_mpa,gvh_mpa,ghh_mpa`) with the stiffness columns added. An input column with the name of a result
/// is kept as `input_<name>`. A value that no ground has is an InputError that names `file` and its cell.
[[nodiscard]] ModuliTable add_moduli_to_table(std::string_view bytes, const std::filesystem::path& file,
                                              const StiffnessOptions& options);

}  // namespace stratawave
