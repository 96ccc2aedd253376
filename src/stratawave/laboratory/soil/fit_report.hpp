#pragma once

#include <span>

#include "stratawave/laboratory/soil/report.hpp"
#include "stratawave/soil/fits/cam_clay_fit.hpp"
#include "stratawave/soil/fits/hyperbolic_fit.hpp"
#include "stratawave/soil/fits/oedometer.hpp"

namespace stratawave {

// Each report has the table `parameter,value,standard_error,p05,p95`, a figure of data and model, and the files
// parameters.toml and curves.csv.

[[nodiscard]] SoilReport report_soil_fit(const HyperbolicFit& fit, std::span<const TriaxialRecord> records);
[[nodiscard]] SoilReport report_soil_fit(const CamClayFit& fit, std::span<const TriaxialRecord> records);
[[nodiscard]] SoilReport report_soil_fit(const OedometerFit& fit, std::span<const OedometerRecord> records);

}  // namespace stratawave
