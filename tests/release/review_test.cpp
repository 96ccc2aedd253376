#include <fcntl.h>
#include <httplib.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "release/stored_field.hpp"

namespace stratawave::testing {
namespace {

/// `stratawave review` as a process of its own, and a client that notes which routes answered with what.
class Reviewer {
 public:
  Reviewer(const std::string& survey, const std::string& results) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::runtime_error("cannot make a pipe");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    const std::array<const char*, 8> words{STRATAWAVE_PROGRAM, "review",       survey.c_str(), "-o",
                                           results.c_str(),    "--no-browser", "-q",           nullptr};
    const int failure = posix_spawn(&process_, words[0], &actions, nullptr, const_cast<char**>(words.data()), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    for (char letter = 0; read(ends[0], &letter, 1) == 1 && letter != '\n';) url_ += letter;
    close(ends[0]);
    if (failure != 0) throw std::runtime_error("cannot start the review");
  }
  ~Reviewer() {
    kill(process_, SIGINT);
    waitpid(process_, nullptr, 0);
  }
  Reviewer(const Reviewer&) = delete;
  Reviewer& operator=(const Reviewer&) = delete;

  /// A GET, or with a body a POST. Throws unless it succeeds.
  std::string ask(const std::string& route, const std::string& query = "", const std::string& body = "") {
    if (!url_.starts_with("http://127.0.0.1:"))
      throw std::runtime_error("the review printed no local address: " + url_);
    const std::string origin = url_.substr(0, url_.find('/', std::strlen("http://")));
    const std::string path = url_.substr(origin.size()) + route + "?line=L1" + query;
    httplib::Client client(origin);
    client.set_read_timeout(60);
    const httplib::Result reply =
        body.empty() ? client.Get(path) : client.Post(path, {{"Origin", origin}}, body, "application/json");
    if (!reply || reply->status != 200) throw std::runtime_error(route + " failed: " + (reply ? reply->body : ""));
    const std::string name = (body.empty() ? "GET /" : "POST /") + route;
    const std::string type = reply->get_header_value("Content-Type");
    names.insert(name + " " + type.substr(0, type.find(';')));
    if (!type.starts_with("application/json")) return reply->body;
    Contents contents = json_contents(reply->body);
    // The keys of summary.json have a list of their own.
    std::erase_if(contents, [](const auto& entry) { return entry.first.starts_with(".summary."); });
    add_names(names, name, contents);
    return reply->body;
  }

  Names names;

 private:
  pid_t process_ = 0;
  std::string url_;
};

void expect_stored_results_shown(Reviewer& review, const std::filesystem::path& line) {
  expect_same_values({{"[0].file", "p1.sg2"},
                      {"[0].traces[4].time", "0.0261234"},
                      {"[0].traces[4].origin", "manual"},
                      {"[1].traces[10].killed[0].channel", "12"}},
                     json_contents(review.ask("api/shots")));
  EXPECT_NE(review.ask("api/curves").find("160.125"), std::string::npos);
  const Contents profile = json_contents(review.ask("api/profile"));
  const CsvRow top = csv_rows(contents_of(line / "profile.csv")).at(0);
  for (const std::string column : {"vph_m_s", "vsv_m_s", "vsh_m_s_p05", "drained_ev_mpa"})
    expect_same_values({{".stations[0].rows[0]." + column, top.at(column)}}, profile);
}

/// Each edit reaches its table, and the reply to it takes it back.
void expect_edits_made_and_undone(Reviewer& review, const std::filesystem::path& line) {
  const std::string trace =
      R"("file": "p1.sg2", "channel": 3, "source": -2.25, "receiver": 3, "component": "vertical")";
  const std::map<std::string, std::string> rows{
      {"picks", trace + R"(, "time": 0.01875, "error": 0.001)"},
      {"channels", trace},
      {"dispersion", R"("station": 17.25, "wave": "love", "mode": 0, "frequency": 33, "velocity": 171.5, "error": 4)"}};
  for (const auto& [table, row] : rows) {
    const auto manual_rows = [&, file = line / (table + ".csv")] {
      return std::ranges::count(csv_rows(contents_of(file)), "manual",
                                [](const CsvRow& one) { return one.at("origin"); });
    };
    const auto before = manual_rows();
    const std::string edit =
        std::string(R"({"table": ")").append(table).append(R"(", "add": [{)").append(row).append("}]}");
    const std::string undo = review.ask("api/edit", "", edit);
    EXPECT_EQ(manual_rows(), before + 1) << table;
    review.ask("api/edit", "", undo);
    EXPECT_EQ(manual_rows(), before) << table;
  }
}

TEST_F(ReleaseField, IsReviewedThroughEveryRouteAndKeepsItsEdits) {
  Reviewer review(survey, out);
  EXPECT_EQ(review.ask(""), review.ask("index.html"));
  EXPECT_EQ(json_contents(review.ask("api/survey")).at(".lines[0]"), "L1");
  expect_stored_results_shown(review, stored / "L1");
  review.ask("api/image", "&station=17.25&wave=rayleigh");
  const std::string plain = review.ask("api/samples", "&shot=0");
  EXPECT_EQ(plain.size(), 23 * sizeof(float) * 340);
  const Names filtered{plain, review.ask("api/samples", "&shot=0&low=20"), review.ask("api/samples", "&shot=0&high=60"),
                       review.ask("api/samples", "&shot=0&high=60&phase=zero"), review.ask("api/samples", "&shot=1")};
  EXPECT_EQ(filtered.size(), 5);
  expect_edits_made_and_undone(review, out / "L1");
  expect_edits_kept();

  // The rerun reads the survey file again, and this makes it quick.
  add_second_line();
  amend_survey("[inversion]", "[inversion]\nmethod = 'separate'");
  Contents status = json_contents(review.ask("api/rerun", "", "{}"));
  for (int wait = 0; wait < 6000 && status.at(".finished") == "0"; ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    status = json_contents(review.ask("api/status"));
  }
  EXPECT_EQ(json_contents(review.ask("api/status")).at(".finished"), "1");
  EXPECT_FALSE(status.contains(".errors[0]")) << status[".errors[0]"];
  expect_edits_kept();
  expect_still_offered("review_routes.txt", review.names);
}

}  // namespace
}  // namespace stratawave::testing
