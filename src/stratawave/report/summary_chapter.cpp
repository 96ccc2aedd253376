#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/results/digest.hpp"

namespace stratawave::detail {
namespace {

std::string range_of(const std::vector<double>& values, int decimals) {
  const std::string low = fmt::format("{:.{}f}", std::ranges::min(values), decimals);
  const std::string high = fmt::format("{:.{}f}", std::ranges::max(values), decimals);
  return low == high ? low : low + " to " + high;
}

std::string interval_of(const Estimate& estimate, int decimals) {
  return estimate.interval ? interval_in_words(*estimate.interval, decimals) : "";
}

/// The classes that the interval of Vs30 touches, but for that of its value.
std::string other_classes(const StationResults& station, const char* code, const std::string& own) {
  std::vector<std::string> others;
  for (const std::string& other : station.possible_classes.at(code)) {
    if (other != own) others.push_back("or " + other);
  }
  return fmt::format("{}", fmt::join(others, " "));
}

const char* why_no_vs30(const StationResults& station) {
  if (station.judgement && station.judgement->withholds()) return "the station is unusable";
  return station.waves.empty() ? "no shear velocity was measured" : "the profile ends above 10 m";
}

/// The verdicts, and what can be done about them.
ReportBlocks verdict_blocks(std::span<const LineResults> lines) {
  constexpr std::size_t most_verdicts = 6;
  std::multimap<Verdict, const LineResults*, std::greater<>> by_gravity;
  for (const LineResults& line : lines) {
    Verdict worst = Verdict::sound;
    for (const StationResults& station : line.stations)
      worst = std::max(worst, station.judgement.value_or(Judgement()).verdict);
    by_gravity.emplace(worst, &line);
  }
  ReportBlocks blocks;
  ReportList actions;
  for (const auto& [worst, line] : by_gravity) {
    const std::string context = lines.size() > 1 ? title_of(*line) + ". " : "";
    if (blocks.size() >= most_verdicts) {
      blocks.emplace_back(ReportParagraph{"No other line is worse. The table of stations gives each verdict."});
      break;
    }
    for (const std::string& sentence : verdicts_in_words(*line))
      blocks.emplace_back(ReportParagraph{context + typeset(sentence), ReportParagraph::Tone::note});
    for (const Diagnostic& action : digest_of(*line).actions) {
      if (actions.items.size() < most_actions) actions.items.push_back(context + typeset(action.message));
    }
  }
  if (!actions.items.empty()) blocks.insert(blocks.end(), {ReportHeading{3, "To act on"}, actions});
  return blocks;
}

ReportTable project_table(std::span<const LineResults> lines) {
  constexpr std::array<std::pair<const char*, const char*>, 9> labels{{{"title", "Project"},
                                                                       {"number", "Project number"},
                                                                       {"client", "Client"},
                                                                       {"location", "Location"},
                                                                       {"contractor", "Contractor"},
                                                                       {"author", "Prepared by"},
                                                                       {"checked_by", "Checked by"},
                                                                       {"status", "Status"},
                                                                       {"remarks", "Remarks"}}};
  const LineResults& first = lines.front();
  ReportTable table{.text_columns = 2};
  const auto add = [&](const char* label, const std::string& text) { table.rows.push_back({{label}, {text}}); };
  for (const auto& [key, label] : labels) {
    if (first.project.contains(key)) add(label, shown_name(first.project.at(key)));
  }
  add("Site", shown_name(first.layout.site));
  std::size_t blows = 0;
  double length = 0.0;
  for (const LineResults& line : lines) {
    blows += line.blows;
    if (const auto receivers = line.layout.receivers(); !receivers.empty())
      length += receivers.back() - receivers.front();
  }
  add("Survey", counted(lines.size(), "line") + (length > 0.0 ? fmt::format(", {:.0f} m of geophones", length) : "") +
                    (blows > 0 ? ", " + counted(blows, "shot record") : ", no shot records") +
                    (std::ranges::any_of(lines, has_noise) ? ", ambient noise" : ""));
  add("Coordinates", first.layout.crs.is_local() ? "A local grid in metres" : shown_name(first.layout.crs.name));
  add("Date of report", report_date());
  return table;
}

std::string what_was_measured(const std::vector<const StationResults*>& stations) {
  constexpr std::array<std::tuple<Quantity, const char*, const char*>, 3> velocities{
      {{Quantity::vph, "V_PH", "P first breaks"},
       {Quantity::vsv, "V_SV", "Rayleigh waves"},
       {Quantity::vsh, "V_SH", "Love waves"}}};
  std::vector<std::string> measured;
  std::vector<std::string> absent;
  for (const auto& [column, symbol, source] : velocities) {
    const auto count = std::ranges::count_if(stations, [&, name = column](const StationResults* station) {
      return std::ranges::any_of(station->layers, [&](const ProfileRow& row) {
        return row.has(name) && footing_of(row, name) == Footing::measured;
      });
    });
    if (count == 0) {
      absent.emplace_back(symbol);
    } else {
      measured.push_back(fmt::format("{} from {}", symbol, source));
      if (count < std::ssize(stations))
        measured.back() += fmt::format(" (at {} of {} stations)", count, stations.size());
    }
  }
  std::string text = measured.empty() ? "" : "Measured: " + list_in_words(measured) + ". ";
  if (!absent.empty()) text += "Not measured: " + list_in_words(absent) + ". ";
  if (std::ranges::count(absent, "V_SV") + std::ranges::count(absent, "V_SH") > 0) {
    text += "The anisotropy of the ground is therefore not known. ";
  }
  if (absent.size() == velocities.size() || (absent.size() == 2 && absent.front() != "V_PH"))
    return text + "There are no moduli.";
  return text + "The moduli are computed from the velocities, the density and a relation found in laboratory tests.";
}

std::vector<std::string> facts_of_many(const std::vector<const StationResults*>& stations) {
  std::vector<double> depths;
  std::vector<double> water;
  std::vector<double> vs30;
  std::set<std::string> types;
  std::size_t extrapolated = 0;
  std::size_t given = 0;
  std::size_t from_vsh = 0;
  std::size_t or_rock = 0;
  for (const StationResults* station : stations) {
    depths.push_back(station->resolved_depth);
    if (station->water_table) water.push_back(station->water_table->value);
    given += station->water_table_given ? 1 : 0;
    or_rock += station->water_table_may_be_rock ? 1 : 0;
    if (!station->vs30) continue;
    vs30.push_back(station->vs30->value);
    types.merge(std::set(station->possible_classes.at("eurocode8")));
    extrapolated += station->vs30_extrapolated ? 1 : 0;
    from_vsh += station->vs30_from_vsh ? 1 : 0;
  }
  const auto at = [](std::size_t count, const char* words) {
    return count == 0 ? "" : fmt::format("; {} at {}", words, counted(count, "station"));
  };
  return {fmt::format("The {} profiles are resolved to {} m", stations.size(), range_of(depths, 1)),
          water.empty() ? "No water table was found; the table below says how deep the ground is known to be dry"
                        : fmt::format("The water table is at {} m{}{}{}", range_of(water, 1), at(given, "it was given"),
                                      at(or_rock, "it may be the top of rock instead"),
                                      at(stations.size() - water.size(), "none was found")),
          vs30.empty()
              ? fmt::format("There is no Vs30, as {}", why_no_vs30(*stations.front()))
              : fmt::format("Vs30 is {} m/s, Eurocode 8 ground type {}{}{}{}", range_of(vs30, 0),
                            fmt::join(types, " or "), at(extrapolated, "it is extrapolated"),
                            at(from_vsh, "it rests on V_SH"), at(stations.size() - vs30.size(), "there is none"))};
}

ReportList findings(std::span<const LineResults> lines) {
  std::vector<const StationResults*> stations;
  for (const LineResults& line : lines) {
    for (const StationResults& station : line.stations) {
      if (!station.layers.empty()) stations.push_back(&station);
    }
  }
  ReportList list;
  if (stations.empty()) {
    list.items.emplace_back("The data give no profile of the ground.");
  } else {
    for (const std::string& fact : stations.size() == 1 ? facts_in_words(*stations[0]) : facts_of_many(stations)) {
      list.items.push_back(typeset(fact + "."));
    }
    list.items.push_back(typeset(what_was_measured(stations)));
  }
  return list;
}

std::vector<ReportCell> station_row(const LineResults& line, const StationResults& station) {
  std::vector<ReportCell> row{
      {shown_name(line.layout.line)},
      {format_decimals(station.station, 2)},
      {verdict_name(station), station.judgement && station.judgement->overruled ? "overruled" : ""}};
  if (station.layers.empty()) {
    row.push_back({"no profile", "", true});
    row.resize(10, {"–"});
    return row;
  }
  row.push_back({fmt::format("{:.1f}", station.resolved_depth)});
  if (const auto& table = station.water_table) {
    row.push_back({fmt::format("{:.1f}{}", table->value, station.water_table_may_be_rock ? " or rock" : ""),
                   station.water_table_given ? "given" : interval_of(*table, 1)});
  } else {
    row.push_back({station.dry_depth > 0.0 ? fmt::format("below {:.1f}", station.dry_depth) : "unknown", "", true});
  }
  if (station.vs30) {
    row.push_back({fmt::format("{:.0f}{}{}", station.vs30->value, station.vs30_extrapolated ? "*" : "",
                               station.vs30_from_vsh ? "†" : ""),
                   interval_of(*station.vs30, 0)});
    for (const auto& [code, member] : site_codes)
      row.push_back({station.classes.*member, other_classes(station, code, station.classes.*member)});
  }
  row.resize(10, {"–"});
  return row;
}

ReportTable station_table(std::span<const LineResults> lines) {
  ReportTable table{"Verdict, resolved depth, water table, Vs30 and site class at each station.",
                    {{"Line"},
                     {"Station", "m"},
                     {"Verdict"},
                     {"Resolved to", "m"},
                     {"Water table", "m"},
                     {"Vs30", "m/s"},
                     {"Eurocode 8"},
                     {"NEHRP"},
                     {"ASCE 7-22"},
                     {"Iran 2800"}}};
  bool extrapolated = false;
  bool from_vsh = false;
  bool intervals = false;
  for (const LineResults& line : lines) {
    for (const StationResults& station : line.stations) {
      table.rows.push_back(station_row(line, station));
      extrapolated = extrapolated || station.vs30_extrapolated;
      from_vsh = from_vsh || station.vs30_from_vsh;
      for (const auto& estimate : {station.vs30, station.water_table}) intervals |= estimate && estimate->interval;
    }
  }
  table.note = typeset(fmt::format(
      "{}{}{}The classes rest on velocity alone: those for soft clay, peat or liquefiable soil cannot be ruled out.",
      intervals ? "Small print gives 90% intervals. " : "",
      extrapolated ? "* The data stop short of 30 m, and the deepest velocity is carried on. " : "",
      from_vsh ? "† From V_SH, as V_SV is not measured. " : ""));
  return table;
}

}  // namespace

std::vector<std::string> facts_in_words(const StationResults& station) {
  const auto within = [](const Estimate& estimate, int decimals, const char* unit) {
    return estimate.interval ? fmt::format(" (90% interval {} {})", interval_of(estimate, decimals), unit) : "";
  };
  std::vector<std::string> facts{fmt::format("The profile is resolved to {:.1f} m", station.resolved_depth)};
  if (const auto& table = station.water_table) {
    facts.push_back(fmt::format("The water table is at {:.1f} m{}, {}", table->value, within(*table, 1, "m"),
                                station.water_table_given         ? "as given in the survey file"
                                : station.water_table_may_be_rock ? "inferred from V_PH, which may show rock instead"
                                                                  : "inferred from V_PH"));
  } else {
    facts.push_back(station.dry_depth > 0.0 ? fmt::format("V_PH shows no water table above {:.1f} m", station.dry_depth)
                                            : "The depth of the water table is not known");
  }
  if (!station.vs30) {
    facts.push_back(fmt::format("There is no Vs30, as {}", why_no_vs30(station)));
    return facts;
  }
  const std::string others = other_classes(station, "eurocode8", station.classes.eurocode8);
  facts.push_back(fmt::format(
      "Vs30 is {:.0f} m/s{}, Eurocode 8 ground type {}{}{}{}", station.vs30->value, within(*station.vs30, 0, "m/s"),
      station.classes.eurocode8, others.empty() ? "" : " (" + others + " within that interval)",
      station.vs30_extrapolated ? fmt::format("; it is extrapolated below {:.1f} m", station.resolved_depth) : "",
      station.vs30_from_vsh ? "; it rests on V_SH" : ""));
  return facts;
}

ReportBlocks summary_chapter(std::span<const LineResults> lines, const std::vector<std::string>& warnings) {
  ReportBlocks blocks{ReportHeading{0, "Seismic site investigation: " + shown_name(lines.front().layout.site)},
                      project_table(lines), ReportHeading{1, "Summary"}};
  for (const std::string& warning : warnings) {
    blocks.emplace_back(ReportParagraph{"Warning: " + warning, ReportParagraph::Tone::note});
  }
  blocks.emplace_back(ReportHeading{3, "Verdict"});
  std::ranges::move(verdict_blocks(lines), std::back_inserter(blocks));
  blocks.emplace_back(ReportHeading{3, "Findings"});
  blocks.emplace_back(findings(lines));
  if (ReportTable table = station_table(lines); !table.rows.empty()) blocks.emplace_back(std::move(table));
  blocks.push_back(site_plan(lines));
  return blocks;
}

}  // namespace stratawave::detail
