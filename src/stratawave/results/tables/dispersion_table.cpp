#include "stratawave/results/tables/dispersion_table.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/results/detail/row_editor.hpp"

namespace stratawave {
namespace {

const std::vector<std::string> curve_columns{"station_m",    "wave",      "mode",   "frequency_hz",
                                             "velocity_m_s", "error_m_s", "origin", "source"};
const TableSchema curve_schema{.required = {"station_m", "wave", "frequency_hz", "velocity_m_s", "origin"},
                               .optional = {"mode", "error_m_s", "source"},
                               .later_column = "source"};

std::vector<std::string> curve_cells(const DispersionPick& pick) {
  return {format_decimals(pick.station, 3),  std::string(name_of(pick.wave)),
          std::to_string(pick.mode),         format_number(pick.frequency, 5),
          format_number(pick.velocity, 5),   pick.error > 0.0 ? format_number(pick.error, 3) : "",
          std::string(name_of(pick.origin)), std::string(pick.origin == Origin::imported ? "" : name_of(pick.source))};
}

bool is_possible_frequency(double frequency) { return frequency >= 0.05 && frequency <= 1e5; }
bool is_impossible_velocity(double velocity) { return velocity < 10.0 || velocity > 1e4; }
constexpr int highest_mode = 20;

double station_for(double stated, std::span<const SpreadWindow> windows) {
  double station = stated;
  double nearest = HUGE_VAL;
  for (const SpreadWindow& window : windows) {
    const double gap = std::abs(window.station - stated);
    if (gap >= nearest || stated < window.first_receiver - 0.005 || stated > window.last_receiver + 0.005) continue;
    std::tie(station, nearest) = std::pair(window.station, gap);
  }
  return station;
}

/// A row with no velocity has NaN for it.
DispersionPick curve_point_in(const Table& table, std::size_t row, std::span<const SpreadWindow> windows) {
  const auto wave = table.optional_choice(row, "wave", {"rayleigh", "love"});
  if (!wave) throw table.error_at(row, "wave", "the cell is empty", "Write rayleigh or love");
  const DispersionPick pick{
      .station = station_for(table.number(row, "station_m"), windows),
      .wave = static_cast<Wave>(*wave),
      .mode = table.optional_integer(row, "mode").value_or(0),
      .frequency = table.number(row, "frequency_hz"),
      .velocity = table.optional_number(row, "velocity_m_s").value_or(std::nan("")),
      .error = table.optional_number(row, "error_m_s").value_or(0.0),
      .origin = origin_in(table, row),
      .source = static_cast<PickSource>(table.optional_choice(row, "source", {"shots", "passive"}).value_or(0))};
  const auto refuse_if = [&](bool impossible, std::string_view column, const char* cure) {
    if (impossible) throw table.error_at(row, column, table.text(row, column) + " is impossible", cure);
  };
  refuse_if(pick.mode < 0 || pick.mode > highest_mode, "mode", "Count modes from 0, the fundamental, up to 20");
  refuse_if(!is_possible_frequency(pick.frequency), "frequency_hz", "Give a positive frequency in Hz");
  refuse_if(is_impossible_velocity(pick.velocity), "velocity_m_s",
            "Give 10 to 10000 m/s, or leave it empty to reject the pick");
  refuse_if(pick.error < 0.0, "error_m_s", "Give one standard deviation in m/s, or leave it empty");
  return pick;
}

std::vector<DispersionPick> curve_points_in(const Table& table, std::span<const SpreadWindow> windows) {
  std::vector<DispersionPick> picks;
  picks.reserve(table.row_count());
  for (std::size_t row = 0; row < table.row_count(); ++row) picks.push_back(curve_point_in(table, row, windows));
  return picks;
}

bool have_same_frequency(const DispersionPick& a, const DispersionPick& b) {
  return std::abs(a.frequency / b.frequency - 1.0) < 0.005;
}

bool is_same_point(const DispersionPick& a, const DispersionPick& b) {
  return a.wave == b.wave && a.source == b.source && a.mode == b.mode && std::abs(a.station - b.station) <= 0.005 &&
         have_same_frequency(a, b);
}

std::optional<std::size_t> overridden_by(const DispersionPick& manual, std::span<const DispersionPick> picks) {
  std::optional<std::size_t> found;
  double nearest = 0.04;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    const DispersionPick& pick = picks[i];
    const double gap = std::abs(std::log(pick.frequency / manual.frequency));
    const bool same_ridge = pick.mode == manual.mode || std::abs(pick.velocity / manual.velocity - 1.0) < 0.02;
    if (pick.wave != manual.wave || pick.source != manual.source || std::abs(pick.station - manual.station) > 0.005 ||
        !same_ridge || gap >= nearest)
      continue;
    std::tie(found, nearest) = std::pair(i, gap);
  }
  return found;
}

}  // namespace

bool is_possible(const DispersionPick& pick) {
  return is_possible_frequency(pick.frequency) && !is_impossible_velocity(pick.velocity) && pick.mode <= highest_mode;
}

std::optional<std::string> adopt_dispersion_edits(const std::filesystem::path& file, const WrittenTable& written,
                                                  Diagnostics& diagnostics) {
  return adopt_edits(
      file, written,
      {curve_columns, curve_schema, {"station_m", "wave", "frequency_hz"}, {"velocity_m_s", "error_m_s", "mode"}},
      diagnostics);
}

std::string format_dispersion_table(std::span<const DispersionPick> picks, std::span<const SpreadWindow> windows,
                                    const std::filesystem::path& earlier) {
  const std::optional<Table> table = table_if_present(earlier, curve_schema);
  std::vector<KeptRow> kept;
  for (std::size_t row = 0; table && row < table->row_count(); ++row) {
    if (origin_in(*table, row) != Origin::manual) continue;
    kept.push_back({row, overridden_by(curve_point_in(*table, row, windows), picks)});
  }
  std::vector<std::vector<std::string>> fresh;
  std::transform(picks.begin(), picks.end(), std::back_inserter(fresh), curve_cells);
  return merge_rows(curve_columns, std::move(fresh), table, kept);
}

std::vector<DispersionPick> read_dispersion_table(const std::filesystem::path& file,
                                                  std::span<const SpreadWindow> windows) {
  std::vector<DispersionPick> picks = parse_dispersion_table(read_file(file), file.string(), windows);
  std::erase_if(picks, [](const DispersionPick& pick) { return std::isnan(pick.velocity); });
  return picks;
}

std::vector<DispersionPick> parse_dispersion_table(std::string_view bytes, const std::string& name,
                                                   std::span<const SpreadWindow> windows) {
  std::vector<DispersionPick> picks = curve_points_in(parse_table(bytes, name, curve_schema), windows);
  // A manual row has usually taken the place of its pick already. Only a row at its very frequency is still to go:
  // the nearest one would be the neighbour, which the person meant to keep.
  std::vector<DispersionPick> manual = picks;
  std::erase_if(manual, [](const DispersionPick& pick) { return pick.origin != Origin::manual; });
  std::erase_if(picks, [&](const DispersionPick& pick) {
    return pick.origin != Origin::manual &&
           (std::isnan(pick.velocity) || std::any_of(manual.begin(), manual.end(), [&](const DispersionPick& edit) {
              return have_same_frequency(edit, pick) && overridden_by(edit, {&pick, 1});
            }));
  });
  return picks;
}

EditedTable<DispersionPick> edit_dispersion_table(std::string_view bytes, const std::string& name,
                                                  std::span<const SpreadWindow> windows,
                                                  const ManualEdit<DispersionPick>& edit,
                                                  std::span<const DispersionPick> automatic) {
  const detail::RowRules<DispersionPick> rules{curve_columns, curve_cells, is_same_point, overridden_by};
  const Table table = parse_table(bytes, name, curve_schema);
  auto edited = detail::RowEditor<DispersionPick>(rules, table, curve_points_in(table, windows), automatic).apply(edit);
  static_cast<void>(parse_dispersion_table(edited.text, name, windows));  // Refuses what the next run would refuse.
  return edited;
}

std::string format_dispersion_fit(std::span<const FittedPick> fits) {
  std::vector<std::string> names = curve_columns;
  names.insert(names.end() - 1, {"picked_mode", "fitted_velocity_m_s", "used"});
  CsvWriter csv(names);
  for (const FittedPick& fit : fits) {
    DispersionPick assigned = fit.pick;
    assigned.mode = fit.mode;
    std::vector<std::string> cells = curve_cells(assigned);
    cells.insert(cells.end() - 1, {std::to_string(fit.pick.mode), fit.velocity ? format_number(*fit.velocity, 5) : "",
                                   fit.used ? "yes" : "no"});
    csv.add_row(cells);
  }
  return csv.str();
}

std::vector<FittedPick> read_dispersion_fit(const std::filesystem::path& file) {
  TableSchema with_fit = curve_schema;
  with_fit.required.insert(with_fit.required.end(), {"picked_mode", "fitted_velocity_m_s", "used"});
  const Table table = read_table(file, with_fit);
  std::vector<FittedPick> fits;
  fits.reserve(table.row_count());
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    DispersionPick pick = curve_point_in(table, row, {});
    const int assigned = std::exchange(pick.mode, table.optional_integer(row, "picked_mode").value_or(0));
    fits.push_back({pick, assigned, table.optional_number(row, "fitted_velocity_m_s"),
                    table.optional_flag(row, "used").value_or(true)});
  }
  return fits;
}

}  // namespace stratawave
