#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/blow.hpp"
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

// Hum and ringing geophones make narrow peaks in the spectrum. Frequencies count by the running median of the spread's
// amplitudes over this band either side, Hz, and not by their own.
constexpr double smoothing_band = 12.0;
constexpr double least_band_share = 0.05;  // Of the strongest, below which a frequency does not count.

// A step in polarity. A node of the beat between two modes, or a change in the ground, turns the phase at some
// frequencies and for some shots. A reversed cable turns it at all, between links that are sound.
constexpr double step_agreement = 0.5;
constexpr double lone_step_agreement = 0.75;  // If one gather alone can judge it.
constexpr double step_gather_share = 0.75;    // Of those that can.
constexpr std::size_t fewest_cable_traces = 3;

/// The phase step between two neighbouring traces, as a unit phasor at each frequency.
struct Link {
  double spacing = 0.0;
  Spectrum step;
};

/// How well a link's phase step agrees with those around it, from -1 to 1; 0 where there are too few to tell.
struct Agreement {
  double whole = 0.0;
  double least_reversed = 0.0;  ///< The higher of the agreements in the lower and in the upper half of the band.
};

Agreement agreement(const std::vector<Link>& links, std::size_t at, const std::vector<double>& weights) {
  const Link& link = links[at];
  Spectrum usual(link.step.size());
  int count = 0;
  for (std::size_t j = at - std::min(at, links_each_side); j < std::min(links.size(), at + links_each_side + 1); ++j) {
    if (j == at || std::abs(links[j].spacing - link.spacing) > spacing_tolerance * link.spacing) continue;
    for (std::size_t k = 0; k < usual.size(); ++k) usual[k] += links[j].step[k];
    ++count;
  }
  if (count < fewest_compared_links) return {};
  // Each frequency counts as far as the links around agree among themselves.
  double total = 1e-300;
  for (std::size_t k = 0; k < usual.size(); ++k) total += weights[k] * std::norm(usual[k]);
  std::array<double, 2> halves{};
  double passed = 0.0;
  for (std::size_t k = 0; k < usual.size(); ++k) {
    halves[passed < 0.5 * total ? 0 : 1] +=
        weights[k] * std::abs(usual[k]) * (link.step[k] * std::conj(usual[k])).real() / total;
    passed += weights[k] * std::norm(usual[k]);
  }
  return {halves[0] + halves[1], 2.0 * std::max(halves[0], halves[1])};
}

/// The weight of each frequency, up to the last that has any.
std::vector<double> band_weights(const std::vector<Spectrum>& spectra, double frequency_step) {
  std::vector<double> usual(spectra.front().size());
  for (std::size_t k = 1; k < usual.size(); ++k)
    usual[k] = median(numbers_of(spectra, [&](const Spectrum& spectrum) { return std::norm(spectrum[k]); }));
  const auto reach = static_cast<std::size_t>(smoothing_band / frequency_step) + 1;
  std::vector<double> weights(usual.size());
  for (std::size_t k = 1; k < usual.size(); ++k) {
    const auto around =
        median({usual.begin() + (k - std::min(k, reach)), usual.begin() + std::min(usual.size(), k + reach + 1)});
    weights[k] = std::sqrt(std::min(usual[k], around));
  }
  const double least = least_band_share * std::ranges::max(weights);
  for (double& weight : weights) weight = std::max(0.0, weight - least);
  while (!weights.empty() && weights.back() == 0.0) weights.pop_back();
  return weights;
}

/// The traces on one side (-1 or 1) of the source, in order away from it.
std::vector<const Trace*> side_of(const Gather& gather, double side) {
  std::vector<const Trace*> traces = traces_by_receiver(gather);
  std::erase_if(traces, [&](const Trace* trace) { return side * gather.offset_of(*trace) <= 0.0; });
  if (side < 0.0) std::reverse(traces.begin(), traces.end());
  return traces;
}

/// The agreement of the link from each trace to the next; none for too few traces.
std::vector<Agreement> link_scores(const std::vector<const Trace*>& traces, double sample_interval) {
  if (traces.size() < fewest_side_traces) return {};
  const std::size_t length = fast_fft_length(traces.front()->samples.size());
  std::vector<Spectrum> spectra;
  spectra.reserve(traces.size());
  for (const Trace* trace : traces) spectra.push_back(real_fft(unit_energy(trace->samples), length));
  const std::vector<double> weights = band_weights(spectra, 1.0 / (static_cast<double>(length) * sample_interval));
  std::vector<Link> links;
  for (std::size_t i = 1; i < traces.size(); ++i) {
    Link& link =
        links.emplace_back(Link{std::abs(traces[i]->receiver - traces[i - 1]->receiver), Spectrum(weights.size())});
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const std::complex<double> product = spectra[i][k] * std::conj(spectra[i - 1][k]);
      link.step[k] = product / (std::sqrt(std::norm(product)) + 1e-300);
    }
  }
  std::vector<Agreement> scores(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) scores[i] = agreement(links, i, weights);
  return scores;
}

/// For traces in order away from the source: 1 where reversed, -1 where sound, 0 where it cannot be told.
std::vector<int> judge_side(const std::vector<const Trace*>& traces, double sample_interval) {
  std::vector<int> verdicts(traces.size());
  const std::vector<Agreement> scores = link_scores(traces, sample_interval);
  const auto broken = [&](std::size_t i) {
    return i < scores.size() && scores[i].whole < -clear_agreement && scores[i].least_reversed < 0.0;
  };
  const auto sound = [&](std::size_t i) { return i < scores.size() && scores[i].whole > clear_agreement; };

  for (std::size_t i = 0; i < traces.size(); ++i) verdicts[i] = sound(i) || (i > 0 && sound(i - 1)) ? -1 : 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (!broken(i)) continue;
    std::size_t end = i + 1;
    while (sound(end) && end - i < longest_run) ++end;
    if (broken(end) || (i + 1 == scores.size() && sound(i - 1) && scores[i].least_reversed < -clear_agreement)) {
      std::fill(verdicts.begin() + static_cast<long>(i + 1), verdicts.begin() + static_cast<long>(end + 1), 1);
      // The traces either side are the sound ones, even if they lie between two reversed ones and have no sound link.
      verdicts[i] = -1;
      if (end + 1 < verdicts.size()) verdicts[end + 1] = -1;
      i = end;
    }
  }
  return verdicts;
}

std::map<int, int> judge(const Gather& recorded) {
  const Gather gather = without_pick_up(recorded);
  std::map<int, int> verdict_by_channel;
  for (const double side : {-1.0, 1.0}) {
    const std::vector<const Trace*> traces = side_of(gather, side);
    const std::vector<int> verdicts = judge_side(traces, gather.sample_interval);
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
  std::vector<std::map<PolarityStep, Agreement>> scores(gathers.size());
  parallel_for(gathers.size(), [&](std::size_t g) {
    const Gather gather = without_pick_up(gathers[g]);
    for (const double side : {-1.0, 1.0}) {
      const std::vector<const Trace*> traces = side_of(gather, side);
      const std::vector<Agreement> found = link_scores(traces, gather.sample_interval);
      for (std::size_t i = fewest_cable_traces - 1; i + fewest_cable_traces <= found.size(); ++i) {
        if (std::min(found[i - 1].whole, found[i + 1].whole) < clear_agreement) continue;
        const auto [first, second] = std::minmax(traces[i]->channel, traces[i + 1]->channel);
        scores[g][{gather.component, first, second}] = found[i];
      }
    }
  });
  std::map<PolarityStep, std::vector<Agreement>> by_link;
  for (const auto& of_gather : scores) {
    for (const auto& [link, score] : of_gather) by_link[link].push_back(score);
  }
  std::vector<PolarityStep> steps;
  for (const auto& [link, found] : by_link) {
    const double least = found.size() == 1 ? lone_step_agreement : step_agreement;
    const auto reversed = std::ranges::count_if(
        found, [&](const Agreement& score) { return score.whole < -least && score.least_reversed < -clear_agreement; });
    if (static_cast<double>(reversed) >= step_gather_share * static_cast<double>(found.size())) steps.push_back(link);
  }
  return steps;
}

}  // namespace stratawave
