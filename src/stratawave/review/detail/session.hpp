#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>

#include "stratawave/pipeline/run.hpp"
#include "stratawave/results/tables/table_store.hpp"
#include "stratawave/review/detail/open_line.hpp"
#include "stratawave/review/review.hpp"

namespace stratawave::detail {

struct RunStatus {
  bool running = false;  ///< Or about to.
  int finished = 0;      ///< Counts the reruns, so that the page knows when to load again.
  std::vector<std::string> steps;
  std::vector<std::string> errors;
};

/// What the requests of one review share: the survey, the line on show, the edits and the reruns. For any thread.
class ReviewSession {
 public:
  /// Runs the stages up to the curves.
  ReviewSession(const Survey& survey, ReviewOptions options);

  TableStore tables;

  [[nodiscard]] std::string site_name();
  [[nodiscard]] std::vector<std::string> line_names();
  /// Only one line is kept in memory. A name that is not under review is a std::invalid_argument.
  [[nodiscard]] std::shared_ptr<OpenLine> open(const std::string& line);

  void ask_for_rerun(const std::string& line);
  [[nodiscard]] RunStatus status();
  /// Does the reruns that are asked for, until stop().
  void serve();
  /// Whether a rerun is under way.
  bool stop();

 private:
  [[nodiscard]] std::shared_ptr<const Survey> survey();
  void require_line(const std::string& line);
  [[nodiscard]] std::vector<LineOutcome> run(const std::vector<std::string>& lines, std::optional<Stage> last);
  void rerun(const std::string& line);
  void note_error(const std::string& message);

  const ReviewOptions options_;
  std::mutex opening_;
  std::shared_ptr<OpenLine> open_;

  std::mutex mutex_;  ///< Guards the rest.
  std::condition_variable asked_;
  std::shared_ptr<const Survey> survey_;
  std::deque<std::string> reruns_;
  RunStatus status_;
  bool stopped_ = false;
};

}  // namespace stratawave::detail
