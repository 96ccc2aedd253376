#include "stratawave/formats/exchange/curve_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <functional>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/exchange/detail/curve_readers.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using detail::CurvePoints;
using detail::ErrorMaker;
using detail::NumberLine;
using detail::NumberLines;

// m/s: below peat, and above the stiffest rock.
constexpr double slowest_wave = 10.0;
constexpr double fastest_wave = 6000.0;

TableSchema curve_schema() {
  return {.required = {"frequency_hz", "velocity_m_s"},
          .optional = {"error_m_s", "wave", "mode", "station_m", "origin", "weight", "valid"},
          .aliases = {{"freq", "frequency_hz"},
                      {"f", "frequency_hz"},
                      {"phase_velocity", "velocity_m_s"},
                      {"uncertainty", "error_m_s"},
                      {"std", "error_m_s"},
                      {"stddev", "error_m_s"},
                      {"velstd", "error_m_s"},
                      {"velocity_standard_deviation", "error_m_s"}}};
}

void check_pick(const DispersionPick& pick, const ErrorMaker& error) {
  if (pick.frequency < 0.05 || pick.frequency > 1e5) {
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
  if (pick.mode < 0 || pick.mode > 20)
    throw error(pick.mode < 0 ? "the mode is negative" : "the mode is above 20", "Count modes from 0, the fundamental");
}

/// Takes the wave and the mode from a comment that says nothing else: Geopsy's "2 Love dispersion mode(s)" and "Mode
/// 1", swprepost's "rayleigh 1", or "Love wave, mode 1". Returns whether it named a mode.
bool apply_comment(std::string_view comment, DispersionPick& model) {
  const std::vector<std::string> words = detail::words_of(comment);
  DispersionPick named = model;
  bool has_mode = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (word == "rayleigh" || word == "love") {
      named.wave = word == "love" ? Wave::love : Wave::rayleigh;
    } else if (word.size() <= 2 && std::ranges::all_of(word, detail::is_digit)) {
      if (i == 0) continue;
      named.mode = std::stoi(word);
      has_mode = true;
    } else if (word != "mode" && word != "s" && word != "modes" && word != "dispersion" && word != "wave" &&
               word != "curve") {
      return false;
    }
    if (i + 1 < words.size() && detail::is_digit(words[i + 1][0]) && word != "mode" && word != "rayleigh" &&
        word != "love")
      return false;
  }
  model = named;
  return has_mode;
}

/// swprepost lists the modes that a curve may be above its table. The first counts.
void apply_leading_comments(std::string_view text, DispersionPick& model, bool& has_modes) {
  while (!has_modes && !text.empty()) {
    const std::string_view line = trimmed(detail::take_line(text));
    if (!line.empty() && !line.starts_with('#') && !line.starts_with("\"#")) return;
    has_modes = apply_comment(line, model);
  }
}

void from_table(const Table& table, const DispersionPick& model, CurvePoints& points) {
  DispersionCurveFile& result = points.content;
  result.diagnostics = table.diagnostics();
  warn_of_unknown_columns(table, result.diagnostics);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    result.has_stations |= table.optional_number(row, "station_m").has_value();
    result.has_modes |= table.optional_integer(row, "mode").has_value();
  }
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const ErrorMaker error = [&](const auto& problem, const auto& cure) {
      return table.error_at(row, "", problem, cure);
    };
    const std::optional<double> velocity = table.optional_number(row, "velocity_m_s");
    if (!velocity || !table.optional_flag(row, "valid").value_or(true)) {
      points.add(model, 0.0, error);
      continue;
    }
    const std::optional<std::size_t> named = table.optional_choice(row, "wave", {"rayleigh", "love"});
    points.add({.station = result.has_stations ? table.number(row, "station_m") : 0.0,
                .wave = named ? static_cast<Wave>(*named) : model.wave,
                .mode = table.optional_integer(row, "mode").value_or(model.mode),
                .frequency = table.number(row, "frequency_hz"),
                .velocity = *velocity,
                .error = table.optional_number(row, "error_m_s").value_or(0.0)},
               table.optional_number(row, "weight").value_or(1.0), error);
  }
}

// Geopsy 2 gives the standard deviation of the slowness, which is far below 1 s/m. Geopsy 3 gives the factor
// ((1 + c) + 1 / (1 - c)) / 2 for a coefficient of variation c, which is 1 or more.
double coefficient_of_variation(double uncertainty, double slowness) {
  if (uncertainty < 1.0) return uncertainty / slowness;
  return uncertainty - std::hypot(uncertainty - 1.0, 1.0);
}

/// Frequency, slowness, and optionally its uncertainty, a weight and whether the point is valid.
void from_geopsy(std::string_view text, const std::string& name, DispersionPick model, CurvePoints& points) {
  NumberLines lines(text, name);
  bool in_log = false;
  for (NumberLine line; lines.next(line);) {
    const ErrorMaker error = [&](const auto& problem, const auto& cure) {
      return lines.error_at(line.number, problem, cure);
    };
    if (line.words.empty()) {
      if (trimmed(line.comment).ends_with("curve log")) in_log = trimmed(line.comment).starts_with("Begin");
      if (!in_log) points.content.has_modes |= apply_comment(line.comment, model);
      continue;
    }
    if (line.words.size() < 2) throw error("the row has a frequency but no slowness", "Complete or remove it");
    const auto optional = [&](std::size_t word, double otherwise) {
      return word < line.words.size() ? lines.number(line, word) : otherwise;
    };
    if (optional(3, 1.0) == 0.0 || optional(4, 1.0) == 0.0) {
      points.add(model, 0.0, error);
      continue;
    }
    const double slowness = lines.number(line, 1);
    if (slowness <= 0.0 || slowness > 1.0 / slowest_wave) {
      throw error(
          fmt::format("a file without headings is read as Geopsy text, but {:g} is not a slowness in s/m", slowness),
          "If it is a velocity, put the headings frequency_hz and velocity_m_s above the columns");
    }
    model.frequency = lines.number(line, 0);
    points.add_slowness(model, slowness, optional(2, 0.0), optional(3, 1.0), error);
  }
}

void read_curve_points(std::string_view bytes, const std::string& name, Wave wave, CurvePoints& points) {
  if (detail::is_dinver_target(bytes)) return detail::read_dinver_target(bytes, name, wave, points);
  const TableSchema schema = curve_schema();
  DispersionPick model{.wave = wave};
  if (const auto text = detail::text_without_headings(bytes, name, schema, /*starts_with_count=*/false))
    return from_geopsy(*text, name, model, points);
  if (!detail::is_zip_archive(bytes)) {
    std::string text = decode_text(bytes, name);
    if (trimmed(text).starts_with('{')) return detail::read_swprocess_peaks(std::move(text), name, wave, points);
    apply_leading_comments(text, model, points.content.has_modes);
  }
  from_table(parse_table(bytes, name, schema), model, points);
}

}  // namespace

namespace detail {

void CurvePoints::add(DispersionPick pick, double weight, const ErrorMaker& error) {
  if (weight < 0.0) throw error("the weight is negative", "Give 0 to leave the point out");
  if (weight == 0.0) {
    ++left_out_;
    return;
  }
  if (content.picks.size() == input_limits::table_rows) throw error("too many rows", "Split the file");
  check_pick(pick, error);
  pick.origin = Origin::imported;
  content.picks.push_back(pick);
  weights_.push_back(weight);
}

void CurvePoints::add_slowness(DispersionPick pick, double slowness, double uncertainty, double weight,
                               const ErrorMaker& error) {
  pick.velocity = 1.0 / slowness;
  pick.error = pick.velocity * coefficient_of_variation(uncertainty, slowness);
  add(pick, weight, error);
}

DispersionCurveFile CurvePoints::finish() && {
  if (left_out_ > 0) {
    content.diagnostics.warn(
        "rows_without_pick",
        fmt::format("{} rows that have no velocity, a weight of 0 or a mark as not valid were left out.", left_out_));
  }
  const double usual = weights_.empty() ? 0.0 : median(weights_);
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    DispersionPick& pick = content.picks[i];
    if (weights_[i] >= usual || pick.error == 0.0) continue;
    pick.error = std::max(pick.error, std::min(0.5 * pick.velocity, pick.error * std::sqrt(usual / weights_[i])));
    content.diagnostics.assume(
        "curve_weights", "Points with less than the median weight had their errors widened by the root of that ratio.");
  }
  return std::move(content);
}

}  // namespace detail

DispersionCurveFile parse_dispersion_curve(std::string_view bytes, const std::string& name, Wave wave) {
  CurvePoints points;
  read_curve_points(bytes, name, wave, points);
  DispersionCurveFile content = std::move(points).finish();
  if (content.picks.empty()) throw InputError(name, "", "the file holds no curve", "Check that it is the right file");
  return content;
}

DispersionCurveFile read_dispersion_curve(const std::filesystem::path& file, Wave wave) {
  return parse_dispersion_curve(read_file(file, input_limits::text_bytes), file.string(), wave);
}

}  // namespace stratawave
