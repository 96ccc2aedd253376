#include "stratawave/survey/settings_used.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/settings.hpp"
#include "stratawave/survey/detail/method_settings.hpp"

namespace stratawave {
namespace {

// Every structure is taken apart by a structured binding, so that a member which is added to it stops the build here.

/// Puts values under the keys of one section.
struct UsedSection {
  SettingTexts& texts;
  std::string prefix;

  [[nodiscard]] UsedSection section(std::string_view name) const { return {texts, fmt::format("{}{}.", prefix, name)}; }

  template <typename Value>
  static std::string text_of(const Value& value) {
    if constexpr (std::is_convertible_v<Value, std::string_view>) {
      return quoted_setting(value);
    } else if constexpr (std::ranges::range<Value>) {
      std::vector<std::string> items;
      std::ranges::transform(value, std::back_inserter(items), text_of<typename Value::value_type>);
      return fmt::format("[ {} ]", fmt::join(items, ", "));
    } else {
      return fmt::format("{}", value);
    }
  }

  template <typename Value>
  void put(const char* key, const Value& value) const {
    texts[prefix + key] = text_of(value);
  }
  template <typename Value>
  void put(const char* key, const std::optional<Value>& value) const {
    if (value) return put(key, *value);
    texts.erase(prefix + key);
  }
  /// Leaves out the usual value, unless the file has the key.
  template <typename Value>
  void put(const char* key, const Value& value, const Value& usual) const {
    if (value != usual || texts.contains(prefix + key)) put(key, value);
  }
  void put(const char* key, const Distances& distances) const {
    const auto& [listed, first, spacing] = distances;
    if (!listed.empty()) return put(key, listed);
    if (spacing == 0.0) return put(key, first);
    section(key).put("first", first);
    section(key).put("spacing", spacing);
  }
};

void put_refraction(const UsedSection& to, const RefractionOptions& options) {
  const auto& [layered, tomography, with_tomography] = options;
  [[maybe_unused]] const auto& [max_layers, water_table_which_the_line_replaces] = layered;
  const auto& [cell_width, vertical_weight, smoothing, max_iterations] = tomography;
  to.put("method", with_tomography ? "tomography" : "layered");
  to.put("cell_width_m", cell_width, 0.0);
  to.put("smoothing", smoothing, 0.0);
  to.put("vertical_weight", vertical_weight, TomographyOptions().vertical_weight);
  to.put("max_iterations", max_iterations, TomographyOptions().max_iterations);
}

void put_law(const UsedSection& to, const PowerLaw& law) {
  const auto& [factor, exponent, scatter] = law;
  to.put("law_factor", factor);
  to.put("law_exponent", exponent);
  to.put("law_scatter", scatter);
}

void put_stiffness(const UsedSection& to, const StiffnessOptions& options) {
  const auto& [method, law, poisson_hh, poisson_vh] = options;
  const auto& [name, modulus_ratio, seismic_ratio] = law;
  to.put("method", name_of(method));
  to.put("law", name);
  put_law(to, modulus_ratio);
  if (seismic_ratio) put_law(to.section("seismic"), *seismic_ratio);
}

std::string relative_to(const Survey& survey, const std::filesystem::path& file) {
  return file.lexically_proximate(survey.file.parent_path());
}

std::vector<std::string> relative_to(const Survey& survey, const std::vector<std::filesystem::path>& files) {
  std::vector<std::string> names;
  std::ranges::transform(files, std::back_inserter(names), [&](auto& file) { return relative_to(survey, file); });
  return names;
}

void put_shots(const UsedSection& to, const ShotSet& set, const Survey& survey) {
  const auto& [place_in_file, files, component, polarity, sources, receivers, sample_interval, first_sample, channels,
               dead_channels, reversed_channels, records, header_unit, first_breaks, surface_waves, reading] = set;
  const auto& [accept_cut_file, sample_format] = reading;
  to.put("files_used", relative_to(survey, files));
  to.put("component", name_of(component));
  to.put("polarity", polarity, 1);
  to.put("source_m", sources);
  to.put("receivers_m", receivers);
  to.put("sample_interval_s", sample_interval);
  to.put("first_sample_s", first_sample);
  to.put("channels", channels, {});
  to.put("dead_channels", dead_channels, {});
  to.put("reversed_channels", reversed_channels, {});
  to.put("records", records, {});
  to.put("header_unit_m", header_unit);
  to.put("first_breaks", first_breaks, true);
  to.put("surface_waves", surface_waves, true);
  to.put("accept_cut_file", accept_cut_file, false);
  to.put("sample_format", sample_format, {});
}

void put_strength(const UsedSection& to, const FrictionalStrength& strength) {
  const auto& [angle, drop, cohesion] = strength;
  to.put("friction_angle_deg", angle);
  to.put("friction_drop_deg", drop, 0.0);
  to.put("cohesion_kpa", cohesion / 1e3, 0.0);
}

void put_soil(const UsedSection& to, const SoilDescription& soil) {
  const auto& [top, bottom, kind, void_ratio, relative_density, plasticity, fines, sand_to_gravel, hardin, ocr,
               vertical_preconsolidation, mean_preconsolidation, k0, strength, undrained_strength, swelling_share,
               failure_ratio, laboratory_curve, least_tested, greatest_tested] = soil;
  const auto kpa = [](std::optional<double> pa) { return pa ? std::optional(*pa / 1e3) : std::nullopt; };
  to.put("top_m", top);
  to.put("bottom_m", bottom);
  to.put("kind", name_of(kind));
  to.put("void_ratio", void_ratio);
  to.put("relative_density_percent", relative_density);
  to.put("plasticity_index", plasticity);
  to.put("fines_percent", fines);
  to.put("sand_to_gravel", sand_to_gravel);
  to.put("ocr", ocr);
  to.put("vertical_preconsolidation_kpa", kpa(vertical_preconsolidation));
  to.put("mean_preconsolidation_kpa", kpa(mean_preconsolidation));
  to.put("k0", k0);
  to.put("undrained_strength_kpa", kpa(undrained_strength));
  to.put("swelling_share", swelling_share);
  to.put("failure_ratio", failure_ratio);
  to.put("least_tested_stress_kpa", kpa(least_tested));
  to.put("greatest_tested_stress_kpa", kpa(greatest_tested));
  if (strength) put_strength(to, *strength);
  if (hardin) {
    const auto& [coefficient, exponent, fines_decay, grain_constant] = *hardin;
    to.put("hardin_a_mpa", coefficient / 1e6);
    to.put("hardin_exponent", exponent);
    to.put("hardin_fines_decay", fines_decay, 0.0);
    to.put("hardin_constant", grain_constant);
  }
  if (laboratory_curve) {
    // A design uses the curve of first loading without suction, and nothing else of the model.
    const UsedSection curve = to.section("laboratory");
    curve.put("modulus_number", laboratory_curve->modulus_number);
    curve.put("modulus_exponent", laboratory_curve->modulus_exponent);
    curve.put("failure_ratio", laboratory_curve->failure_ratio);
    put_strength(curve, laboratory_curve->strength);
  }
}

/// The points themselves are in the archive of the records.
std::string checksum_of(const LinePath& path, const CoordinateSystem& crs) {
  const auto& [points, surface] = path;
  std::string account = fmt::format("{} {} {} {}", crs.wkt, crs.metres_per_unit, surface.distances, surface.elevations);
  for (const auto& [distance, place] : points) account += fmt::format(" {} {} {}", distance, place.x, place.y);
  return sha256_of(account);
}

void put_line(const UsedSection& to, const SurveyLine& line, const Survey& survey) {
  const auto& [name, folder, path, water_table, density, layer_depths, picks, curves, shots, soils, soil_files,
               station_table, as_written, diagnostics, fault, accept_unusable, noise, logs] = line;
  to.put("name", name);
  to.put("path_sha256", checksum_of(path, survey.crs));
  to.put("water_table_m", water_table);
  to.put("accept_unusable", accept_unusable, false);
  to.put("layer_depths_m", layer_depths, {});
  to.put("picks", picks ? std::optional(relative_to(survey, *picks)) : std::nullopt);
  for (const auto& [wave, key] : {std::pair(Wave::rayleigh, "rayleigh_curve"), {Wave::love, "love_curve"}})
    to.put(key, curves.contains(wave) ? std::optional(relative_to(survey, curves.at(wave))) : std::nullopt);

  const auto put_blocks = [&](const char* kind, const auto& blocks, const auto& put_block) {
    const auto block = [&](std::size_t i) { return to.section(kind).section(std::to_string(i + 1)); };
    for (std::size_t i = 0; i < blocks.size(); ++i) put_block(block(i), blocks[i]);
    // A program may have removed blocks that the file has.
    std::size_t gone = blocks.size();
    while (std::erase_if(to.texts, [&](auto& entry) { return entry.first.starts_with(block(gone).prefix); }) > 0)
      ++gone;
  };
  put_blocks("density", density, [](const UsedSection& step, const DepthStep& value) {
    step.put("top_m", value.top);
    step.put("kg_m3", value.value);
  });
  put_blocks("shots", shots, [&](const UsedSection& block, const ShotSet& set) { put_shots(block, set, survey); });
  put_blocks("soil", soils, put_soil);
  put_blocks("passive", noise, [&](const UsedSection& block, const NoiseSet& set) {
    const auto& [files, sensors, receivers, sample_interval] = set;
    block.put("files_used", relative_to(survey, files));
    block.put("sensors", sensors ? std::optional(relative_to(survey, *sensors)) : std::nullopt);
    block.put("receivers_m", receivers);
    block.put("sample_interval_s", sample_interval);
  });
  put_blocks("log", logs, [&](const UsedSection& block, const LogFile& log) {
    const auto& [file, distance, hole, fitted] = log;
    block.put("file", relative_to(survey, file));
    block.put("distance_m", distance);
    block.put("hole", hole);
    block.put("use", fitted ? "fit" : "compare");
  });
}

}  // namespace

SettingTexts settings_written(const Survey& survey, const SurveyLine& line) {
  SettingTexts texts = survey.settings;
  for (const auto& [key, text] : line.settings) texts["line." + key] = text;
  return texts;
}

SettingTexts settings_used(const Survey& survey, const SurveyLine& line) {
  const auto& [file, name, crs, lines, picking, refraction, dispersion, windows, inversion, stiffness, design, project,
               as_written] = survey;
  SettingTexts texts = settings_written(survey, line);
  std::erase_if(texts, [](const auto& entry) { return entry.first.starts_with("project."); });
  const UsedSection top{texts, ""};
  top.put("name", name);
  top.put("crs", crs.name, {});
  for (const auto& [key, text] : project) top.section("project").put(key.c_str(), text);
  detail::visit_plain_settings(
      survey, [&](const char* section, const char* key, const auto& value) { top.section(section).put(key, value); });
  put_refraction(top.section("refraction"), refraction);
  top.section("inversion").put("method", name_of(inversion.method));
  top.section("inversion").put("seed", inversion.seed);
  put_stiffness(top.section("stiffness"), stiffness);
  const auto& [strain, stress_level, design_method] = design;
  top.section("design").put("method", name_of(design_method));
  top.section("design").put("strain", stress_level ? std::nullopt : std::optional(strain));
  top.section("design").put("stress_level", stress_level);
  put_line(top.section("line"), line, survey);
  return texts;
}

}  // namespace stratawave
