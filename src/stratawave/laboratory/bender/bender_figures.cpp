#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "stratawave/laboratory/bender/bender_output.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

constexpr double milli = 1e3;
constexpr const char* time_label = "Time after the start of the pulse (ms)";
constexpr const char* stress_label = "Mean effective stress (kPa)";

/// `best` is black, and the four methods take the palette's first colours.
Colour colour_of(BenderMethod method) {
  return method == BenderMethod::best ? colours::black : palette_colour(static_cast<std::size_t>(method) - 1);
}

double delay_of(const BenderResult& result) { return result.conditions.delay.value_or(0.0); }

/// Far enough to show the direct wave and what follows it; all of a record that has no reading.
double end_of_view(const BenderResult& result) {
  const CleanBenderRecord& record = *result.record;
  const double end = record.time_of(static_cast<double>(record.receiver.size() - 1));
  const std::optional<double> time = result.by(BenderMethod::best).time;
  return time ? std::min(end, std::max(1.6 * *time, *time + 4.0 * record.period)) : end;
}

PlotLine line_of(const CleanBenderRecord& record, const std::vector<double>& samples, double from, double to,
                 double scale) {
  PlotLine line{.colour = colours::black, .width = 0.8};
  if (&samples != &record.transmitter) from = std::min(std::max(from, record.recorded_from.value_or(from)), to);
  for (std::size_t i = record.index_at(from); i <= record.index_at(to); ++i) {
    line.x.push_back(milli * record.time_of(static_cast<double>(i)));
    line.y.push_back(scale * samples[i]);
  }
  return line;
}

double height_of(const PlotLine& line) {
  return std::max({-std::ranges::min(line.y), std::ranges::max(line.y), 1e-300});
}

void add_readings(Panel& panel, const BenderResult& result, const PlotLine& wave) {
  for (const BenderMethod method : bender_methods) {
    const BenderValue& value = result.by(method);
    if (!value.time) continue;
    const bool best = method == BenderMethod::best;
    panel.layers.emplace_back(
        PlotRule{.x = milli * (*value.time + delay_of(result)),
                 .label = fmt::format("{}{}: {:.1f} m/s", name_of(method),
                                      value.origin == Origin::automatic ? "" : " (by hand)", *value.velocity),
                 .colour = colour_of(method),
                 .width = best ? 1.4 : 0.8,
                 .style = best ? LineStyle::solid : LineStyle::dashed});
  }
  if (!result.reading.points) return;
  const ArrivalPoints& points = *result.reading.points;
  const bool deflected = points.a < points.c;
  PlotMarkers marks{.colour = colours::vermilion};
  for (const auto& [time, letter] :
       {std::pair(points.c, deflected ? "C" : "A, B, C"), {points.d, "D"}, {points.a, "A"}, {points.b, "B"}}) {
    if (!deflected && marks.x.size() == 2) break;
    marks.x.push_back(milli * time);
    marks.y.push_back(interpolate(wave.x, wave.y, milli * time));
    panel.layers.emplace_back(PlotText{marks.x.back(), marks.y.back(), letter, colours::vermilion});
  }
  panel.layers.emplace_back(marks);
}

std::string record_title(const BenderResult& result) {
  const BenderValue& best = result.by(BenderMethod::best);
  if (!best.velocity) return result.name + (best.origin == Origin::automatic ? ": no reading" : ": rejected by hand");
  const std::string error = best.relative_error ? fmt::format(" ± {:.1f}", *best.velocity * *best.relative_error) : "";
  return fmt::format("{}: {} = {:.1f}{} m/s", result.name,
                     subscripted("V", result.conditions.wave == BodyWave::s ? "S" : "P"), *best.velocity, error);
}

Panel stacked_records(const BenderTest& test, const BenderSeries& series, bool stressed) {
  double end = 0.0;
  for (const std::size_t i : series.members) {
    if (test.results[i].reading.points) end = std::max(end, end_of_view(test.results[i]));
  }
  if (end == 0.0) end = end_of_view(test.results[series.members[0]]);
  Panel panel{.x = {.label = time_label, .min = 0.0, .max = milli * end},
              .y = {.label = stressed ? stress_label : "Record",
                    .min = -0.1,
                    .max = static_cast<double>(series.members.size()) + 1.1},
              .grid = false};
  PlotMarkers picks{.label = "Best reading", .colour = colours::vermilion, .shape = MarkerShape::tick, .size = 9.0};
  PlotMarkers peaks{.label = "First main peak", .size = 3.0};
  PlotMarkers by_hand{.label = "By hand", .colour = colours::green, .shape = MarkerShape::tick, .size = 9.0};
  double place = 0.0;
  for (const std::size_t i : series.members) {
    const BenderResult& result = test.results[i];
    PlotLine line = line_of(*result.record, result.record->receiver, 0.0, end, 1.0);
    const double height = height_of(line);
    place += 1.0;
    for (double& y : line.y) y = place + y / height;
    line.width = 0.5;
    panel.y.ticks.push_back({place, fmt::format("{:.4g}", stressed ? *result.conditions.stress / 1e3 : place)});
    if (const BenderValue& best = result.by(BenderMethod::best); best.time) {
      PlotMarkers& marks = best.origin == Origin::automatic ? picks : by_hand;
      marks.x.push_back(milli * (*best.time + delay_of(result)));
      marks.y.push_back(place);
    }
    if (result.reading.points) {
      peaks.x.push_back(milli * result.reading.points->d);
      peaks.y.push_back(interpolate(line.x, line.y, peaks.x.back()));
    }
    panel.layers.emplace_back(std::move(line));
  }
  for (const PlotMarkers& marks : {picks, peaks, by_hand}) {
    if (!marks.x.empty()) panel.layers.emplace_back(marks);
  }
  return panel;
}

void add_point(PlotMarkers& markers, double x, double y, double relative_error) {
  markers.x.push_back(x);
  markers.y.push_back(y);
  markers.y_low.push_back(y * (1.0 - relative_error));
  markers.y_high.push_back(y * (1.0 + relative_error));
}

/// The law takes the stress over 100 kPa, and the line has it in kPa.
PlotLine trend_line(const PowerLawFit& fit, const Colour& colour, std::string label) {
  return {{100.0 * fit.least_x, 100.0 * fit.most_x},
          {fit.law(fit.least_x), fit.law(fit.most_x)},
          std::move(label),
          colour,
          0.8};
}

Panel velocities_by_method(const BenderTest& test, const BenderSeries& series, bool stressed) {
  Panel panel{.x = {.label = stressed ? stress_label : "Record", .log = stressed},
              .y = {.label = subscripted("V", series.velocity_name) + " (m/s)", .log = stressed}};
  for (const BenderMethod method : std::views::reverse(bender_methods)) {
    const bool best = method == BenderMethod::best;
    PlotMarkers markers{.label = std::string(name_of(method)),
                        .colour = colour_of(method),
                        .shape = palette_shape(static_cast<std::size_t>(method)),
                        .size = 3.5,
                        .filled = best};
    for (std::size_t k = 0; k < series.members.size(); ++k) {
      const BenderResult& result = test.results[series.members[k]];
      const BenderValue& value = result.by(method);
      const auto place = static_cast<double>(k + 1);
      if (best && !stressed) panel.x.ticks.push_back({place, std::to_string(k + 1)});
      if (value.velocity)
        add_point(markers, stressed ? *result.conditions.stress / 1e3 : place, *value.velocity,
                  value.relative_error.value_or(0.0));
    }
    if (!best) markers.y_low = markers.y_high = {};
    if (!markers.x.empty()) panel.layers.emplace_back(markers);
  }
  if (series.trend && stressed) {
    panel.layers.emplace_back(trend_line(
        *series.trend, colours::grey,
        fmt::format("n = {:.3f}, R² = {:.3f}", series.trend->law.exponent, series.trend->quality.r_squared)));
  }
  return panel;
}

std::string label_of(const BenderSeries& series, bool moduli) {
  const std::string& name = series.velocity_name;
  const std::string direction = name == "SV"   ? "vh"
                                : name == "SH" ? "hh"
                                : name == "PH" ? "h"
                                : name == "PV" ? "v"
                                               : "0";
  const std::string symbol = moduli ? subscripted(name[0] == 'S' ? "G" : "M", direction) : subscripted("V", name);
  return series.specimen.empty() ? symbol : series.specimen + ", " + symbol;
}

void add_stiffness(Panel& panel, const BenderTest& test, const BenderSeries& series, bool moduli) {
  const std::size_t index = &series - test.series.data();
  PlotMarkers markers{
      .label = label_of(series, moduli), .colour = palette_colour(index), .shape = palette_shape(index)};
  std::vector<double> stresses;
  for (const std::size_t i : series.members) {
    const BenderValue& best = test.results[i].by(BenderMethod::best);
    const std::optional<double> stress = test.results[i].conditions.stress;
    if (!best.velocity || !(stress > 0.0)) continue;
    stresses.push_back(*stress / hardin_reference_stress);
    add_point(markers, *stress / 1e3, moduli ? *best.modulus / 1e6 : *best.velocity,
              (moduli ? 2.0 : 1.0) * best.relative_error.value_or(0.0));
  }
  if (stresses.empty()) return;
  if (const auto fit = stresses.size() >= 3 ? fit_power_law(stresses, markers.y) : std::nullopt) {
    markers.label += fmt::format(" = {:.4g} {}", fit->law.factor,
                                 superscripted("(p′/100 kPa)", fmt::format("{:.3f}", fit->law.exponent)));
    panel.layers.emplace_back(trend_line(*fit, markers.colour, markers.label));
  }
  panel.layers.emplace_back(markers);
}

}  // namespace

Figure bender_record_figure(const BenderResult& result) {
  const CleanBenderRecord& record = *result.record;
  const double end = end_of_view(result);
  const double start = std::max(record.first_sample, -0.08 * end);
  const PlotAxis time{.min = milli * start, .max = milli * end};
  const Panel sent{
      .x = time, .y = {.label = "Sent (V)"}, .layers = {line_of(record, record.transmitter, start, end, 1.0)}};

  PlotLine wave = line_of(record, record.receiver, start, end, milli);
  wave.label = "Less crosstalk and drift";
  wave.colour = {0.25, 0.25, 0.25};
  wave.width = 0.5;
  PlotLine raw = line_of(record, record.recorded, start, end, milli);
  raw.label = "As recorded";
  raw.colour = {0.72, 0.72, 0.72};
  const double height = 1.25 * height_of(wave);
  Panel received{.x = time, .y = {.label = "Received (mV)", .min = -height, .max = height}, .layers = {raw, wave}};
  received.x.label = time_label;
  add_readings(received, result, wave);

  std::string note =
      fmt::format("Path {:g} mm; system delay {:.1f} µs.", milli * *result.conditions.length, 1e6 * delay_of(result));
  if (record.pulse.polarity < 0) note += " Both channels are turned over, as the pulse starts downwards.";
  for (const Diagnostic& warning : result.diagnostics.warnings) note += " " + warning.message;
  return {.title = record_title(result),
          .panels = {sent, received},
          .height = 360.0,
          .row_heights = {1.0, 3.5},
          .note = note};
}

Figure bender_series_figure(const BenderTest& test, const BenderSeries& series) {
  const bool stressed =
      std::ranges::all_of(series.members, [&](std::size_t i) { return test.results[i].conditions.stress > 0.0; });
  return {.title = fmt::format("{}: {} to {}", label_of(series, false), test.results[series.members.front()].name,
                               test.results[series.members.back()].name),
          .panels = {stacked_records(test, series, stressed), velocities_by_method(test, series, stressed)},
          .columns = 2,
          .height = std::clamp(140.0 + 20.0 * static_cast<double>(series.members.size()), 300.0, 680.0),
          .column_widths = {1.5, 1.0},
          .note = "Each record is scaled to its own peak. Bars are one standard deviation."};
}

std::optional<Figure> bender_stiffness_figure(const BenderTest& test) {
  const bool moduli = std::ranges::none_of(test.results, [](const BenderResult& result) {
    return result.by(BenderMethod::best).velocity && !result.by(BenderMethod::best).modulus;
  });
  Figure figure{.title = "Small-strain stiffness against stress",
                .note = "Best readings. Bars are one standard deviation."};
  for (const char wave : {'S', 'P'}) {
    const std::string quantity = moduli ? subscripted(wave == 'S' ? "G" : "M", "0") + " (MPa)"
                                        : subscripted("V", std::string(1, wave)) + " (m/s)";
    Panel panel{.x = {.label = stress_label, .log = true}, .y = {.label = quantity, .log = true}};
    for (const BenderSeries& series : test.series) {
      if (series.velocity_name[0] == wave) add_stiffness(panel, test, series, moduli);
    }
    if (!panel.layers.empty()) figure.panels.push_back(std::move(panel));
  }
  figure.columns = figure.panels.size();
  return figure.panels.empty() ? std::nullopt : std::optional(figure);
}

}  // namespace stratawave
