#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/channels.hpp"
#include "stratawave/records/trace_measures.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave {
namespace {

// Reversed geophones, by the phase steps between neighbours. Chosen by eye on the example and the field records, unless
// a reason is given.
constexpr double clear_agreement = 0.4;     // A correlation; below its negative, a step is reversed.
constexpr std::size_t longest_run = 3;      // Of reversed geophones in a row.
constexpr std::size_t links_each_side = 5;  // With which a phase step is compared,
constexpr double spacing_tolerance = 0.2;   // if their spacing is within this share of its own.
constexpr int fewest_compared_links = 4;
constexpr std::size_t fewest_side_traces = 6;

/// The cross-spectrum of two neighbouring traces.
struct Link {
  double spacing = 0.0;
  Spectrum step;
};

/// How well a link's phase step agrees with those around it, from -1 to 1; 0 where there are too few to tell.
double agreement(const std::vector<Link>& links, std::size_t at) {
  const Link& link = links[at];
  Spectrum usual(link.step.size());
  int count = 0;
  for (std::size_t j = at - std::min(at, links_each_side); j < std::min(links.size(), at + links_each_side + 1); ++j) {
    if (j == at || std::abs(links[j].spacing - link.spacing) > spacing_tolerance * link.spacing) continue;
    for (std::size_t k = 0; k < usual.size(); ++k) usual[k] += links[j].step[k];
    ++count;
  }
  double along = 0.0;
  double total = 0.0;
  for (std::size_t k = 0; k < usual.size(); ++k) {
    const std::complex<double> product = link.step[k] * std::conj(usual[k]);
    along += product.real();
    total += std::sqrt(std::norm(product));
  }
  return count >= fewest_compared_links && total > 0.0 ? along / total : 0.0;
}

/// The traces on one side (-1 or 1) of the source, in order away from it.
std::vector<const Trace*> side_of(const Gather& gather, double side) {
  std::vector<const Trace*> traces = traces_by_receiver(gather);
  std::erase_if(traces, [&](const Trace* trace) { return side * gather.offset_of(*trace) <= 0.0; });
  if (side < 0.0) std::reverse(traces.begin(), traces.end());
  return traces;
}

/// The agreement of the link from each trace to the next; none for too few traces.
std::vector<double> link_scores(const std::vector<const Trace*>& traces) {
  if (traces.size() < fewest_side_traces) return {};
  const std::size_t length = fast_fft_length(traces.front()->samples.size());
  std::vector<Link> links;
  Spectrum previous = real_fft(unit_energy(traces.front()->samples), length);
  for (std::size_t i = 1; i < traces.size(); ++i) {
    Spectrum current = real_fft(unit_energy(traces[i]->samples), length);
    for (std::size_t k = 0; k < current.size(); ++k) previous[k] = current[k] * std::conj(previous[k]);
    links.push_back({std::abs(traces[i]->receiver - traces[i - 1]->receiver), std::move(previous)});
    previous = std::move(current);
  }
  std::vector<double> scores(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) scores[i] = agreement(links, i);
  return scores;
}

/// For traces in order away from the source: 1 where reversed, -1 where sound, 0 where it cannot be told.
std::vector<int> judge_side(const std::vector<const Trace*>& traces) {
  std::vector<int> verdicts(traces.size());
  const std::vector<double> scores = link_scores(traces);
  const auto broken = [&](std::size_t i) { return i < scores.size() && scores[i] < -clear_agreement; };
  const auto sound = [&](std::size_t i) { return i < scores.size() && scores[i] > clear_agreement; };

  for (std::size_t i = 0; i < traces.size(); ++i) verdicts[i] = sound(i) || (i > 0 && sound(i - 1)) ? -1 : 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (!broken(i)) continue;
    std::size_t end = i + 1;
    while (sound(end) && end - i < longest_run) ++end;
    if (broken(end) || i + 1 == scores.size()) {
      std::fill(verdicts.begin() + static_cast<long>(i + 1), verdicts.begin() + static_cast<long>(end + 1), 1);
      // The traces either side are the sound ones, even if they lie between two reversed ones and have no sound link.
      verdicts[i] = -1;
      if (end + 1 < verdicts.size()) verdicts[end + 1] = -1;
      i = end;
    }
  }
  return verdicts;
}

std::map<int, int> judge(const Gather& gather) {
  std::map<int, int> verdict_by_channel;
  for (const double side : {-1.0, 1.0}) {
    const std::vector<const Trace*> traces = side_of(gather, side);
    const std::vector<int> verdicts = judge_side(traces);
    for (std::size_t i = 0; i < traces.size(); ++i) verdict_by_channel[traces[i]->channel] = verdicts[i];
  }
  return verdict_by_channel;
}

}  // namespace

std::vector<std::vector<int>> find_reversed_channels(std::span<const Gather> gathers) {
  std::vector<std::map<int, int>> verdicts(gathers.size());
  parallel_for(gathers.size(), [&](std::size_t i) { verdicts[i] = judge(gathers[i]); });

  const auto geophone = [](const Gather& gather, const Trace& trace) {
    return std::tuple(gather.component, trace.channel, std::lround(trace.receiver * 100.0));
  };
  std::map<std::tuple<Component, int, long>, int> votes;
  for (std::size_t i = 0; i < gathers.size(); ++i) {
    for (const Trace& trace : gathers[i].traces) votes[geophone(gathers[i], trace)] += verdicts[i][trace.channel];
  }
  std::vector<std::vector<int>> reversed(gathers.size());
  for (std::size_t i = 0; i < gathers.size(); ++i) {
    for (const Trace& trace : gathers[i].traces) {
      // The wiring may have been mended between shots, so a gather that shows the geophone sound is left alone.
      if (votes[geophone(gathers[i], trace)] > 0 && verdicts[i][trace.channel] >= 0)
        reversed[i].push_back(trace.channel);
    }
  }
  return reversed;
}

std::vector<PolarityStep> find_polarity_steps(std::span<const Gather> gathers) {
  std::vector<std::map<PolarityStep, double>> scores(gathers.size());
  parallel_for(gathers.size(), [&](std::size_t g) {
    for (const double side : {-1.0, 1.0}) {
      const std::vector<const Trace*> traces = side_of(gathers[g], side);
      const std::vector<double> found = link_scores(traces);
      for (std::size_t i = 0; i < found.size(); ++i) {
        const auto [first, second] = std::minmax(traces[i]->channel, traces[i + 1]->channel);
        scores[g][{gathers[g].component, first, second}] = found[i];
      }
    }
  });
  std::map<PolarityStep, std::vector<double>> by_link;
  for (const auto& of_gather : scores) {
    for (const auto& [link, score] : of_gather) by_link[link].push_back(score);
  }
  std::vector<PolarityStep> steps;
  for (const auto& [link, found] : by_link) {
    if (median(found) < -clear_agreement) steps.push_back(link);
  }
  return steps;
}

}  // namespace stratawave
