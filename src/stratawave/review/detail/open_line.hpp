#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <span>

#include "stratawave/results/archives/dispersion_archive.hpp"
#include "stratawave/results/layout.hpp"
#include "stratawave/results/line_folder.hpp"

namespace stratawave::detail {

/// The line on show: its records, killed traces included, and what the pickers made of them. For any thread.
class OpenLine {
 public:
  OpenLine(std::shared_ptr<const Survey> survey, const SurveyLine& line, const std::filesystem::path& output);

  const LineFolder folder;
  const LineData data;
  const LineLayout layout;

  /// The curves as they were picked or imported, before any edit.
  [[nodiscard]] std::vector<DispersionPick> automatic_curves(const std::vector<StationImages>& images) const;

  /// Notes what the picker gave on a trace before its first edit, which spares running the picker to take it back.
  void remember_automatic(const FirstBreak& trace, std::span<const FirstBreak> table);
  /// What the picker, or the imported file, has on these traces.
  [[nodiscard]] std::vector<FirstBreak> automatic_picks(std::span<const FirstBreak> traces);

 private:
  void forget_if_picked_again();
  void pick_again(Component component);

  std::shared_ptr<const Survey> survey_;
  std::mutex mutex_;
  std::string picking_fingerprint_;
  std::vector<FirstBreak> automatic_;  ///< With NaN for the time of a trace that has no pick.
};

}  // namespace stratawave::detail
