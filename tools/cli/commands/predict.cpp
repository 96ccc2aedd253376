#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/stiffness/fits/stress_anisotropy.hpp"
#include "stratawave/stiffness/small_strain.hpp"

namespace stratawave::cli {
namespace {

struct PredictArguments {
  std::vector<double> values;  ///< Stresses in kPa, or ratios: a row for each.
  double void_ratio = 0.0;
  double fines = 0.0;
  double coefficient_mpa = 0.0;
  HardinLaw hardin;
  std::optional<double> sand_to_gravel;
  SeedIdrissSoil sand;
  double overconsolidation = 1.0;
  double plasticity = 0.0;
};

using RowWriter = std::function<Diagnostics(CsvWriter&, double)>;

void print_rows_on_run(const Command& command, const std::shared_ptr<PredictArguments>& arguments,
                       std::vector<std::string> columns, const RowWriter& write) {
  columns.emplace_back("flags");
  command.on_run([=] {
    CsvWriter csv(columns);
    Diagnostics all;
    try {
      for (const double value : arguments->values) {
        const Diagnostics own = write(csv.number(value), value);
        csv.text(own.has("outside_range") ? "outside_range" : "").end_row();
        all.append(own);
      }
    } catch (const std::invalid_argument& fault) {
      throw InputError("", "", fault.what(), "See the command's --help");
    }
    print_result(csv.str());
    print_diagnostics(all);
    return exit_done;
  });
}

void predict_modulus(const Command& command, const std::shared_ptr<PredictArguments>& arguments,
                     SmallStrainEstimate (*relation)(const PredictArguments&, double stress)) {
  command.required("--stress-kpa", arguments->values, "Mean effective stress; several with commas");
  print_rows_on_run(
      command, arguments, {"stress_kpa", "g0_mpa", "g0_low_mpa", "g0_high_mpa"}, [=](CsvWriter& csv, double stress) {
        const SmallStrainEstimate estimate = relation(*arguments, 1e3 * stress);
        for (const std::optional<double> modulus : {std::optional(estimate.modulus), estimate.low, estimate.high})
          csv.number(modulus ? std::optional(*modulus / 1e6) : std::nullopt, 5);
        return estimate.diagnostics;
      });
}

void add_modulus_relations(const Command& predict, const std::shared_ptr<PredictArguments>& arguments) {
  PredictArguments& to = *arguments;
  predict_modulus(
      predict.subcommand("hardin", "G0 = A exp(-b FC) F(e) (p'/100 kPa)^n")
          .required("--coefficient-mpa", to.coefficient_mpa, "A")
          .option("--exponent", to.hardin.exponent, "n (default: 0.5)")
          .required("--void-ratio", to.void_ratio, "e")
          .option("--grain-constant", to.hardin.grain_constant, "2.17 (default), or 2.97 for angular grains")
          .option("--fines-decay", to.hardin.fines_decay, "b (default: 0)")
          .option("--fines-percent", to.fines, "FC (default: 0)"),
      arguments, [](const PredictArguments& given, double stress) {
        HardinLaw law = given.hardin;
        law.coefficient = 1e6 * given.coefficient_mpa;
        return hardin_modulus(law, given.void_ratio, stress, given.fines);
      });
  predict_modulus(
      predict.subcommand("gravel", "G0 of sandy gravel with silt (Rahmani and Naeini 2019)")
          .required("--void-ratio", to.void_ratio, "e")
          .required("--fines-percent", to.fines, "Silt content, 0 to 45")
          .option("--sand-gravel-ratio", to.sand_to_gravel, "0.25, 0.43 and 0.67 have their own coefficients"),
      arguments, [](const PredictArguments& given, double stress) {
        return silty_gravel_modulus(given.void_ratio, stress, given.fines, given.sand_to_gravel);
      });
  predict_modulus(predict.subcommand("seed-idriss", "G0 of sand or gravel (Seed and Idriss 1970)")
                      .option("--void-ratio", to.sand.void_ratio, "0.4 to 0.9")
                      .option("--relative-density-percent", to.sand.relative_density_percent, "Or this, 30 to 90")
                      .option("--k2", to.sand.k2, "Or K2 itself")
                      .flag("--gravel", to.sand.gravel, "1.35 to 2.5 times the value for sand"),
                  arguments,
                  [](const PredictArguments& given, double stress) { return seed_idriss_modulus(given.sand, stress); });
  predict_modulus(predict.subcommand("jamiolkowski", "G0 of clay (Jamiolkowski and others)")
                      .required("--void-ratio", to.void_ratio, "e")
                      .required("--plasticity-index", to.plasticity, "In percent")
                      .option("--ocr", to.overconsolidation, "p'c/p' (default: 1)"),
                  arguments, [](const PredictArguments& given, double stress) {
                    return jamiolkowski_modulus(given.void_ratio, stress, given.overconsolidation, given.plasticity);
                  });
}

void add_ratio(CsvWriter& csv, const Estimate& ratio) {
  csv.number(ratio.value, 4).number(ratio.interval->p05, 3).number(ratio.interval->p95, 3);
}

void add_anisotropy_relations(const Command& predict, const std::shared_ptr<PredictArguments>& arguments) {
  print_rows_on_run(predict.subcommand("anisotropy", "Ghh/Gvh and E'h/E'v of sand from the stress ratio (Pegah 2023)")
                        .required("--stress-ratio", arguments->values,
                                  "Horizontal over vertical effective stress; several with commas"),
                    arguments,
                    {"stress_ratio", "shear_ratio", "shear_ratio_p05", "shear_ratio_p95", "modulus_ratio",
                     "modulus_ratio_p05", "modulus_ratio_p95"},
                    [](CsvWriter& csv, double stress_ratio) {
                      const StressInducedAnisotropy result = anisotropy_from_stress_ratio(stress_ratio);
                      add_ratio(csv, result.shear_ratio);
                      add_ratio(csv, result.modulus_ratio);
                      return result.diagnostics;
                    });
  print_rows_on_run(
      predict.subcommand("stress-ratio", "A rough K0 of sand from its anisotropy")
          .required("--shear-ratio", arguments->values, "Ghh/Gvh, which is (V_SH/V_SV)^2; several with commas"),
      arguments, {"shear_ratio", "stress_ratio", "stress_ratio_p05", "stress_ratio_p95"},
      [](CsvWriter& csv, double shear_ratio) {
        const StressRatioEstimate result = stress_ratio_from_anisotropy(shear_ratio);
        add_ratio(csv, result.stress_ratio);
        return result.diagnostics;
      });
}

}  // namespace

void add_predict_commands(const Command& program) {
  const Command predict = program.subcommand("predict", "Evaluate an empirical relation, as CSV");
  const auto arguments = std::make_shared<PredictArguments>();
  add_modulus_relations(predict, arguments);
  add_anisotropy_relations(predict, arguments);
}

}  // namespace stratawave::cli
