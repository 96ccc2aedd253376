#include "stratawave/survey/detail/method_settings.hpp"

namespace stratawave::detail {
namespace {

FirstBreakOptions read_picking(const Settings& settings) {
  settings.need_rising("low_cut_hz", "high_cut_hz");
  settings.need_rising("min_offset_m", "max_offset_m");
  settings.need_rising("min_velocity_m_s", "max_velocity_m_s");
  return {.band = {settings.number("low_cut_hz"), settings.number("high_cut_hz")},
          .minimum_offset = settings.number("min_offset_m"),
          .maximum_offset = settings.number("max_offset_m"),
          .slowest_velocity = settings.number("min_velocity_m_s"),
          .fastest_velocity = settings.number("max_velocity_m_s"),
          .latest_time = settings.number("max_time_s")};
}

RefractionOptions read_refraction(const Settings& settings) {
  RefractionOptions options;
  options.with_tomography = settings.text("method") != "layered";
  options.layered.max_layers = settings.integer("max_layers").value_or(options.layered.max_layers);
  options.tomography.cell_width = settings.number("cell_width_m").value_or(options.tomography.cell_width);
  options.tomography.smoothing = settings.number("smoothing").value_or(options.tomography.smoothing);
  return options;
}

DispersionOptions read_dispersion(const Settings& settings) {
  settings.need_rising("min_frequency_hz", "max_frequency_hz");
  settings.need_rising("min_velocity_m_s", "max_velocity_m_s");
  settings.need_rising("min_offset_m", "max_offset_m");
  settings.need_rising("start_time_s", "end_time_s");
  settings.need_rising("min_group_velocity_m_s", "max_group_velocity_m_s");
  return {.min_frequency = settings.number("min_frequency_hz"),
          .max_frequency = settings.number("max_frequency_hz"),
          .min_velocity = settings.number("min_velocity_m_s"),
          .max_velocity = settings.number("max_velocity_m_s"),
          .mute = {.min_offset = settings.number("min_offset_m"),
                   .max_offset = settings.number("max_offset_m"),
                   .start_time = settings.number("start_time_s"),
                   .end_time = settings.number("end_time_s"),
                   .min_group_velocity = settings.number("min_group_velocity_m_s"),
                   .max_group_velocity = settings.number("max_group_velocity_m_s")}};
}

InversionOptions read_inversion(const Settings& settings) {
  settings.need_rising("min_vs_m_s", "max_vs_m_s");
  InversionOptions options;
  options.method = InversionMethod::wavefield;
  for (const InversionMethod method : {InversionMethod::joint, InversionMethod::separate}) {
    if (settings.text("method") == name_of(method)) options.method = method;
  }
  options.effort = settings.number("effort").value_or(options.effort);
  options.allow_reversals = settings.flag("allow_reversals").value_or(options.allow_reversals);
  options.min_vs = settings.number("min_vs_m_s");
  options.max_vs = settings.number("max_vs_m_s");
  return options;
}

StiffnessOptions read_stiffness(const Settings& settings) {
  StiffnessOptions options;
  options.poisson_hh = settings.number("poisson_hh").value_or(options.poisson_hh);
  options.poisson_vh = settings.number("poisson_vh");
  options.method =
      *find_drained_method(settings.text("method").value_or(options.poisson_vh ? "known_poisson" : "bound"));
  if (options.method == DrainedMethod::known_poisson) settings.need("poisson_vh");
  if (settings.has("law_factor") || settings.has("law_exponent")) {
    settings.need("law_exponent");
    if (settings.has("law")) throw settings.error("law", "a law of your own is given as well", "Keep one of the two");
    options.law = custom_anisotropy_law(settings.number("law_factor").value_or(1.0), *settings.number("law_exponent"));
  } else if (const auto name = settings.text("law")) {
    options.law = *find_anisotropy_law(*name);
  }
  return options;
}

}  // namespace

void read_method_settings(const Settings& top, Survey& survey) {
  survey.picking = read_picking(top.table("picking"));
  survey.refraction = read_refraction(top.table("refraction"));
  const Settings dispersion = top.table("dispersion");
  survey.dispersion = read_dispersion(dispersion);
  survey.windows = {.length = dispersion.number("window_length_m"), .step = dispersion.number("window_step_m")};
  survey.inversion = read_inversion(top.table("inversion"));
  survey.stiffness = read_stiffness(top.table("stiffness"));
}

}  // namespace stratawave::detail
