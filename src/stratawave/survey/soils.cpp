#include "stratawave/survey/detail/soils.hpp"

#include "stratawave/formats/exchange/soil_parameter_file.hpp"

namespace stratawave::detail {
namespace {

SoilDescription read_strength(const Settings& block, const std::vector<std::filesystem::path>& files) {
  SoilParameters parameters;
  for (const std::filesystem::path& file : files) parameters.update(read_soil_parameters(file));
  // An angle given here is the angle at every stress.
  if (block.has("friction_angle_deg")) parameters.numbers.erase("friction_drop_deg");
  for (const char* key : {"friction_angle_deg", "cohesion_kpa", "failure_ratio"}) {
    if (block.has(key)) parameters.numbers[key] = *block.number(key);
  }
  try {
    return description_of(parameters);
  } catch (const std::invalid_argument& fault) {
    throw block.error("parameters", fault.what(), "Correct or add it, in this block or in its parameter file");
  }
}

void read_own_law(const Settings& block, SoilDescription& soil) {
  if (!block.has("hardin_a_mpa") && !block.has("hardin_exponent") && !block.has("hardin_constant")) return;
  for (const char* key : {"hardin_a_mpa", "hardin_exponent", "void_ratio"}) block.need(key);
  soil.hardin = {.coefficient = *block.number("hardin_a_mpa") * 1e6,
                 .exponent = *block.number("hardin_exponent"),
                 .grain_constant = block.number("hardin_constant").value_or(rounded_grain_constant)};
}

}  // namespace

SoilDescription read_soil(const Settings& block, const std::vector<std::filesystem::path>& files,
                          const std::vector<SoilDescription>& above) {
  block.need("top_m");
  block.need_rising("top_m", "bottom_m");
  SoilDescription soil = read_strength(block, files);
  soil.top = *block.number("top_m");
  soil.bottom = block.number("bottom_m");
  if (!above.empty() && (soil.top <= above.back().top || soil.top < above.back().bottom.value_or(0.0))) {
    throw block.error("top_m", "this soil overlaps the one before it", "List the soils from the surface down");
  }
  for (const SoilKind kind : {SoilKind::sand, SoilKind::gravel, SoilKind::silty_gravel, SoilKind::clay}) {
    if (block.text("kind") == name_of(kind)) soil.kind = kind;
  }
  soil.void_ratio = block.number("void_ratio");
  soil.relative_density_percent = block.number("relative_density_percent");
  soil.plasticity_index = block.number("plasticity_index");
  soil.fines_percent = block.number("fines_percent");
  soil.sand_to_gravel = block.number("sand_to_gravel");
  soil.overconsolidation_ratio = block.number("ocr");
  soil.earth_pressure_ratio = block.number("k0");
  if (const auto strength = block.number("undrained_strength_kpa")) soil.undrained_strength = *strength * 1e3;
  read_own_law(block, soil);
  const bool by_hardin = soil.hardin || soil.kind == SoilKind::silty_gravel;
  if (by_hardin && soil.void_ratio >= soil.hardin.value_or(HardinLaw()).grain_constant) {
    throw block.error("void_ratio", "this is too loose for Hardin's relation", "Check it, or choose another `kind`");
  }
  return soil;
}

DesignOptions read_design(const Settings& settings) {
  if (settings.has("strain") && settings.has("stress_level")) {
    throw settings.error("stress_level", "a strain is given as well", "Keep one of the two");
  }
  return {settings.number("strain").value_or(DesignOptions().strain), settings.number("stress_level")};
}

}  // namespace stratawave::detail
