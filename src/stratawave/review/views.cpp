#include "stratawave/review/detail/views.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/results/digest.hpp"
#include "stratawave/results/summary/ledger.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"
#include "stratawave/review/detail/edits.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;
namespace files = result_files;

/// The picks of the last refraction run, each with the time that its model gives.
std::vector<FirstBreak> fitted_times(const LineFolder& folder) {
  std::vector<FirstBreak> fitted;
  for (const auto& [component, saved] : folder.refraction()) {
    for (std::size_t i = 0; i < std::min(saved.picks.size(), saved.model.predicted.size()); ++i) {
      fitted.push_back({.source = saved.picks[i].source,
                        .receiver = saved.picks[i].receiver,
                        .component = component,
                        .time = saved.model.predicted[i]});
    }
  }
  return fitted;
}

/// Spares each trace a search through the whole line.
std::vector<FirstBreak> near_source(const Gather& shot, const std::vector<FirstBreak>& picks) {
  std::vector<FirstBreak> near;
  std::ranges::copy_if(picks, std::back_inserter(near),
                       [&](const FirstBreak& pick) { return std::abs(pick.source - shot.source) < 0.01; });
  return near;
}

Json traces_of(const Gather& shot, const std::vector<FirstBreak>& picks, const std::vector<FirstBreak>& fitted,
               const std::vector<KilledChannel>& killed) {
  Json traces = Json::array();
  for (const Trace* trace : traces_by_receiver(shot)) {
    const FirstBreak place = first_break_on(shot, *trace);
    Json& entry = traces.emplace_back(Json::object());
    entry["channel"] = trace->channel;
    entry["receiver"] = trace->receiver;
    if (const auto found = find_on_same_trace(place, picks)) {
      entry["time"] = picks[*found].time;
      entry["error"] = picks[*found].error;
      entry["origin"] = name_of(picks[*found].origin);
    }
    if (const auto found = find_on_same_trace(place, fitted)) entry["fitted"] = fitted[*found].time;
    for (const KilledChannel& row : killed) {
      if (row.covers(place)) entry["killed"].push_back(json_of(row));
    }
  }
  return traces;
}

Json list_of(const std::vector<DispersionPick>& picks) {
  Json list = Json::array();
  for (const DispersionPick& pick : picks) list.push_back(json_of(pick));
  return list;
}

Json list_of(const std::vector<ProfileRow>& rows) {
  Json list = Json::array();
  for (const ProfileRow& row : rows) {
    Json entry{{"top", row.top}, {"bottom", row.bottom}, {"flags", row.flags}};
    if (row.top_interval) entry.update({{"top_p05", row.top_interval->p05}, {"top_p95", row.top_interval->p95}});
    if (row.drained_method) entry["drained_method"] = name_of(*row.drained_method);
    for (const auto& [name, estimate] : row.values) {
      entry[name] = estimate.value;
      if (!estimate.interval) continue;
      entry[name + "_p05"] = estimate.interval->p05;
      entry[name + "_p95"] = estimate.interval->p95;
    }
    list.push_back(std::move(entry));
  }
  return list;
}

}  // namespace

Json shots_view(const OpenLine& line, TableStore& tables) {
  const fs::path picks_file = line.folder.file(files::picks);
  const fs::path channels_file = line.folder.file(files::channels);
  const std::string bytes = tables.read(picks_file);
  const auto picks =
      bytes.empty() ? std::vector<FirstBreak>() : parse_first_break_table(bytes, picks_file.string(), line.layout);
  const auto killed = parse_channel_table(tables.read(channels_file), channels_file.string());
  const auto fitted = fitted_times(line.folder);
  Json shots = Json::array();
  for (std::size_t i = 0; i < line.layout.shots.size(); ++i) {
    // Shots that are known only from imported picks follow those with records.
    const bool recorded = i < line.data.gathers.size();
    const Gather& shot = recorded ? line.data.gathers[i] : line.layout.shots[i];
    shots.push_back({{"file", shot.name},
                     {"blows", recorded ? line.data.stacks[i].files.size() : 0},
                     {"component", name_of(shot.component)},
                     {"source", shot.source},
                     {"interval", shot.sample_interval},
                     {"start", shot.first_sample},
                     {"samples", shot.sample_count()},
                     {"timeZero", shot.has_time_zero},
                     {"traces", traces_of(shot, near_source(shot, picks), near_source(shot, fitted), killed)}});
  }
  return shots;
}

std::string samples_view(const Gather& gather, const PassBand& band, FilterPhase phase) {
  const double nyquist = 0.5 / gather.sample_interval;
  const double low = band.low_cut.value_or(0.0);
  require(band.low_cut.value_or(1.0) > 0.0 && low < std::min(band.high_cut.value_or(nyquist), nyquist),
          "The low cut must be above 0, and below both the high cut and half the sampling rate.");
  std::vector<float> scaled;
  for (const Trace* trace : traces_by_receiver(gather)) {
    std::vector<double> samples = trace->samples;
    butterworth_filter(samples, gather.sample_interval, band, phase);
    double peak = 0.0;
    for (const double sample : samples) peak = std::max(peak, std::abs(sample));
    for (const double sample : samples) scaled.push_back(peak > 0.0 ? static_cast<float>(sample / peak) : 0.0F);
  }
  return {reinterpret_cast<const char*>(scaled.data()), scaled.size() * sizeof(float)};
}

Json curves_view(const OpenLine& line, TableStore& tables) {
  const std::vector<StationImages> images = line.folder.shown_images();
  Json view{{"images", Json::array()}, {"picks", Json::array()}, {"fits", Json::array()}};
  for (const auto& [window, waves] : images) {
    for (const auto& [wave, result] : waves) {
      if (result.image.power.empty()) continue;
      view["images"].push_back({{"station", window.station},
                                {"wave", name_of(wave)},
                                {"from", window.first_receiver},
                                {"to", window.last_receiver}});
    }
  }
  const fs::path file = line.folder.file(files::dispersion);
  if (const std::string bytes = tables.read(file); !bytes.empty())
    view["picks"] = list_of(parse_dispersion_table(bytes, file.string(), windows_of(images)));
  view["automatic"] = list_of(line.automatic_curves(images));
  for (const FittedPick& fit : line.folder.fitted_picks()) {
    Json& entry = view["fits"].emplace_back(json_of(fit.pick));
    entry["fittedMode"] = fit.mode;
    entry["fitted"] = fit.velocity.value_or(std::nan(""));
    entry["used"] = fit.used;
  }
  return view;
}

Json image_view(const OpenLine& line, double station, Wave wave) {
  for (const auto& [window, waves] : line.folder.shown_images()) {
    if (std::abs(window.station - station) > 0.005 || !waves.contains(wave)) continue;
    const DispersionImage& image = waves.at(wave).image;
    const std::size_t width = image.velocities.size();
    if (image.power.empty() || image.power.size() != width * image.frequencies.size()) break;
    std::vector<long> levels;
    for (std::size_t start = 0; start < image.power.size(); start += width) {
      const std::span<const double> row(&image.power[start], width);
      const double peak = std::ranges::max(row);
      for (const double power : row) levels.push_back(peak > 0.0 ? std::lround(255.0 * power / peak) : 0);
    }
    return {{"frequencies", image.frequencies}, {"velocities", image.velocities}, {"levels", levels}};
  }
  throw std::invalid_argument("The station has no image of this wave.");
}

Json profile_view(const OpenLine& line, TableStore& tables) {
  const StageLedger ledger(line.folder);
  Json view{{"summary", ledger.summary()}, {"stations", Json::array()}};
  view["current"] = ledger.up_to_date().contains(Stage::invert) && tables.backlog().changes == 0;
  const std::vector<StationRows> layered = line.folder.layers();
  for (const auto& [station, rows] : line.folder.rows()) {
    const auto own = std::ranges::find(layered, station, &StationRows::station);
    view["stations"].push_back(
        {{"station", station}, {"rows", list_of(rows)}, {"layers", list_of(own == layered.end() ? rows : own->rows)}});
  }
  view["verdicts"] = view["warnings"] = view["assumptions"] = Json::array();
  if (!view["current"]) return view;
  const LineResults results = read_line_results(line.folder.path());
  const Digest digest = digest_of(results);
  view["verdicts"] = verdicts_in_words(results);
  const Diagnostics particulars = digest.particulars();
  for (const auto& [kind, entries] : {std::pair("warnings", &particulars.warnings),
                                      {"assumptions", &particulars.assumptions},
                                      {"assumptions", &digest.standing}}) {
    for (const Diagnostic& entry : *entries) view[kind].push_back(entry.message);
  }
  return view;
}

}  // namespace stratawave::detail
