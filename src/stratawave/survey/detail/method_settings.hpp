#pragma once

#include "stratawave/formats/settings.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave::detail {

/// As read_survey, for the decoded text that the file has or would have.
[[nodiscard]] Survey parse_survey(std::string_view text, const std::filesystem::path& file);

/// Fills the options of each method from its section of the survey file.
void read_method_settings(const Settings& top, Survey& survey);

/// Calls `visit(section, key, value)` for each option that is simply the value of a key, to read it or to record it.
/// The structured bindings stop the build here when an option is added.
void visit_plain_settings(auto& survey, const auto& visit) {
  auto& [band, near, far, slowest, fastest, latest] = survey.picking;
  auto& [low_cut, high_cut] = band;
  visit("picking", "low_cut_hz", low_cut);
  visit("picking", "high_cut_hz", high_cut);
  visit("picking", "min_offset_m", near);
  visit("picking", "max_offset_m", far);
  visit("picking", "min_velocity_m_s", slowest);
  visit("picking", "max_velocity_m_s", fastest);
  visit("picking", "max_time_s", latest);

  auto& [min_frequency, max_frequency, min_velocity, max_velocity, mute] = survey.dispersion;
  auto& [min_offset, max_offset, start_time, end_time, min_group_velocity, max_group_velocity] = mute;
  auto& [length, step] = survey.windows;
  visit("dispersion", "min_frequency_hz", min_frequency);
  visit("dispersion", "max_frequency_hz", max_frequency);
  visit("dispersion", "min_velocity_m_s", min_velocity);
  visit("dispersion", "max_velocity_m_s", max_velocity);
  visit("dispersion", "min_offset_m", min_offset);
  visit("dispersion", "max_offset_m", max_offset);
  visit("dispersion", "start_time_s", start_time);
  visit("dispersion", "end_time_s", end_time);
  visit("dispersion", "min_group_velocity_m_s", min_group_velocity);
  visit("dispersion", "max_group_velocity_m_s", max_group_velocity);
  visit("dispersion", "window_length_m", length);
  visit("dispersion", "window_step_m", step);

  auto& [method, seed, allow_reversals, min_vs, max_vs, effort] = survey.inversion;
  visit("inversion", "allow_reversals", allow_reversals);
  visit("inversion", "min_vs_m_s", min_vs);
  visit("inversion", "max_vs_m_s", max_vs);
  visit("inversion", "effort", effort);
  visit("refraction", "max_layers", survey.refraction.layered.max_layers);
  visit("stiffness", "poisson_hh", survey.stiffness.poisson_hh);
  visit("stiffness", "poisson_vh", survey.stiffness.poisson_vh);
}

}  // namespace stratawave::detail
