#include "stratawave/formats/exchange/soil_parameter_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <stdexcept>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

// clang-format off
const std::vector<SettingKey> keys{
    {"", "model", "found from the other keys", "The soil model", 0, 0, "cam-clay hyperbolic"},
    {"", "friction_angle_deg", "required", "Cam-Clay: at the critical state. Hyperbolic: at the peak, under 1 atmosphere", 0, 80},

    {"", "critical_state_ratio", "from the angle", "Cam-Clay: M in compression, in place of the angle", 0.01, 2.9},
    {"", "lambda", "required", "Cam-Clay: slope of the normal compression line, e against ln p'", 1e-4, 10},
    {"", "kappa", "required", "Cam-Clay: slope of the swelling lines", 1e-5, 10},
    {"", "compression_index", "from lambda", "Cam-Clay: Cc, in place of lambda", 1e-4, 23},
    {"", "recompression_index", "from kappa", "Cam-Clay: Cr, in place of kappa", 1e-4, 23},
    {"", "void_ratio", "required", "Cam-Clay: e0, before shearing", 0.01, 30},
    {"", "poisson", "0.3", "Cam-Clay: drained Poisson ratio", -0.99, 0.499},
    {"", "shear_modulus_mpa", "from kappa and the Poisson ratio", "Cam-Clay: a constant G, such as a measured one", 1e-3, 1e5},
    {"", "shear_rule", "initial", "Cam-Clay: G is taken at p'0, at the current p', or at p'c", 0, 0, "initial current randolph"},
    {"", "preconsolidation_kpa", "normally consolidated", "Cam-Clay: p'c", 0.01, 1e7},
    {"", "vertical_preconsolidation_kpa", "unknown", "Cam-Clay: that of an oedometer test, which gives p'c if that is absent", 0.01, 1e7},

    {"", "modulus_number", "required", "Hyperbolic: K in Ei = K pa (sigma3/pa)^n", 0.1, 1e7},
    {"", "modulus_exponent", "required", "Hyperbolic: n", -0.5, 2},
    {"", "failure_ratio", "0.9", "Hyperbolic: Rf", 0.01, 1},
    {"", "friction_drop_deg", "0", "Hyperbolic: fall of the angle for a tenfold confining stress", -20, 50},
    {"", "cohesion_kpa", "0", "Hyperbolic: c'", 0, 1e6},
    {"", "unloading_modulus_number", "no unloading", "Hyperbolic: Kur", 0.1, 1e7},
    {"", "volume_law", "found from the other keys", "Hyperbolic: the law of volume change", 0, 0, "duncan1980 herrmann kulhawy-duncan"},
    {"", "bulk_modulus_number", "required", "duncan1980: Kb in B = Kb pa (sigma3/pa)^m", 0.1, 1e7},
    {"", "bulk_modulus_exponent", "required", "duncan1980: m", -1, 2},
    {"", "bulk_modulus_mpa", "required", "herrmann: B", 1e-3, 1e6},
    {"", "poisson_g", "required", "kulhawy-duncan: G, the first Poisson ratio under 1 atmosphere", 0, 0.6},
    {"", "poisson_f", "0", "kulhawy-duncan: F, its fall for a tenfold confining stress", -0.5, 0.5},
    {"", "poisson_d", "0", "kulhawy-duncan: D, its growth with strain", 0, 200},
    {"", "least_tested_stress_kpa", "unknown", "The lowest confining stress of the fitted tests", 0, 1e7},
    {"", "greatest_tested_stress_kpa", "unknown", "The highest", 0, 1e7},

    {"", "suction_stiffening", "0", "Unsaturated: kPa of Ei and Eur for each kPa of suction", 0, 1e6},
    {"", "state_surface_a", "1", "Unsaturated: Gatmiri's a, with the duncan1980 law", 1e-3, 1e3},
    {"", "state_surface_b", "0", "Unsaturated: Gatmiri's b", 0, 1e3},
    {"", "swelling_pressure_kpa", "no collapse on wetting", "Unsaturated: Gatmiri's sigma_e", 0.01, 1e7},
    {"", "suction_strength", "found from the other keys", "Unsaturated: the strength criterion", 0, 0, "toll jommi wheeler-sivakumar"},
    {"", "toll_ma", "M", "toll: Ma in q = Ma p + Mb s", 0.01, 2.9},
    {"", "toll_mb", "required", "toll: Mb", 0, 10},
    {"", "saturation", "required", "jommi: Sr in q = M (p + Sr s), as a fraction", 0, 1},
    {"intercepts", "suction_kpa", "required", "wheeler-sivakumar: a suction", 1e-3, 1e7},
    {"intercepts", "mu_kpa", "required", "wheeler-sivakumar: mu in q = M p + mu at that suction", 0, 1e7},
};
// clang-format on

struct OtherForm {
  const char* key;
  const char* kept_as;
  double (*convert)(double);
};

constexpr std::array<OtherForm, 3> other_forms{
    {{"compression_index", "lambda", [](double index) { return index / std::numbers::ln10; }},
     {"recompression_index", "kappa", [](double index) { return index / std::numbers::ln10; }},
     {"critical_state_ratio", "friction_angle_deg", friction_angle_of_ratio}}};

double needed(const SoilParameters& parameters, const std::string& key) {
  if (const auto value = parameters.number(key)) return *value;
  throw std::invalid_argument(fmt::format("the parameter `{}` is missing", key));
}

double assumed(const SoilParameters& parameters, const std::string& key, double usual, Diagnostics& diagnostics) {
  if (!parameters.number(key)) diagnostics.assume("parameter", fmt::format("`{}` was taken as {:g}.", key, usual));
  return parameters.number(key).value_or(usual);
}

std::optional<double> scaled(std::optional<double> value, double factor) {
  return value ? std::optional(*value * factor) : std::nullopt;
}

/// The word under the key or, failing that, the one choice whose parameters are there. Empty if there is none.
std::string chosen(const SoilParameters& parameters, const std::string& key,
                   const std::vector<std::pair<std::string, bool>>& present) {
  if (parameters.words.contains(key)) return parameters.words.at(key);
  std::string word;
  for (const auto& [choice, is_present] : present) {
    if (!is_present) continue;
    if (!word.empty()) {
      throw std::invalid_argument(
          fmt::format("there are parameters of both {} and {}, so `{}` must choose", word, choice, key));
    }
    word = choice;
  }
  return word;
}

std::optional<VolumeChange> volume_change_of(const SoilParameters& p) {
  const auto has = [&](const char* key) { return p.numbers.contains(key); };
  const std::string law = chosen(p, "volume_law",
                                 {{"duncan1980", has("bulk_modulus_number") || has("state_surface_b")},
                                  {"herrmann", has("bulk_modulus_mpa")},
                                  {"kulhawy-duncan", has("poisson_g")}});
  if (law.empty()) return std::nullopt;
  VolumeChange volume{volume_law_named(law)};
  if (volume.law == VolumeLaw::herrmann) {
    volume.bulk_modulus = needed(p, "bulk_modulus_mpa") * 1e6;
  } else if (volume.law == VolumeLaw::kulhawy_duncan) {
    volume.poisson_g = needed(p, "poisson_g");
    volume.poisson_f = p.number("poisson_f").value_or(0.0);
    volume.poisson_d = p.number("poisson_d").value_or(0.0);
  } else {
    volume.surface = {needed(p, "bulk_modulus_number"), needed(p, "bulk_modulus_exponent"),
                      p.number("state_surface_a").value_or(1.0), p.number("state_surface_b").value_or(0.0),
                      scaled(p.number("swelling_pressure_kpa"), 1e3)};
  }
  return volume;
}

std::optional<SuctionStrength> suction_strength_of(const SoilParameters& p) {
  const std::string criterion = chosen(p, "suction_strength",
                                       {{"toll", p.number("toll_ma") || p.number("toll_mb")},
                                        {"jommi", p.numbers.contains("saturation")},
                                        {"wheeler-sivakumar", !p.intercepts.empty()}});
  if (criterion.empty()) return std::nullopt;
  if (criterion == "toll") return SuctionStrength{SuctionCriterion::toll, p.number("toll_ma"), needed(p, "toll_mb")};
  if (criterion == "jommi") return SuctionStrength{.saturation = needed(p, "saturation")};
  SuctionStrength strength{SuctionCriterion::wheeler_sivakumar};
  for (const auto& [suction, intercept] : p.intercepts) {
    strength.suctions.push_back(suction * 1e3);
    strength.intercepts.push_back(intercept * 1e3);
  }
  return strength;
}

FrictionalStrength strength_of(const SoilParameters& p) {
  const FrictionalStrength strength{needed(p, "friction_angle_deg"), p.number("friction_drop_deg").value_or(0.0),
                                    p.number("cohesion_kpa").value_or(0.0) * 1e3};
  strength.validate();
  return strength;
}

}  // namespace

std::span<const SettingKey> soil_parameter_keys() { return keys; }

std::optional<double> SoilParameters::number(const std::string& key) const {
  return numbers.contains(key) ? std::optional(numbers.at(key)) : std::nullopt;
}

void SoilParameters::update(const SoilParameters& other) {
  for (const auto& [key, value] : other.numbers) {
    const auto declared = std::ranges::find(keys, key, &SettingKey::name);
    if (declared == keys.end()) throw std::invalid_argument(fmt::format("`{}` is no soil parameter", key));
    if (!(value >= declared->least && value <= declared->most)) {
      throw std::invalid_argument(fmt::format("`{}` cannot be {:g}: it must be from {:g} to {:g}", key, value,
                                              declared->least, declared->most));
    }
    numbers[key] = value;
  }
  for (const auto& [key, kept_as, convert] : other_forms) {
    if (!other.number(key)) continue;
    if (other.number(kept_as)) throw std::invalid_argument(fmt::format("both `{}` and `{}` are given", key, kept_as));
    numbers[kept_as] = convert(*other.number(key));
    numbers.erase(key);
  }
  for (const auto& [key, word] : other.words) words[key] = word;
  if (!other.intercepts.empty()) intercepts = other.intercepts;
}

SoilParameters read_soil_parameters(const std::filesystem::path& file) {
  const Settings settings =
      Settings::parse(decode_text(read_file(file, input_limits::text_bytes), file.string()), file.string(), keys);
  SoilParameters written;
  for (const SettingKey& key : keys) {
    if (!key.section.empty() || !settings.has(key.name)) continue;
    if (key.choices.empty()) {
      written.numbers[std::string(key.name)] = *settings.number(key.name);
    } else {
      written.words[std::string(key.name)] = *settings.text(key.name);
    }
  }
  for (const Settings& point : settings.tables("intercepts")) {
    point.need("suction_kpa");
    point.need("mu_kpa");
    if (!written.intercepts.emplace(*point.number("suction_kpa"), *point.number("mu_kpa")).second) {
      throw point.error("suction_kpa", "this suction occurs twice", "List each once");
    }
  }
  settings.need_rising("kappa", "lambda");
  settings.need_rising("recompression_index", "compression_index");
  try {
    require(!written.numbers.empty() || !written.intercepts.empty(), "the file holds no parameter");
    SoilParameters parameters;
    parameters.update(written);
    return parameters;
  } catch (const std::invalid_argument& fault) {
    throw settings.error("", fault.what(), "List each parameter once, as in `lambda = 0.25`");
  }
}

std::string format_soil_parameters(const SoilParameters& parameters, const std::vector<std::string>& heading,
                                   const std::map<std::string, std::string>& remarks) {
  std::string text;
  for (std::string line : heading) {
    std::ranges::replace_if(line, [](unsigned char letter) { return letter < ' '; }, ' ');
    text += fmt::format("# {}\n", line);
  }
  for (const SettingKey& declared : keys) {
    const std::string key(declared.name);
    if (parameters.words.contains(key)) text += fmt::format("{} = \"{}\"\n", key, parameters.words.at(key));
    if (!parameters.numbers.contains(key)) continue;
    const std::string line = fmt::format("{} = {}", key, format_number(parameters.numbers.at(key), 5));
    text += remarks.contains(key) ? fmt::format("{:<40}# {}\n", line + " ", remarks.at(key)) : line + "\n";
  }
  for (const auto& [suction, intercept] : parameters.intercepts) {
    text += fmt::format("\n[[intercepts]]\nsuction_kpa = {}\nmu_kpa = {}\n", format_number(suction),
                        format_number(intercept));
  }
  return text;
}

VolumeLaw volume_law_named(const std::string& name) {
  if (name == "herrmann") return VolumeLaw::herrmann;
  if (name == "kulhawy-duncan") return VolumeLaw::kulhawy_duncan;
  require(name == "duncan1980", "the volume law must be duncan1980, herrmann or kulhawy-duncan");
  return VolumeLaw::duncan1980;
}

CamClay cam_clay_of(const SoilParameters& parameters, Diagnostics& diagnostics) {
  CamClay clay{.lambda = needed(parameters, "lambda"),
               .kappa = needed(parameters, "kappa"),
               .friction_angle_deg = needed(parameters, "friction_angle_deg"),
               .shear_modulus = scaled(parameters.number("shear_modulus_mpa"), 1e6)};
  if (!clay.shear_modulus) clay.poisson = assumed(parameters, "poisson", clay.poisson, diagnostics);
  const std::string rule = chosen(parameters, "shear_rule", {});
  if (rule == "current") clay.shear_rule = ShearModulusRule::current;
  if (rule == "randolph") clay.shear_rule = ShearModulusRule::randolph;
  clay.validate();
  return clay;
}

DuncanChang duncan_chang_of(const SoilParameters& parameters, Diagnostics& diagnostics) {
  DuncanChang soil{.modulus_number = needed(parameters, "modulus_number"),
                   .modulus_exponent = needed(parameters, "modulus_exponent"),
                   .failure_ratio = assumed(parameters, "failure_ratio", Hyperbola().failure_ratio, diagnostics),
                   .strength = strength_of(parameters),
                   .unloading_modulus_number = parameters.number("unloading_modulus_number"),
                   .volume = volume_change_of(parameters),
                   .suction_stiffening = parameters.number("suction_stiffening").value_or(0.0),
                   .suction_strength = suction_strength_of(parameters)};
  soil.validate();
  return soil;
}

SoilDescription description_of(const SoilParameters& parameters) {
  SoilDescription soil{.vertical_preconsolidation = scaled(parameters.number("vertical_preconsolidation_kpa"), 1e3),
                       .mean_preconsolidation = scaled(parameters.number("preconsolidation_kpa"), 1e3),
                       .failure_ratio = parameters.number("failure_ratio"),
                       .least_tested_stress = scaled(parameters.number("least_tested_stress_kpa"), 1e3),
                       .greatest_tested_stress = scaled(parameters.number("greatest_tested_stress_kpa"), 1e3)};
  if (!parameters.number("friction_angle_deg") && !parameters.number("cohesion_kpa")) return soil;
  soil.strength = strength_of(parameters);
  Diagnostics unused;
  if (parameters.number("modulus_number")) soil.laboratory_curve = duncan_chang_of(parameters, unused);
  if (parameters.number("lambda") && parameters.number("kappa")) {
    const CamClay clay = cam_clay_of(parameters, unused);
    soil.swelling_share = clay.kappa / clay.lambda;
  }
  return soil;
}

}  // namespace stratawave
