#include "stiffness_arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/exchange/law_file.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::cli {
namespace {

AnisotropyLaw law_named(const std::string& name) {
  if (const auto law = find_anisotropy_law(lower_case(name))) return *law;
  if (std::error_code ignored; std::filesystem::exists(name, ignored)) return read_law_file(name);
  throw InputError("", "--law", in_quotes(name) + " is neither a law nor a file",
                   fmt::format("Give {}, or a file from `fit anisotropy -o`", fmt::join(anisotropy_law_names(), ", ")));
}

}  // namespace

void StiffnessArguments::declare(const Command& command) {
  command
      .choice("--method", method_, {"bound", "calibrated", "known_poisson"},
              "Drained moduli of saturated soil (default: bound, or known_poisson with --poisson-vh)")
      .option("--law", law_,
              fmt::format("E'h/E'v from Ghh/Gvh: {}, or a file from `fit anisotropy -o` (default: pegah2025)",
                          fmt::join(anisotropy_law_names(), ", ")))
      .option("--law-factor", law_factor_, "a of your own law, a (Ghh/Gvh)^n")
      .option("--law-exponent", law_exponent_, "n of your own law")
      .option("--poisson-hh", given_.poisson_hh, "Drained ratio of the calibrated estimate (default: 0.18)")
      .option("--poisson-vh", given_.poisson_vh, "Drained ratio, if you know it");
}

StiffnessOptions StiffnessArguments::options() const {
  StiffnessOptions options = given_;
  options.method =
      find_drained_method(method_).value_or(options.poisson_vh ? DrainedMethod::known_poisson : DrainedMethod::bound);
  try {
    if (law_factor_ || law_exponent_) {
      require(law_exponent_ && law_.empty(), "a law of your own needs --law-exponent, and no --law");
      options.law = custom_anisotropy_law(law_factor_.value_or(1.0), *law_exponent_);
    } else if (!law_.empty()) {
      options.law = law_named(law_);
    }
    options.validate();
  } catch (const std::invalid_argument& fault) {
    throw InputError("", "", fault.what(), "See the command's --help");
  }
  return options;
}

}  // namespace stratawave::cli
