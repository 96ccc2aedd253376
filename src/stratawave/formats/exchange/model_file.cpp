#include "stratawave/formats/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "stratawave/formats/detail/error_maker.hpp"
#include "stratawave/formats/exchange/stated_layer.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using detail::ErrorMaker;

TableSchema model_schema() {
  return {.required = {"thickness_m", "density_kg_m3"},
          .optional = {"vp_m_s", "vs_m_s", "vph_m_s", "vpv_m_s", "vsv_m_s", "vsh_m_s", "eta"},
          .aliases = {{"h", "thickness_m"}, {"rho", "density_kg_m3"}}};
}

void check_thickness(double thickness, bool last, const ErrorMaker& error) {
  if (!std::isfinite(thickness) || thickness < 0.0 || thickness > 1e7) {
    throw error(fmt::format("a thickness of {:g} m is not possible", thickness),
                "Give each layer's own thickness, not its depth or elevation");
  }
  if (last && thickness != 0.0) {
    throw error("the model has no half-space", "Give the last row a thickness of 0, or add such a row below it");
  }
  if (!last && thickness == 0.0) {
    throw error("a thickness of 0 marks the half-space, but more layers follow",
                "Give it a thickness, or remove the row");
  }
}

// The bounds lie beyond peat and lightweight fill on one side, and beyond mantle rock and steel on the other.
void check_ranges(const StatedLayer& layer, const ErrorMaker& error) {
  if (layer.vsv == 0.0 || layer.vsh == 0.0) {
    throw error("V_S is 0, as in water, and only solid layers can be computed",
                "Remove the water layer, or give the soil's V_S");
  }
  for (const double velocity : {layer.vph, layer.vpv, layer.vsv, layer.vsh}) {
    if (velocity >= 10.0 && velocity <= 20'000.0) continue;
    throw error(fmt::format("no ground has a velocity of {:g} m/s", velocity),
                velocity > 0.0 && velocity < 10.0 ? "If it is in km/s, multiply it by 1000" : "Give it in m/s");
  }
  if (!std::isfinite(layer.density) || layer.density < 15.0 || layer.density > 10'000.0) {
    throw error(
        fmt::format("no ground has a density of {:g} kg/m3", layer.density),
        layer.density > 0.0 && layer.density < 15.0 ? "If it is in g/cm3, multiply it by 1000" : "Give it in kg/m3");
  }
  if (layer.density < 30.0) {
    throw error(fmt::format("a density of {:g} kg/m3 seems to be a unit weight in kN/m3", layer.density),
                "Multiply it by 102");
  }
}

ElasticLayer checked_layer(const StatedLayer& layer, bool last, const ErrorMaker& error) {
  check_thickness(layer.thickness, last, error);
  check_ranges(layer, error);
  const auto modulus = [&](double velocity) { return layer.density * velocity * velocity; };
  const VtiStiffness stiffness{.c11 = modulus(layer.vph),
                               .c33 = modulus(layer.vpv),
                               .c13 = layer.eta * (modulus(layer.vph) - 2.0 * modulus(layer.vsv)),
                               .c44 = modulus(layer.vsv),
                               .c66 = modulus(layer.vsh)};
  if (stiffness.is_positive_definite()) return {layer.thickness, layer.density, stiffness};
  if (layer.vph == layer.vpv && layer.vsv == layer.vsh && layer.eta == 1.0) {
    throw error(fmt::format("no solid has V_P {:g} m/s with V_S {:g} m/s", layer.vph, layer.vsv),
                "V_P must be over 1.155 times V_S; check that the columns are not swapped");
  }
  throw error("no solid has these velocities and eta: the stiffness is not positive definite",
              "Raise V_PH or V_PV, or lower V_SH or eta");
}

// An isotropic column stands in for either direction. V_PV may be left out, as surveys seldom measure it.
std::string column_for(const Table& table, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find_if(choices, [&](const std::string& name) { return table.has(name); });
  if (found != choices.end()) return *found;
  throw InputError(table.file(), "", fmt::format("there is no column {} or {}", choices[0], choices[1]),
                   "Give vp_m_s and vs_m_s, or vph_m_s, vpv_m_s, vsv_m_s, vsh_m_s and eta");
}

// A misspelt "eta" or "vsh_m_s" would otherwise give an isotropic answer without a word.
void check_spelling(const Table& table) {
  std::vector<std::string> absent = model_schema().optional;
  std::erase_if(absent,
                [&](const std::string& name) { return table.has(name) || name == "vp_m_s" || name == "vs_m_s"; });
  for (const std::string& column : table.unknown_columns()) {
    const auto meant = nearest_name(column, absent);
    if (!meant || column.size() > meant->size() + 1) continue;
    throw InputError(table.file(), "", fmt::format("the column {} is not known", in_quotes(column)),
                     fmt::format("Rename it if {} is meant, or remove it", *meant));
  }
}

LayeredModel from_table(const Table& table, Diagnostics* diagnostics) {
  if (diagnostics != nullptr) diagnostics->append(table.diagnostics());
  const std::string vph = column_for(table, {"vph_m_s", "vp_m_s"});
  const std::string vpv = column_for(table, {"vpv_m_s", "vp_m_s", "vph_m_s"});
  const std::string vsv = column_for(table, {"vsv_m_s", "vs_m_s"});
  const std::string vsh = column_for(table, {"vsh_m_s", "vs_m_s"});
  check_spelling(table);
  LayeredModel model;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const bool last = row + 1 == table.row_count();
    const bool endless = last && (lower_case(table.text(row, "thickness_m")).starts_with("inf") ||
                                  !table.optional_number(row, "thickness_m"));
    const StatedLayer layer{.thickness = endless ? 0.0 : table.number(row, "thickness_m"),
                            .vph = table.number(row, vph),
                            .vpv = table.number(row, vpv),
                            .vsv = table.number(row, vsv),
                            .vsh = table.number(row, vsh),
                            .eta = table.has("eta") ? table.number(row, "eta") : 1.0,
                            .density = table.number(row, "density_kg_m3")};
    model.push_back(checked_layer(
        layer, last, [&](const auto& problem, const auto& cure) { return table.error_at(row, "", problem, cure); }));
  }
  return model;
}

LayeredModel from_geopsy(std::string_view text, const std::string& name) {
  detail::NumberLines lines(text, name);
  detail::NumberLine line;
  const auto error = [&](const auto& problem, const auto& cure) { return lines.error_at(line.number, problem, cure); };
  lines.next_values(line);
  const std::size_t count = lines.count(line, "layers");
  LayeredModel model;
  while (model.size() < count) {
    if (!lines.next_values(line)) {
      throw error(fmt::format("the file is cut short: it has {} of its {} layers", model.size(), count),
                  "Copy it again, or correct the count");
    }
    if (line.words.size() != 4 && line.words.size() != 6) {
      throw error(fmt::format("the row has {} values", line.words.size()),
                  "Give thickness, V_P, V_S and density, and optionally two quality factors");
    }
    const double vp = lines.number(line, 1);
    const double vs = lines.number(line, 2);
    const StatedLayer layer{lines.number(line, 0), vp, vp, vs, vs, 1.0, lines.number(line, 3)};
    model.push_back(checked_layer(layer, model.size() + 1 == count, error));
  }
  if (lines.next_values(line)) throw error("more follows the model's last layer", "Keep one model in the file");
  return model;
}

}  // namespace

LayeredModel checked_model(std::span<const StatedLayer> layers) {
  if (layers.empty()) throw InputError("", "", "the model has no layers", "Give at least the half-space");
  LayeredModel model;
  model.reserve(layers.size());
  const ErrorMaker error = [&](const auto& problem, const auto& cure) {
    return InputError("", fmt::format("layer {}", model.size() + 1), problem, cure);
  };
  for (const StatedLayer& layer : layers) model.push_back(checked_layer(layer, &layer == &layers.back(), error));
  return model;
}

LayeredModel parse_layered_model(std::string_view bytes, const std::string& name, Diagnostics* diagnostics) {
  const TableSchema schema = model_schema();
  const auto text = detail::text_without_headings(bytes, name, schema, /*starts_with_count=*/true);
  LayeredModel model = text ? from_geopsy(*text, name) : from_table(parse_table(bytes, name, schema), diagnostics);
  if (model.empty()) throw InputError(name, "", "the model has no layers", "Give at least the half-space");
  return model;
}

LayeredModel read_layered_model(const std::filesystem::path& file, Diagnostics* diagnostics) {
  return parse_layered_model(read_file(file, input_limits::text_bytes), file.string(), diagnostics);
}

}  // namespace stratawave
