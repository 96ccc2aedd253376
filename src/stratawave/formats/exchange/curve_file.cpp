#include "stratawave/formats/exchange/curve_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <functional>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using detail::NumberLine;
using detail::NumberLines;
using ErrorMaker = std::function<InputError(const std::string& problem, const std::string& cure)>;

// m/s: below peat, and above the stiffest rock.
constexpr double slowest_wave = 10.0;
constexpr double fastest_wave = 6000.0;

TableSchema curve_schema() {
  return {.required = {"frequency_hz", "velocity_m_s"},
          .optional = {"error_m_s", "wave", "mode", "station_m", "origin"},
          .aliases = {{"freq", "frequency_hz"},
                      {"f", "frequency_hz"},
                      {"phase_velocity", "velocity_m_s"},
                      {"uncertainty", "error_m_s"},
                      {"std", "error_m_s"}}};
}

void check_pick(const DispersionPick& pick, const ErrorMaker& error) {
  if (pick.frequency < 1e-4 || pick.frequency > 1e6) {
    throw error(fmt::format("a frequency of {:g} Hz is not possible", pick.frequency), "Correct it, or remove the row");
  }
  if (!(pick.velocity >= slowest_wave && pick.velocity <= fastest_wave)) {
    throw error(
        fmt::format("no ground has a phase velocity of {:g} m/s", pick.velocity),
        "Give m/s under the heading velocity_m_s, km/s under velocity_km_s, or slowness in s/m with no heading");
  }
  if (!(pick.error >= 0.0 && pick.error < pick.velocity)) {
    throw error(fmt::format("an error of {:g} m/s does not suit a velocity of {:g} m/s", pick.error, pick.velocity),
                "Give one standard deviation, or none");
  }
  if (pick.mode < 0) throw error("the mode is negative", "Count modes from 0, the fundamental");
}

DispersionCurveFile from_table(const Table& table, Wave wave) {
  DispersionCurveFile result{.diagnostics = table.diagnostics()};
  warn_of_unknown_columns(table, result.diagnostics);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    result.has_stations |= table.optional_number(row, "station_m").has_value();
    result.has_modes |= table.optional_integer(row, "mode").has_value();
  }
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const std::optional<double> velocity = table.optional_number(row, "velocity_m_s");
    if (!velocity) continue;
    const std::optional<std::size_t> named = table.optional_choice(row, "wave", {"rayleigh", "love"});
    result.picks.push_back({.station = result.has_stations ? table.number(row, "station_m") : 0.0,
                            .wave = !named        ? wave
                                    : *named == 0 ? Wave::rayleigh
                                                  : Wave::love,
                            .mode = table.optional_integer(row, "mode").value_or(0),
                            .frequency = table.number(row, "frequency_hz"),
                            .velocity = *velocity,
                            .error = table.optional_number(row, "error_m_s").value_or(0.0),
                            .origin = Origin::imported});
    check_pick(result.picks.back(),
               [&](const auto& problem, const auto& cure) { return table.error_at(row, "", problem, cure); });
  }
  if (result.picks.size() < table.row_count()) {
    result.diagnostics.warn("rows_without_pick", fmt::format("{} rows that have no velocity were left out.",
                                                             table.row_count() - result.picks.size()));
  }
  return result;
}

// Comments such as "# 2 Love dispersion mode(s)" and "# Mode 1" hold for the rows below them.
void apply_comment(std::string_view comment, DispersionPick& model, bool& has_modes) {
  const std::vector<std::string> words = detail::words_of(comment);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == "rayleigh") model.wave = Wave::rayleigh;
    if (words[i] == "love") model.wave = Wave::love;
    const auto mode = words[i] == "mode" && i + 1 < words.size() ? parse_number(words[i + 1]) : std::nullopt;
    if (!mode || *mode > 1000.0) continue;
    model.mode = static_cast<int>(*mode);
    has_modes = true;
  }
}

// Geopsy 2 gives the standard deviation of the slowness, which is far below 1 s/m. Geopsy 3 gives the factor
// ((1 + c) + 1 / (1 - c)) / 2 for a coefficient of variation c, which is 1 or more.
double coefficient_of_variation(double uncertainty, double slowness) {
  if (uncertainty < 1.0) return uncertainty / slowness;
  return uncertainty - std::hypot(uncertainty - 1.0, 1.0);
}

DispersionCurveFile from_geopsy(std::string_view text, const std::string& name, Wave wave) {
  DispersionCurveFile result;
  DispersionPick model{.wave = wave, .origin = Origin::imported};
  NumberLines lines(text, name);
  for (NumberLine line; lines.next(line);) {
    const auto error = [&](const auto& problem, const auto& cure) {
      return lines.error_at(line.number, problem, cure);
    };
    if (line.words.empty()) {
      apply_comment(line.comment, model, result.has_modes);
      continue;
    }
    if (line.words.size() < 2) throw error("the row has a frequency but no slowness", "Complete or remove it");
    if (result.picks.size() == input_limits::table_rows) throw error("too many rows", "Split the file");
    const double slowness = lines.number(line, 1);
    if (slowness <= 0.0 || slowness > 1.0 / slowest_wave) {
      throw error(
          fmt::format("a file without headings is read as Geopsy text, but {:g} is not a slowness in s/m", slowness),
          "If it is a velocity, put the headings frequency_hz and velocity_m_s above the columns");
    }
    DispersionPick& pick = result.picks.emplace_back(model);
    pick.frequency = lines.number(line, 0);
    pick.velocity = 1.0 / slowness;
    if (line.words.size() > 2) pick.error = pick.velocity * coefficient_of_variation(lines.number(line, 2), slowness);
    check_pick(pick, error);
  }
  return result;
}

}  // namespace

DispersionCurveFile parse_dispersion_curve(std::string_view bytes, const std::string& name, Wave wave) {
  const TableSchema schema = curve_schema();
  const auto text = detail::text_without_headings(bytes, name, schema, /*starts_with_count=*/false);
  DispersionCurveFile content =
      text ? from_geopsy(*text, name, wave) : from_table(parse_table(bytes, name, schema), wave);
  if (content.picks.empty()) throw InputError(name, "", "the file holds no curve", "Check that it is the right file");
  return content;
}

DispersionCurveFile read_dispersion_curve(const std::filesystem::path& file, Wave wave) {
  return parse_dispersion_curve(read_file(file, input_limits::text_bytes), file.string(), wave);
}

}  // namespace stratawave
