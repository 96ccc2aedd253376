#include "stratawave/review/review.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "commands.hpp"
#include "console.hpp"
#include "survey_arguments.hpp"

namespace stratawave::cli {
namespace {

struct ReviewArguments {
  SurveyArguments survey;
  std::string output;
  int port = 0;
  bool no_browser = false;
};

std::atomic<bool> interrupted = false;

/// A second signal of the same kind ends the program as usual.
void catch_signals() {
  struct sigaction action{};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

bool has_display() {
  const auto is_set = [](const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != '\0';
  };
  return is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
}

/// The browser gets a process group of its own, so that Ctrl-C does not close it, and none of our streams.
void open_browser(std::string url) {
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&streams, stream, "/dev/null", O_RDWR, 0);
  std::string program = "xdg-open";
  const std::array<char*, 3> words{program.data(), url.data(), nullptr};
  if (posix_spawnp(nullptr, words[0], &streams, &attributes, words.data(), environ) != 0)
    print_progress("No browser could be started; open the address yourself.");
  posix_spawn_file_actions_destroy(&streams);
  posix_spawnattr_destroy(&attributes);
}

void stop_on_signal(Review& review, const std::stop_token& done) {
  while (!interrupted) {
    if (done.stop_requested()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  const Review::Unfinished unfinished = review.stop();
  if (unfinished.edits) {
    print_diagnostics({.warnings = {{"",
                                     "Waiting for the run's present stage, to save the edits made during it. "
                                     "Ctrl-C again would lose them."}}});
  } else if (unfinished.rerun) {
    // A stage may take minutes, and its files are written whole or not at all.
    print_progress("The rerun was cut short; the next one goes on from there. All edits are saved.");
    std::_Exit(exit_done);
  }
}

int serve(const Survey& survey, const ReviewArguments& arguments) {
  Review review(survey, {arguments.output, arguments.survey.lines, arguments.port, print_progress});
  catch_signals();
  print_result(review.url() + "\n");
  print_progress("The page is at that address until you press Ctrl-C. Edits are saved as you make them.");
  if (!arguments.no_browser && has_display()) open_browser(review.url());
  const std::jthread watcher([&review](const std::stop_token& done) { stop_on_signal(review, done); });
  review.serve();
  return exit_done;
}

}  // namespace

void add_review_command(const Command& program) {
  const auto arguments = std::make_shared<ReviewArguments>();
  const Command command = program.subcommand("review", "Check and edit first breaks and curves in a browser");
  arguments->survey.declare(command);
  command.required("-o,--output", arguments->output, "The folder of results")
      .option("--port", arguments->port, "The port on 127.0.0.1 (default: any free one)")
      .flag("--no-browser", arguments->no_browser, "Only print the page's address")
      .on_run([arguments] {
        return arguments->survey.with_survey([&](const Survey& survey) { return serve(survey, *arguments); });
      });
}

}  // namespace stratawave::cli
