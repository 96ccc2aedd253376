#include "stratawave/survey/detail/method_settings.hpp"

namespace stratawave::detail {
namespace {

/// A key `min_...` or `low_...` must be less than its twin.
void need_below_twin(const Settings& settings, std::string_view key) {
  for (const auto& [lower, upper] :
       {std::pair<std::string_view, std::string>("min_", "max_"), {"low_", "high_"}, {"start_", "end_"}}) {
    if (key.starts_with(lower)) settings.need_rising(key, upper + std::string(key.substr(lower.size())));
  }
}

void read_stiffness(const Settings& settings, StiffnessOptions& options) {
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
}

}  // namespace

void read_method_settings(const Settings& top, Survey& survey) {
  visit_plain_settings(survey, [&]<typename Value>(const char* section, const char* key, Value& value) {
    const Settings settings = top.table(section);
    if (!settings.has(key)) return;
    need_below_twin(settings, key);
    if constexpr (std::is_same_v<Value, bool>) {
      value = *settings.flag(key);
    } else if constexpr (std::is_integral_v<Value>) {
      value = *settings.integer(key);
    } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
      value = settings.number(key);
    } else {
      value = *settings.number(key);
    }
  });
  const Settings refraction = top.table("refraction");
  survey.refraction.with_tomography = refraction.text("method") != "layered";
  survey.refraction.tomography.cell_width = refraction.number("cell_width_m").value_or(0.0);
  survey.refraction.tomography.smoothing = refraction.number("smoothing").value_or(0.0);
  survey.inversion.method = InversionMethod::wavefield;
  for (const InversionMethod method : {InversionMethod::joint, InversionMethod::separate}) {
    if (top.table("inversion").text("method") == name_of(method)) survey.inversion.method = method;
  }
  read_stiffness(top.table("stiffness"), survey.stiffness);
}

}  // namespace stratawave::detail
