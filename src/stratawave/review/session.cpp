#include "stratawave/review/detail/session.hpp"

#include <algorithm>

#include "stratawave/core/error.hpp"
#include "stratawave/results/file_names.hpp"

namespace stratawave::detail {
namespace {

/// No std::exception, so that it passes through the run, which takes those for the failure of one line.
struct CutShort {};

}  // namespace

ReviewSession::ReviewSession(const Survey& survey, ReviewOptions options)
    : options_(std::move(options)), survey_(std::make_shared<Survey>(survey)) {
  const std::vector<LineOutcome> outcomes = run(options_.lines, Stage::dispersion);
  // A line whose refraction fails still has picks, and may be in most need of review.
  const bool any_picks = std::ranges::any_of(outcomes, [](const LineOutcome& outcome) {
    return outcome.error.empty() || std::filesystem::exists(outcome.folder / result_files::picks);
  });
  if (!any_picks && !outcomes.empty()) {
    std::string message = outcomes.front().error;
    if (!outcomes.front().bad_input) throw std::runtime_error(message);
    if (message.ends_with('.')) message.pop_back();
    throw InputError("", "", message, "Until then there is nothing to review");
  }
  for (const LineOutcome& outcome : outcomes) note_error(outcome.error);
}

std::shared_ptr<const Survey> ReviewSession::survey() {
  const std::scoped_lock guard(mutex_);
  return survey_;
}

std::string ReviewSession::site_name() { return survey()->name; }

std::vector<std::string> ReviewSession::line_names() {
  const std::shared_ptr<const Survey> whole = survey();
  std::vector<std::string> names;
  for (const SurveyLine* line : find_lines(*whole, options_.lines)) names.push_back(line->name);
  return names;
}

void ReviewSession::require_line(const std::string& line) {
  require(std::ranges::count(line_names(), line) > 0, "There is no such line under review.");
}

std::shared_ptr<OpenLine> ReviewSession::open(const std::string& line) {
  require_line(line);
  const std::scoped_lock guard(opening_);
  if (!open_ || open_->layout.line != line) {
    open_.reset();
    const std::shared_ptr<const Survey> whole = survey();
    open_ = std::make_shared<OpenLine>(whole, *find_lines(*whole, {line}).front(), options_.output);
  }
  return open_;
}

void ReviewSession::ask_for_rerun(const std::string& line) {
  require_line(line);
  const std::scoped_lock guard(mutex_);
  if (std::ranges::count(reruns_, line) == 0) reruns_.push_back(line);
  if (!status_.running) status_ = {.running = true, .finished = status_.finished};
  asked_.notify_all();
}

RunStatus ReviewSession::status() {
  const std::scoped_lock guard(mutex_);
  return status_;
}

void ReviewSession::serve() {
  std::unique_lock guard(mutex_);
  while (true) {
    asked_.wait(guard, [&] { return stopped_ || !reruns_.empty(); });
    if (stopped_) return;
    const std::string line = reruns_.front();
    reruns_.pop_front();
    guard.unlock();
    try {
      rerun(line);
    } catch (const std::exception& error) {
      note_error(error.what());
    } catch (const CutShort&) {
      return;
    }
    guard.lock();
    ++status_.finished;
    status_.running = !reruns_.empty();
  }
}

bool ReviewSession::stop() {
  const std::scoped_lock guard(mutex_);
  stopped_ = true;
  asked_.notify_all();
  return status_.running;
}

std::vector<LineOutcome> ReviewSession::run(const std::vector<std::string>& lines, std::optional<Stage> last) {
  const auto tell = [this](const std::string& step) {
    if (options_.progress) options_.progress(step);
    const std::scoped_lock guard(mutex_);
    if (stopped_) throw CutShort();
    status_.steps.push_back(step);
  };
  return run_survey(*survey(), {.output = options_.output, .lines = lines, .progress = tell, .last = last});
}

void ReviewSession::rerun(const std::string& line) {
  tables.finish();
  // The survey file may have been changed meanwhile, and the records with it.
  auto fresh = std::make_shared<Survey>(read_survey(survey()->file));
  fresh->inversion.seed = survey()->inversion.seed;
  static_cast<void>(find_lines(*fresh, options_.lines));
  {
    const std::scoped_lock guard(opening_, mutex_);
    survey_ = std::move(fresh);
    open_.reset();
  }
  for (const LineOutcome& outcome : run({line}, std::nullopt)) note_error(outcome.error);
}

void ReviewSession::note_error(const std::string& message) {
  if (message.empty()) return;
  if (options_.progress) options_.progress("error: " + message);
  const std::scoped_lock guard(mutex_);
  status_.errors.push_back(message);
}

}  // namespace stratawave::detail
