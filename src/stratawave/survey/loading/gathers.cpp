#include "stratawave/survey/detail/gathers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/blow.hpp"
#include "stratawave/records/channels.hpp"
#include "stratawave/records/shot_checks.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

// The strongest wave of a shot is a surface wave. These lie well beyond those of peat and of hard rock, m/s.
constexpr double slowest_energy = 10.0;
constexpr double fastest_energy = 9000.0;

Gather time_axis_of(const RawShot& shot) {
  const ShotSet& set = *shot.set;
  const RecordTrace& first = shot.traces.front();
  if (!set.sample_interval && !first.sample_interval) {
    throw shot.error("it states no sample interval",
                     fmt::format("Give `sample_interval_s` in the survey file ({})", set.place));
  }
  Gather gather{.name = shot.file.filename(),
                .component = set.component,
                .sample_interval = set.sample_interval ? *set.sample_interval : *first.sample_interval,
                .first_sample = set.first_sample.value_or(first.first_sample),
                .has_time_zero = set.first_breaks};
  if (gather.sample_interval < 1e-7 || gather.sample_interval > 0.02) {
    throw shot.error(
        fmt::format("a sample interval of {:g} s is impossible for a shallow survey", gather.sample_interval),
        "Give the true one, in seconds, as `sample_interval_s`");
  }
  for (const RecordTrace& trace : shot.traces) {
    const bool same_interval =
        set.sample_interval || trace.sample_interval.value_or(gather.sample_interval) == gather.sample_interval;
    if (same_interval && (set.first_sample || trace.first_sample == first.first_sample)) continue;
    throw shot.error(fmt::format("channels {} and {} differ in sample interval or delay", first.channel, trace.channel),
                     "Choose the geophones with `channels`, or give `sample_interval_s` and `first_sample_s`");
  }
  return gather;
}

Blow blow_of(RawShot& shot, const detail::ShotGeometry& geometry) {
  constexpr std::size_t fewest_samples = 32;
  const ShotSet& set = *shot.set;
  Gather gather = time_axis_of(shot);
  gather.source = geometry.source;
  std::size_t length = 0;
  for (const RecordTrace& trace : shot.traces) length = std::max(length, trace.samples.size());
  if (length < fewest_samples || gather.time_of(static_cast<double>(length) - 0.5 * fewest_samples) <= 0.0) {
    throw shot.error(fmt::format("its {} samples from {:g} s hold too little of the time after the blow", length,
                                 gather.first_sample),
                     "Correct `first_sample_s`, which is in seconds, or leave the file out");
  }
  for (std::size_t i = 0; i < shot.traces.size(); ++i) {
    RecordTrace& stored = shot.traces[i];
    const bool dead = stored.marked_dead || std::ranges::count(set.dead_channels, stored.channel) > 0;
    Trace trace{stored.channel, geometry.receivers[i], std::move(stored.samples)};
    const double sign = std::ranges::count(set.reversed_channels, stored.channel) > 0 ? -1.0 : 1.0;
    for (double& sample : trace.samples) sample *= dead ? 0.0 : sign * stored.descaling;
    trace.samples.resize(length, trace.samples.empty() ? 0.0 : trace.samples.back());
    gather.traces.push_back(std::move(trace));
  }
  return {std::move(gather), set.polarity};
}

/// The base name, or the path from the survey file where another file has the same name.
std::string shown_name_of(const RawShot& shot, const std::vector<RawShot>& shots, const Survey& survey) {
  const bool repeats = std::ranges::any_of(shots, [&](const RawShot& other) {
    return other.file.filename() == shot.file.filename() && other.file != shot.file;
  });
  return repeats ? shot.file.lexically_proximate(survey.file.parent_path()) : shot.file.filename();
}

/// A wrong scalar or unit puts every velocity out by a factor of ten or more.
void refuse_false_scale(const std::vector<BlowSet>& sets) {
  std::vector<double> velocities;
  for (const BlowSet& set : sets) {
    if (const auto velocity = energy_velocity(energy_arrivals(set.blows.front().gather)))
      velocities.push_back(*velocity);
  }
  if (2 * velocities.size() <= sets.size()) return;
  const double velocity = median(velocities);
  if (velocity > slowest_energy && velocity < fastest_energy) return;
  const RawShot& shot = sets.front().shots.front();
  const Gather& gather = sets.front().blows.front().gather;
  const std::vector<const Trace*> traces = traces_by_receiver(gather);
  const double spacing = (traces.back()->receiver - traces.front()->receiver) / static_cast<double>(traces.size() - 1);
  const int scalar = shot.set->receivers ? 0 : shot.traces.front().coordinate_scalar;
  const std::string unscaled =
      std::abs(scalar) <= 1
          ? ""
          : fmt::format(". The headers' coordinate scalar is {}; without it they would be {:.3g} m apart", scalar,
                        scalar < 0 ? spacing * -scalar : spacing / scalar);
  throw shot.error(
      fmt::format(
          "with geophones {:.3g} m apart and samples {:g} ms apart, the waves travel at {:.2g} m/s, as in no ground{}",
          spacing, 1e3 * gather.sample_interval, velocity, unscaled),
      "Give the true `receivers_m` and `source_m`, or correct `header_unit` or `sample_interval_s`");
}

/// Keeps the blows of the first group, and says in one message what became of the rest.
void keep_stated_place(BlowSet& set, Diagnostics& diagnostics) {
  if (set.groups.size() < 2) return;
  std::vector<std::string> places;
  for (const ShotGroup& group : std::span(set.groups).subspan(1)) {
    std::vector<std::string> names;
    names.reserve(group.members.size());
    for (const std::size_t i : group.members)
      names.push_back(set.blows[i].gather.name + (set.shots[i].label.empty() ? "" : " " + set.shots[i].label));
    places.push_back(fmt::format(
        "{} {}", list_in_words(names, 3),
        group.source ? fmt::format("{} {:.4g} m", group.is_within_spread ? "at" : "at very roughly", *group.source)
                     : "off the spread"));
  }
  const std::vector<std::size_t>& kept = set.groups.front().members;
  const bool are_few = 3 * kept.size() >= 2 * set.blows.size();
  diagnostics.warn(
      are_few ? "unlike_blows" : "source_moves",
      fmt::format(
          "The source moves and the {} does not: {} state {:g} m, but their traces put {}. Those are left out. Give "
          "each its own `source_m`, as `stratawave init` proposes; or if only a trigger was off, leave that file out.",
          set.shots.front().set->sources ? "survey file" : "header", counted(set.blows.size(), "blow"),
          set.blows.front().gather.source, fmt::join(places, "; ")));
  std::vector<Blow> blows;
  blows.reserve(kept.size());
  for (const std::size_t i : kept) blows.push_back(std::move(set.blows[i]));
  set.blows = std::move(blows);
}

}  // namespace

std::vector<BlowSet> load_blows(const Survey& survey, const SurveyLine& line, LineData& data,
                                std::vector<fs::path>* noise) {
  std::vector<RawShot> shots = read_raw_shots(survey, line, data.diagnostics);
  const auto geometries = resolve_geometry(shots, survey.crs, data.path, data.diagnostics);
  std::vector<Blow> blows;
  for (std::size_t i = 0; i < shots.size(); ++i)
    blows.emplace_back(blow_of(shots[i], geometries[i])).gather.name = shown_name_of(shots[i], shots, survey);
  std::vector<ClippedChannels> clipped(blows.size());
  parallel_for(blows.size(), [&](std::size_t i) {
    clipped[i] = find_clipped_channels(blows[i].gather);
    remove_hum(blows[i].gather);
  });
  report_clipping(clipped, data.diagnostics);
  std::vector<BlowSet> sets;
  std::vector<std::string> left_out;
  for (std::size_t i = 0; i < shots.size(); ++i) {
    if (!could_hold_a_blow(blows[i].gather)) {
      left_out.push_back(blows[i].gather.name);
      if (noise != nullptr) noise->push_back(shots[i].file);
      continue;
    }
    auto set = std::ranges::find_if(sets, [&](const BlowSet& other) {
      return other.shots.front().set->surface_waves == shots[i].set->surface_waves &&
             have_same_geometry(other.blows.front().gather, blows[i].gather);
    });
    if (set == sets.end()) set = sets.emplace(sets.end());
    set->blows.push_back(std::move(blows[i]));
    set->shots.push_back(std::move(shots[i]));
  }
  if (!left_out.empty()) {
    data.diagnostics.warn(
        "noise_record",
        fmt::format(
            "Left out: {}. No blow stands out in several seconds of record, so this is taken for ambient noise. "
            "Move it to a [[line.passive]] block, or cut it to the time of the blow.",
            list_in_words(left_out)));
  }
  parallel_for(sets.size(), [&](std::size_t i) {
    std::vector<const Gather*> gathers;
    for (const Blow& blow : sets[i].blows) gathers.push_back(&blow.gather);
    sets[i].groups = group_by_source(gathers);
  });
  std::ranges::stable_sort(sets, {}, [](const BlowSet& set) {
    return std::pair(set.blows.front().gather.component, set.blows.front().gather.source);
  });
  return sets;
}

void load_gathers(const Survey& survey, const SurveyLine& line, LineData& data) {
  std::vector<BlowSet> sets = load_blows(survey, line, data);
  refuse_false_scale(sets);
  data.gathers.resize(sets.size());
  std::vector<StackInfo> stacks(sets.size());
  std::vector<Diagnostics> findings(sets.size());
  parallel_for(sets.size(), [&](std::size_t i) {
    keep_stated_place(sets[i], findings[i]);
    stacks[i].surface_waves = sets[i].shots.front().set->surface_waves;
    for (const Blow& blow : sets[i].blows) stacks[i].files.push_back(blow.gather.name);
    try {
      data.gathers[i] = stack_blows(sets[i].blows, findings[i]);
    } catch (const std::invalid_argument& fault) {
      throw InputError(survey.file.string(), stacks[i].files.front(), fault.what(), "Correct `first_sample_s`");
    }
    sets[i].blows.clear();
  });
  for (const Diagnostics& found : findings) data.diagnostics.append(found);
  repair_channels(data.gathers, data.diagnostics);
  for (std::size_t i = 0; i < sets.size(); ++i) {
    Gather& gather = data.gathers[i];
    if (gather.traces.empty()) continue;
    if (!findings[i].has("source_moves")) check_shot(gather, data.diagnostics);
    gather.name = fs::path(gather.name).filename();
    data.stacks.push_back(std::move(stacks[i]));
  }
  std::erase_if(data.gathers, [](const Gather& gather) { return gather.traces.empty(); });
}

}  // namespace stratawave::detail
