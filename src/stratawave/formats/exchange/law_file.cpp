#include "stratawave/formats/exchange/law_file.hpp"

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"

namespace stratawave {

std::string format_law_file(const PowerLawFit& fit) {
  CsvWriter csv({"law_factor", "law_exponent", "scatter", "tests", "least_shear_ratio", "most_shear_ratio"});
  csv.number(fit.law.factor, 5).number(fit.law.exponent, 5).number(fit.law.scatter, 3);
  csv.integer(static_cast<long long>(fit.quality.tests)).number(fit.least_x, 3).number(fit.most_x, 3).end_row();
  return csv.str();
}

AnisotropyLaw read_law_file(const std::filesystem::path& file) {
  const Table table = read_table(file, {.required = {"law_exponent"}, .optional = {"law_factor", "scatter"}});
  const std::string cure = "Write the file again with `stratawave fit anisotropy -o`";
  if (table.row_count() != 1) throw InputError(table.file(), "", "a law file must have exactly one row", cure);
  try {
    AnisotropyLaw law =
        custom_anisotropy_law(table.optional_number(0, "law_factor").value_or(1.0), table.number(0, "law_exponent"));
    double& scatter = law.modulus_ratio.scatter;
    scatter = table.optional_number(0, "scatter").value_or(scatter);
    require(scatter >= 0.0 && scatter <= 1.0, "the scatter of a law must be from 0 to 1");
    return law;
  } catch (const std::invalid_argument& fault) {
    throw table.error_at(0, "", fault.what(), cure);
  }
}

}  // namespace stratawave
