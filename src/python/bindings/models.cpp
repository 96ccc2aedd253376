#include <fmt/format.h>

#include <cmath>

#include "conversions.hpp"
#include "long_work.hpp"
#include "stratawave/formats/exchange/stated_layer.hpp"
#include "stratawave/formats/model_file.hpp"
#include "stratawave/modes/phase_velocity.hpp"
#include "stratawave/wavefield/simulation.hpp"

// A model and its phase velocities have no wrapper in Python, which would take as long as a Love curve does.
namespace stratawave::python {
namespace {

constexpr const char* model_text = R"(Level elastic layers from the surface down; the last is the half-space.

Each argument has a value for each layer, or one for all. `thickness_m` ends in 0 for the half-space, or leaves it out.
Velocities are in m/s. Without the last three arguments the layers are isotropic. With them they are transversely
isotropic about the vertical: `vp_m_s` is then V_PH, `vs_m_s` is V_SV, and eta is c13 / (c11 - 2 c44).)";

constexpr const char* phase_velocities_text = R"(The phase velocity of one mode at each frequency, in m/s.

`wave` is "rayleigh" or "love". Modes count from 0, the fundamental. The result is NaN where the mode is not trapped.
Frequencies are in Hz, in any order. The layers are elastic: damping would make high frequencies a little faster.)";

void make_model(Model* place, nb::handle thickness, nb::handle vp, nb::handle vs, nb::handle density, nb::handle vsh,
                nb::handle vpv, nb::handle eta) {
  std::vector<double> thicknesses = numbers_from(thickness, "thickness_m");
  std::size_t most_values = 1;
  bool has_one_more = false;
  for (const auto& [values, name] : {std::pair(vs, "vs_m_s"),
                                     {vp, "vp_m_s"},
                                     {density, "density_kg_m3"},
                                     {vsh, "vsh_m_s"},
                                     {vpv, "vpv_m_s"},
                                     {eta, "eta"}}) {
    const std::size_t count = values.is_none() ? 1 : numbers_from(values, name).size();
    most_values = std::max(most_values, count);
    has_one_more = has_one_more || count == thicknesses.size() + 1;
  }
  if (has_one_more || (most_values == 1 && !thicknesses.empty() && thicknesses.back() != 0.0))
    thicknesses.push_back(0.0);
  std::vector<StatedLayer> layers(thicknesses.size());
  const auto fill = [&](double StatedLayer::* member, const std::vector<double>& values, const char* name) {
    if (values.size() != 1 && values.size() != layers.size()) {
      throw InputError("", name, fmt::format("there are {} values for {} layers", values.size(), layers.size()),
                       "Give one for each layer and the half-space, or one for all");
    }
    for (std::size_t i = 0; i < layers.size(); ++i) layers[i].*member = values[values.size() == 1 ? 0 : i];
  };
  const auto take = [&](double StatedLayer::* member, nb::handle values, const char* name) {
    fill(member, numbers_from(values, name), name);
  };
  fill(&StatedLayer::thickness, thicknesses, "thickness_m");
  take(&StatedLayer::vsv, vs, "vs_m_s");
  take(&StatedLayer::vph, vp, "vp_m_s");
  take(&StatedLayer::density, density, "density_kg_m3");
  for (StatedLayer& layer : layers) std::tie(layer.vsh, layer.vpv) = std::pair(layer.vsv, layer.vph);
  if (!vsh.is_none()) take(&StatedLayer::vsh, vsh, "vsh_m_s");
  if (!vpv.is_none()) take(&StatedLayer::vpv, vpv, "vpv_m_s");
  if (!eta.is_none()) take(&StatedLayer::eta, eta, "eta");
  new (place) Model{checked_model(layers)};
}

/// In the order of the constructor's arguments.
nb::dict layers_of(const Model& model) {
  nb::dict columns;
  const auto add = [&](const char* name, const std::function<double(const ElasticLayer&)>& value_of) {
    std::vector<double> values(model.layers.size());
    std::ranges::transform(model.layers, values.begin(), value_of);
    columns[name] = array_of(std::move(values));
  };
  const auto velocity = [](double VtiStiffness::* modulus) {
    return [modulus](const ElasticLayer& layer) { return std::sqrt(layer.stiffness.*modulus / layer.density); };
  };
  add("thickness_m", &ElasticLayer::thickness);
  add("vp_m_s", velocity(&VtiStiffness::c11));
  add("vs_m_s", velocity(&VtiStiffness::c44));
  add("density_kg_m3", &ElasticLayer::density);
  add("vsh_m_s", velocity(&VtiStiffness::c66));
  add("vpv_m_s", velocity(&VtiStiffness::c33));
  add("eta", [](const ElasticLayer& layer) {
    const double isotropic = layer.stiffness.c11 - 2.0 * layer.stiffness.c44;
    return isotropic == 0.0 ? 1.0 : layer.stiffness.c13 / isotropic;
  });
  return columns;
}

nb::object curve_of(const Model& model, nb::handle frequencies, std::string_view wave_name, int mode) {
  constexpr int most_modes = 1000;
  const Wave wave = choice_named(wave_name, "wave", {Wave::rayleigh, Wave::love});
  std::vector<double> values = numbers_from(frequencies, "frequencies_hz");
  require(mode >= 0 && mode < most_modes, "the mode must be from 0, the fundamental, to 999");
  require(std::ranges::all_of(values, [](double value) { return value >= 1e-4 && value <= 1e5; }),
          "each frequency must be from 0.0001 to 100000 Hz");
  {
    const nb::gil_scoped_release released;
    std::ranges::transform(phase_velocities(model.layers, wave, mode, values), values.begin(),
                           [](std::optional<double> velocity) { return velocity.value_or(std::nan("")); });
  }
  return array_of(std::move(values));
}

nb::tuple model_in(const std::filesystem::path& file) {
  Diagnostics diagnostics;
  Model model{read_layered_model(file, &diagnostics)};
  return nb::make_tuple(std::move(model), notes_of(diagnostics));
}

nb::list model_gathers(const Model& model, const nb::kwargs& given) {
  PlannedSpread plan{.receivers = numbers_from(given["receivers_m"], "receivers_m"),
                     .sources = numbers_from(given["sources_m"], "sources_m"),
                     .components = {},
                     .seed = nb::cast<std::uint32_t>(given["seed"])};
  for (const auto& [name, value] : {std::pair("sample_interval_s", &plan.sample_interval),
                                    {"duration_s", &plan.duration},
                                    {"impulse_n_s", &plan.impulse},
                                    {"source_hz", &plan.source_frequency},
                                    {"geophone_hz", &plan.geophone_frequency},
                                    {"noise_m_s", &plan.noise}}) {
    if (!given[name].is_none()) *value = nb::cast<double>(given[name]);
  }
  for (const std::string& name : nb::cast<std::vector<std::string>>(given["components"]))
    plan.components.push_back(component_named(name));
  const DampedModel damped = with_damping(model.layers, given["damping_ratio"].is_none()
                                                            ? std::vector{usual_damping_ratio}
                                                            : numbers_from(given["damping_ratio"], "damping_ratio"));
  return fields_of(run_long([&] { return simulate_shots(damped, plan); }));
}

}  // namespace

void bind_models(nb::module_& module) {
  using nb::arg;
  nb::class_<Model>(module, "Model", model_text)
      .def("__init__", make_model, arg("thickness_m"), arg("vp_m_s"), arg("vs_m_s"), arg("density_kg_m3"),
           arg("vsh_m_s") = nb::none(), arg("vpv_m_s") = nb::none(), arg("eta") = nb::none())
      .def_prop_ro("layers", layers_of, "An array for each argument of the constructor.")
      .def("__repr__", [](const Model& model) { return fmt::format("<Model of {} layers>", model.layers.size()); })
      .def("__reduce__",
           [](const Model& model) { return nb::make_tuple(nb::type<Model>(), nb::tuple(layers_of(model).values())); });
  module.def("phase_velocities", curve_of, arg("model"), arg("frequencies_hz"), arg("wave") = "rayleigh",
             arg("mode") = 0, phase_velocities_text);
  module.def("read_model", model_in).def("model_gathers", model_gathers);
}

}  // namespace stratawave::python
