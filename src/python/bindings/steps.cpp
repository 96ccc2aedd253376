#include <algorithm>

#include "conversions.hpp"
#include "long_work.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/bender/bender_output.hpp"
#include "stratawave/pipeline/moduli_table.hpp"
#include "stratawave/pipeline/picking.hpp"
#include "stratawave/pipeline/reach.hpp"
#include "stratawave/records/channels.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"

namespace stratawave::python {
namespace {

using Number = std::optional<double>;

/// The steps need gathers without dead or reversed channels. Those that were read from files have none left.
LineData repaired(std::vector<Gather> gathers) {
  require(!gathers.empty(), "there are no gathers");
  LineData data{std::move(gathers)};
  repair_channels(data.gathers, data.diagnostics);
  std::erase_if(data.gathers, [](const Gather& gather) { return gather.traces.empty(); });
  require(!data.gathers.empty(), "every channel is dead");
  return data;
}

nb::tuple table_with_notes(std::string_view csv, const Diagnostics& diagnostics) {
  return nb::make_tuple(columns_of(csv), notes_of(diagnostics));
}

nb::tuple first_breaks_of(nb::handle objects) {
  std::vector<Gather> gathers = gathers_from(objects);
  const FirstBreakResult all = run_long([&] {
    const LineData data = repaired(std::move(gathers));
    require(std::ranges::any_of(data.gathers, &Gather::has_time_zero),
            "no gather has a first_sample_s, and first breaks need the time of the blow");
    FirstBreakResult found{.diagnostics = data.diagnostics};
    for (const Component component : {Component::vertical, Component::transverse}) {
      const FirstBreakResult own = pick_component({}, data, component);
      found.picks.insert(found.picks.end(), own.picks.begin(), own.picks.end());
      found.diagnostics.append(own.diagnostics);
    }
    return found;
  });
  return table_with_notes(format_first_break_table(all.picks, {}, {}), all.diagnostics);
}

nb::tuple arrays_of(DispersionImage image) {
  const std::size_t rows = image.frequencies.size();
  return nb::make_tuple(array_of(std::move(image.frequencies)), array_of(std::move(image.velocities)),
                        array_of(std::move(image.power), rows));
}

nb::tuple image_of(nb::handle object, nb::handle frequencies_hz, nb::handle velocities_m_s) {
  const Gather gather = gather_from(object);
  const std::vector<double> frequencies = numbers_from(frequencies_hz, "frequencies_hz");
  const std::vector<double> velocities = numbers_from(velocities_m_s, "velocities_m_s");
  return arrays_of(run_long([&] { return image_gather(gather, frequencies, velocities); }));
}

nb::list dispersion_of(nb::handle objects, Number min_frequency, Number max_frequency, Number min_velocity,
                       Number max_velocity) {
  std::vector<Gather> gathers = gathers_from(objects);
  for (const Gather& gather : gathers)
    require(gather.component == gathers.front().component, "the gathers must all be of one component");
  const auto stations = run_long([&] {
    const LineData data = repaired(std::move(gathers));
    std::vector<std::pair<double, DispersionResult>> found;
    for (const SpreadWindow& window : plan_windows(data.gathers)) {
      found.emplace_back(
          window.station,
          measure_dispersion(data.gathers, window, {min_frequency, max_frequency, min_velocity, max_velocity}));
      found.back().second.diagnostics.append(data.diagnostics);
    }
    return found;
  });
  nb::list all;
  for (const auto& [station, result] : stations) {
    all.append(nb::make_tuple(station, arrays_of(result.image),
                              table_with_notes(format_dispersion_table(result.picks, {}, {}), result.diagnostics)));
  }
  return all;
}

nb::tuple resolved_depths_of(nb::handle objects, const std::optional<Model>& model) {
  std::vector<Gather> gathers = gathers_from(objects);
  const SpreadReach reach = run_long([&] {
    const LineData data = repaired(std::move(gathers));
    SpreadReach found = reach_of(data, model ? model->layers : LayeredModel());
    found.diagnostics.append(data.diagnostics);
    return found;
  });
  return table_with_notes(format_reach_table(reach), reach.diagnostics);
}

nb::tuple moduli_of(const std::string& csv, const std::optional<std::string>& method,
                    const std::optional<std::string>& law, Number poisson_hh, Number poisson_vh) {
  using enum DrainedMethod;
  StiffnessOptions options{.method = poisson_vh ? known_poisson : bound, .poisson_vh = poisson_vh};
  if (method) options.method = choice_named(*method, "method", {bound, calibrated, known_poisson});
  if (poisson_hh) options.poisson_hh = *poisson_hh;
  if (law && !find_anisotropy_law(*law))
    throw InputError("", "law", "there is none of this name",
                     "Give one of " + list_in_words(anisotropy_law_names(), 20));
  if (law) options.law = *find_anisotropy_law(*law);
  options.validate();
  const ModuliTable table = run_long([&] { return add_moduli_to_table(csv, "moduli", options); });
  return table_with_notes(table.csv, table.diagnostics);
}

nb::tuple bender_readings_of(const nb::kwargs& given) {
  const auto number = [&](const char* name) { return nb::cast<Number>(given[name]); };
  const BenderRequest request{
      .files = nb::cast<std::vector<std::filesystem::path>>(given["files"]),
      .conditions = {.wave = choice_named(nb::cast<std::string>(given["wave"]), "wave", {BodyWave::s, BodyWave::p}),
                     .length = number("length_m"),
                     .density = number("density_kg_m3"),
                     .delay = number("delay_s"),
                     .polarity = nb::cast<int>(given["polarity"])},
      .stresses = numbers_from(given["stress_pa"], "stress_kpa"),
      .series = nb::cast<bool>(given["series"]),
      .frequency = number("frequency_hz")};
  require(std::abs(request.conditions.polarity) <= 1, "the polarity must be 1, -1 or None");
  const BenderTest test = run_long([&] { return process_bender_test(request); });
  Diagnostics diagnostics = test.diagnostics;
  for (const BenderResult& result : test.results) {
    diagnostics.append(result.diagnostics, result.name);
    if (!result.error.empty()) diagnostics.warn("bad_input", result.error);
  }
  if (!test.results.empty() && std::ranges::none_of(test.results, &std::string::empty, &BenderResult::error))
    throw std::invalid_argument(test.results.front().error);
  return table_with_notes(bender_reading_table(test), diagnostics);
}

}  // namespace

void bind_steps(nb::module_& module) {
  const auto or_none = nb::arg().none();
  module.def("check_gather", [](nb::handle object) { static_cast<void>(gather_from(object)); })
      .def("pick_first_breaks", first_breaks_of)
      .def("dispersion_image", image_of)
      .def("measure_dispersion", dispersion_of, nb::arg(), or_none, or_none, or_none, or_none)
      .def("resolved_depths", resolved_depths_of)
      .def("moduli", moduli_of, nb::arg(), or_none, or_none, or_none, or_none)
      .def("read_bender", bender_readings_of);
}

}  // namespace stratawave::python
