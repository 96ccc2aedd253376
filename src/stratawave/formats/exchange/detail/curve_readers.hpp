#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stratawave/formats/detail/error_maker.hpp"
#include "stratawave/formats/exchange/curve_file.hpp"

namespace stratawave::detail {

/// Collects the points of a curve file of any format.
class CurvePoints {
 public:
  DispersionCurveFile content;

  /// Checks a pick and adds it. One of weight 0 is only counted.
  void add(DispersionPick pick, double weight, const ErrorMaker& error);
  /// The same for Geopsy's terms: the slowness, and its uncertainty in the form of either version.
  void add_slowness(DispersionPick pick, double slowness, double uncertainty, double weight, const ErrorMaker& error);
  /// Widens the errors of picks with less than the usual weight, and says what was left out.
  [[nodiscard]] DispersionCurveFile finish() &&;

 private:
  std::vector<double> weights_;
  std::size_t left_out_ = 0;
};

/// Whether the bytes are gzipped, as Dinver's targets are, or are the XML inside one.
[[nodiscard]] bool is_dinver_target(std::string_view bytes);
void read_dinver_target(std::string_view bytes, const std::string& name, Wave wave, CurvePoints& points);

/// The JSON of swprocess's peaks. Those of several sources or windows at one frequency become their median.
void read_swprocess_peaks(std::string text, const std::string& name, Wave wave, CurvePoints& points);

}  // namespace stratawave::detail
