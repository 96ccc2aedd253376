
#include "stratawave/formats/json.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/laboratory/bender/calibration_tables.hpp"

namespace stratawave {
namespace {

void put_quality(Json& row, const FitQuality& quality) {
  row["tests"] = quality.tests;
  row["scatter"] = json_number(quality.scatter, 3);
  row["r_squared"] = json_number(quality.r_squared, 4);
  row["least_error_percent"] = json_number(100.0 * quality.least_error, 3);
  row["most_error_percent"] = json_number(100.0 * quality.most_error, 3);
}

/// `result` holds the rows under "fits"; CSV shows those alone.
std::string formatted(Json result, const Diagnostics& diagnostics, bool json) {
  put_diagnostics(result, diagnostics);
  if (json) return format_json(result);
  std::vector<std::string> columns;
  for (const auto& item : result["fits"].front().items()) columns.push_back(item.key());
  CsvWriter csv(columns);
  for (const Json& row : result["fits"]) {
    for (const Json& cell : row) {
      if (cell.is_number()) {
        csv.number(cell.get<double>());
      } else {
        csv.text(cell.is_string() ? cell.get<std::string>() : "");
      }
    }
    csv.end_row();
  }
  return csv.str();
}

}  // namespace

std::string format_calibration(const HardinCalibration& calibration, bool json) {
  Json result{{"model", "hardin"}, {"fits", Json::array()}};
  for (const auto& [name, fit] : calibration.groups) {
    Json row{{"group", name},
             {"coefficient_mpa", json_number(fit.law.coefficient / 1e6, 5)},
             {"coefficient_error_mpa", json_number(fit.coefficient_error / 1e6, 2)},
             {"exponent", json_number(fit.law.exponent, 4)},
             {"exponent_error", json_number(fit.exponent_error, 2)},
             {"fines_decay", json_number(fit.law.fines_decay, 4)},
             {"fines_decay_error", json_number(fit.fines_decay_error, 2)},
             {"grain_constant", fit.law.grain_constant}};
    put_quality(row, fit.quality);
    result["fits"].push_back(row);
  }
  return formatted(result, calibration.diagnostics, json);
}

std::string format_calibration(const AnisotropyCalibration& calibration, bool json) {
  Json result{{"model", "anisotropy"}};
  if (calibration.law) {
    result["law_factor"] = json_number(calibration.law->law.factor, 5);
    result["law_exponent"] = json_number(calibration.law->law.exponent, 5);
  }
  for (const auto& [y, x, basis, fit] : calibration.fits) {
    Json row{{"y", y},
             {"x", x},
             {"basis", basis},
             {"factor", json_number(fit.law.factor, 5)},
             {"factor_error", json_number(fit.factor_error, 2)},
             {"exponent", json_number(fit.law.exponent, 5)},
             {"exponent_error", json_number(fit.exponent_error, 2)},
             {"least_x", json_number(fit.least_x, 3)},
             {"most_x", json_number(fit.most_x, 3)}};
    put_quality(row, fit.quality);
    result["fits"].push_back(row);
  }
  return formatted(result, calibration.diagnostics, json);
}

}  // namespace stratawave
