#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "stratawave/survey/survey.hpp"

namespace stratawave {

struct ReviewOptions {
  std::filesystem::path output;
  std::vector<std::string> lines;  ///< Names; all lines if empty.
  int port = 0;                    ///< Any free one if 0.
  /// Told of each step of a run, and of each line that fails, on the thread that runs it.
  std::function<void(const std::string&)> progress;
};

/// The page for checking and editing picks, served on 127.0.0.1 to whoever knows its address (see docs/review.md).
class Review {
 public:
  /// Brings the first breaks and the curves up to date, and starts to answer. A port that is taken, or a survey of
  /// which no line gives picks, is an InputError.
  Review(const Survey& survey, const ReviewOptions& options);
  ~Review();
  Review(const Review&) = delete;
  Review& operator=(const Review&) = delete;

  /// The address of the page, with its secret token.
  [[nodiscard]] std::string url() const;

  /// Does the reruns that the page asks for, on the calling thread, until stop(). Throws if an edit remains unsaved.
  void serve();

  /// What stop() leaves serve() to wait for.
  struct Unfinished {
    bool rerun = false;  ///< It is cut short at the end of its present stage.
    bool edits = false;  ///< They are saved as soon as no run holds their line.
  };
  /// Takes no more requests and makes serve() return. For any thread.
  Unfinished stop();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace stratawave
