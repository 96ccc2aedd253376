#include "overview.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "console.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/results/digest.hpp"

namespace stratawave::cli {
namespace {

std::string cell_of(const ProfileRow& row, Quantity quantity) {
  const std::optional<double> value = row.value(quantity);
  if (!value) return "- ";
  const Footing footing = footing_of(row, quantity);
  return (quantity == Quantity::shear_anisotropy ? fmt::format("{:.2f}", *value) : format_number(*value, 3)) +
         (footing == Footing::assumed          ? "*"
          : footing == Footing::partly_assumed ? "†"
                                               : " ");
}

std::string spread_of(const ProfileRow& row, Quantity quantity) {
  const auto [value, interval, error] = row.find(quantity).value_or(Estimate());
  if (!interval) return "";
  const double percent = 50.0 * (interval->p95 - interval->p05) / value;
  return fmt::format("±{:.{}f}%", percent, percent < 0.95 ? 1 : 0);
}

std::string table_of(const std::vector<ProfileRow>& layers) {
  using enum Quantity;
  constexpr auto layout = "  {:>11} {:<11}{:>6} {:>6}{:<5}{:>6}{:<5}{:>7} {:>7}{:<5}{:>7} {:<10} {:>7}\n";
  std::string text = fmt::format(layout, "depth", "base, 90%", "V_PH ", "V_SV ", "", "V_SH ", "", "SH/SV ", "E'v ", "",
                                 "E'h ", "method", "cal. E'v");
  text += fmt::format(layout, "m", "", "m/s ", "m/s ", "", "m/s ", "", "", "MPa ", "", "MPa ", "", "MPa ");
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const ProfileRow& row = layers[i];
    const std::optional<Interval> base = i + 1 < layers.size() ? layers[i + 1].top_interval : std::nullopt;
    text += fmt::format(layout, fmt::format("{:.1f}-{:.1f}", row.top, row.bottom),
                        base ? fmt::format("{:.1f}-{:.1f}", base->p05, base->p95) : "", cell_of(row, vph),
                        cell_of(row, vsv), spread_of(row, vsv), cell_of(row, vsh), spread_of(row, vsh),
                        cell_of(row, shear_anisotropy), cell_of(row, drained_ev), spread_of(row, drained_ev),
                        cell_of(row, drained_eh), row.drained_method ? name_of(*row.drained_method) : "-",
                        cell_of(row, calibrated_ev));
  }
  if (text.find('*') != std::string::npos) text += "  * assumed, not measured\n";
  if (text.find("†") != std::string::npos) text += "  † rests on an assumed velocity\n";
  if (text.find("±") != std::string::npos) text += "  ± half the 90% interval\n";
  return text;
}

std::string facts_of(const StationResults& station) {
  std::string text = fmt::format("{}{}resolved to {:.1f} m", verdict_name(station), station.judgement ? "; " : "",
                                 station.resolved_depth);
  if (station.water_table) {
    text += fmt::format("; water table {:.1f} m{}", station.water_table->value,
                        station.water_table_given         ? " (given)"
                        : station.water_table_may_be_rock ? " (or rock)"
                                                          : "");
  } else {
    text += station.dry_depth > 0.0 ? fmt::format("; no water table above {:.1f} m", station.dry_depth)
                                    : "; water table unknown";
  }
  for (const auto& [wave, fit] : station.waves) {
    if (fit.explained_fraction)
      text += fmt::format("; {} records {:.0f}% explained", title_of(wave), 100.0 * *fit.explained_fraction);
  }
  if (!station.vs30) return text;
  return text + fmt::format("; Vs30 {:.0f} m/s{}{}, Eurocode 8 type {}", station.vs30->value,
                            station.vs30_from_vsh ? " from V_SH" : "",
                            station.vs30_extrapolated ? " (extrapolated)" : "",
                            fmt::join(station.possible_classes.at("eurocode8"), " or "));
}

std::string overview_of(const LineResults& line) {
  std::vector<const StationResults*> profiles;
  for (const StationResults& station : line.stations) {
    if (!station.layers.empty()) profiles.push_back(&station);
  }
  if (profiles.empty()) return {};
  const StationResults& middle = *profiles[profiles.size() / 2];
  std::string text = fmt::format("{}, line {}, station {:g} m\n{}", line.layout.site, line.layout.line, middle.station,
                                 table_of(middle.layers));
  for (const StationResults& station : line.stations)
    text += fmt::format("  At {:g} m: {}\n", station.station, facts_of(station));
  return text;
}

}  // namespace

void print_outcome(const LineResults& line, const std::string& context, bool with_profile) {
  Digest digest = digest_of(line);
  if (!with_profile) return print_diagnostics(digest.particulars(), context);
  for (const std::string& sentence : verdicts_in_words(line))
    print_result(fmt::format("Verdict on line {}. {}\n", line.layout.line, sentence));
  const std::size_t count = digest.actions.size();
  digest.actions.resize(std::min(count, most_actions));
  print_diagnostics({.warnings = digest.actions}, context);
  if (count > most_actions)
    print_progress(fmt::format("The report and summary.json have {} more.", count - most_actions));
  print_result(overview_of(line));
}

}  // namespace stratawave::cli
