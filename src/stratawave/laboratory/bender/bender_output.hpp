#pragma once

#include "stratawave/laboratory/bender/bender_test.hpp"
#include "stratawave/plot/figure.hpp"

namespace stratawave {

/// CSV with a row for each record and method. A record that has no reading keeps its rows, empty but for the flags.
[[nodiscard]] std::string bender_reading_table(const BenderTest& test);

/// The pulse, the received wave with its points A to D, and each method's reading. The result must have its record.
[[nodiscard]] Figure bender_record_figure(const BenderResult& result);

/// The records one above another with their picks, beside the velocities by each method.
[[nodiscard]] Figure bender_series_figure(const BenderTest& test, const BenderSeries& series);

/// G0 against stress, or the velocity where the density is unknown. Nothing if no reading has a stress.
[[nodiscard]] std::optional<Figure> bender_stiffness_figure(const BenderTest& test);

/// Writes bender.csv, bender_stages.csv and figures/ in the formats asked for ("svg", "png", "pdf"). Manual rows of an
/// earlier bender.csv stay in it, with any columns that the person added.
void write_bender_results(const BenderTest& test, const std::filesystem::path& folder,
                          const std::vector<std::string>& figure_formats);

}  // namespace stratawave
