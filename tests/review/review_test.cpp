#include "stratawave/review/review.hpp"

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <future>
#include <optional>
#include <thread>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/pipeline/run.hpp"
#include "stratawave/results/archives/dispersion_archive.hpp"
#include "stratawave/results/folder_lock.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"
#include "support/simple_shots.hpp"
#include "support/simulated_noise.hpp"

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using ::testing::Not;

struct Reply {
  int status = 0;
  std::string head;
  std::string body;
};

/// Plain bytes over a socket, since a client library would correct the headers that some tests get wrong on purpose.
Reply round_trip(int port, const std::string& request) {
  const int connection = socket(AF_INET, SOCK_STREAM, 0);
  const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  std::string bytes;
  if (connect(connection, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
    send(connection, request.data(), request.size(), MSG_NOSIGNAL);
    std::array<char, 4096> buffer{};
    for (ssize_t got = 0; (got = recv(connection, buffer.data(), buffer.size(), 0)) > 0;)
      bytes.append(buffer.data(), got);
  }
  close(connection);
  const std::size_t gap = bytes.find("\r\n\r\n");
  if (gap == std::string::npos) return {};
  return {std::stoi(bytes.substr(9, 3)), bytes.substr(0, gap), bytes.substr(gap + 4)};
}

/// Two shots over uniform ground of 200 m/s. Channel 6 is at 10 m, and so 70 ms from the first shot.
class Reviewed : public ::testing::Test {
 protected:
  Reviewed() {
    folder.write("a.sg2", seg2_bytes(simple_gather()));
    folder.write("b.sg2", seg2_bytes(simple_gather({.source = 50, .seed = 2})));
    survey = read_survey(folder.write("survey.toml",
                                      "[picking]\nmin_velocity_m_s = 100\n[refraction]\nmethod = 'layered'\n[[line]]\n"
                                      "[[line.shots]]\nfiles = ['a.sg2', 'b.sg2']\ncomponent = 'vertical'\n"));
    start();
  }

  void start() {
    review.emplace(survey, ReviewOptions{.output = out});
    const std::string url = review->url();
    const std::size_t path = url.find('/', 7);
    host = url.substr(7, path - 7);
    port = std::stoi(host.substr(host.find(':') + 1));
    root = url.substr(path);
  }

  void run_to_curves(bool force) {
    ASSERT_EQ(run_survey(survey, {.output = out, .force = force, .last = Stage::dispersion}).at(0).error, "");
  }

  [[nodiscard]] Reply ask(const std::string& start, const std::string& headers, const std::string& body = "") const {
    return round_trip(port, start + " HTTP/1.1\r\n" + headers + "\r\n" + body);
  }
  [[nodiscard]] Reply get(const std::string& path) const { return ask("GET " + root + path, "Host: " + host + "\r\n"); }
  [[nodiscard]] Reply post(const std::string& path, const std::string& body, const std::string& origin) const {
    return ask("POST " + root + path + "?line=L1",
               "Host: " + host + "\r\n" + origin +
                   "Content-Type: application/json\r\nContent-Length: " + std::to_string(body.size()) + "\r\n",
               body);
  }
  [[nodiscard]] std::string own_origin() const { return "Origin: http://" + host + "\r\n"; }
  [[nodiscard]] Reply try_edit(const std::string& body) const { return post("api/edit", body, own_origin()); }
  /// Returns the edit that undoes it.
  std::string edit(const std::string& body) {
    const Reply reply = try_edit(body);
    EXPECT_EQ(reply.status, 200) << reply.body;
    return reply.body;
  }
  [[nodiscard]] Json view(const std::string& name) const { return Json::parse(get("api/" + name + "?line=L1").body); }
  [[nodiscard]] std::string table(const std::string& name) const { return contents_of(line / name); }

  static std::string on_channel_6(const std::string& action, const std::string& time) {
    return R"({"table": "picks", ")" + action +
           R"(": [{"file": "a.sg2", "channel": 6, "source": -4, "receiver": 10, "component": "vertical", "time": )" +
           time + "}]}";
  }
  static std::string adding_to_curve(const std::vector<Json>& rows) {
    return Json{{"table", "dispersion"}, {"add", rows}}.dump();
  }

  ScratchFolder folder;
  fs::path out = folder.path() / "out";
  fs::path line = out / "L1";
  Survey survey;
  std::optional<Review> review;
  std::string host;
  std::string root;
  int port = 0;
};

TEST_F(Reviewed, OnlyItsOwnPageWithTheTokenIsAnswered) {
  EXPECT_THAT(review->url(), ::testing::MatchesRegex("http://127\\.0\\.0\\.1:[0-9]+/[0-9a-f]{32}/"));
  const Reply page = get("");
  EXPECT_EQ(page.body, contents_of(source_path("src/stratawave/review/page/index.html")));
  EXPECT_THAT(page.head, HasSubstr("Content-Security-Policy: default-src 'none'; script-src 'self';"));
  const std::string own_host = "Host: " + host + "\r\n";
  const std::string wrong_root = "/" + std::string(32, '0') + "/";
  for (const std::string& path : {std::string("/"), std::string("/api/survey"), wrong_root + "api/survey"})
    EXPECT_EQ(ask("GET " + path, own_host).status, 403) << path;
  EXPECT_EQ(ask("GET " + root, "Host: localhost:" + std::to_string(port) + "\r\n").status, 200);
  EXPECT_EQ(ask("GET " + root, "Host: other.invalid:" + std::to_string(port) + "\r\n").status, 403);
  EXPECT_EQ(ask("GET " + root, "").status, 403);
  EXPECT_EQ(ask("GET " + root, own_host + "Origin: http://other.invalid\r\n").status, 403);
  EXPECT_EQ(ask("DELETE " + root, own_host).status, 405);

  const std::string before = table("picks.csv");
  const std::string move = on_channel_6("add", "0.075");
  for (const char* origin : {"", "Origin: null\r\n", "Origin: http://other.invalid\r\n"})
    EXPECT_EQ(post("api/edit", move, origin).status, 403) << origin;
  EXPECT_EQ(try_edit(move + std::string(300000, ' ')).status, 413);
  EXPECT_EQ(ask("POST " + root + "api/edit", own_host + own_origin() + "Transfer-Encoding: chunked\r\n").status, 411);
  EXPECT_EQ(table("picks.csv"), before);

  for (const char* path : {"../survey.toml", "%2e%2e/survey.toml", "L1/picks.csv", "/../a.sg2"})
    EXPECT_EQ(get(path).status, 404) << path;
  EXPECT_EQ(get("api/shots?line=..").status, 400);
  fs::create_symlink(survey.file, line / "channels.csv");
  EXPECT_THAT(get("api/shots?line=L1").body, HasSubstr("this is a link"));

  EXPECT_THAT(input_error_of([&] { Review(survey, {.output = out, .port = port}); }), HasSubstr("is in use"));
}

TEST_F(Reviewed, ImpossibleRequestsAreRefusedInWordsAndChangeNothing) {
  const std::string before = table("picks.csv");
  EXPECT_THAT(try_edit(on_channel_6("add", "75")).body, HasSubstr("no first break comes at this time"));
  for (const std::string& body :
       {std::string("{"), std::string("[]"), std::string(R"({"table": "summary"})"), on_channel_6("add", "\"soon\""),
        std::string(50000, '[') + std::string(50000, ']'),
        std::string(R"({"table": "picks", "add": [{"source": 1, "receiver": 99, "component": "vertical"}]})")}) {
    EXPECT_EQ(try_edit(body).status, 400) << body.substr(0, 80);
  }
  EXPECT_EQ(try_edit(R"({"table": "channels", "add": [{"file": "a.sg2"}]})").status, 422);
  EXPECT_EQ(table("picks.csv"), before);
  EXPECT_FALSE(fs::exists(line / "channels.csv"));
  EXPECT_EQ(get("api/samples?line=L1&shot=0&low=10&high=80").body.size(), sizeof(float) * 24 * 1240);
  for (const std::string query : {"shot=2", "shot=0&low=80&high=10", "shot=0&low=5000", "shot=0&high=-1", "shot=x"})
    EXPECT_EQ(get("api/samples?line=L1&" + query).status, 400) << query;
}

TEST_F(Reviewed, AFirstBreakIsMovedRejectedUndoneAndGivenBack) {
  const std::string automatic = table("picks.csv");
  const std::string undo_move = edit(on_channel_6("add", "0.075"));
  const std::string moved = table("picks.csv");
  EXPECT_THAT(moved, HasSubstr("\na.sg2,6,-4,10,vertical,0.075,,manual\na.sg2,7,"));
  EXPECT_EQ(std::ranges::count(moved, '\n'), std::ranges::count(automatic, '\n'));
  const std::string undo_rejection = edit(on_channel_6("add", "null"));
  EXPECT_THAT(table("picks.csv"), HasSubstr("\na.sg2,6,-4,10,vertical,,,manual\n"));
  edit(undo_rejection);
  EXPECT_EQ(table("picks.csv"), moved);
  const std::string redo_move = edit(undo_move);
  EXPECT_EQ(table("picks.csv"), automatic);
  edit(redo_move);

  // A later review no longer knows the automatic pick, and has to ask the picker.
  run_to_curves(true);
  EXPECT_EQ(table("picks.csv"), moved);
  start();
  edit(on_channel_6("remove", "null"));
  EXPECT_EQ(table("picks.csv"), automatic);
}

TEST_F(Reviewed, CurveEditsAreWhatARerunMakesOfThem) {
  const std::string automatic = table("dispersion.csv");
  const Json picks = view("curves")["picks"];
  ASSERT_GE(picks.size(), 6U);
  Json moved = picks[1];
  Json rejected = picks[2];
  Json renumbered = picks[4];
  Json added = picks[5];
  moved["velocity"] = 234;
  rejected["velocity"] = nullptr;
  renumbered["mode"] = 1;
  added.update({{"mode", 2}, {"velocity", 456}});
  const std::string undo = edit(adding_to_curve({moved, rejected, renumbered, added}));
  const Json edited = view("curves")["picks"];
  EXPECT_EQ(edited.size(), picks.size() + 1);
  EXPECT_EQ(edited[1]["velocity"], 234);
  EXPECT_TRUE(edited[2]["velocity"].is_null());
  EXPECT_EQ(edited[3], picks[3]);
  run_to_curves(true);
  const Json after_rerun = view("curves")["picks"];
  EXPECT_TRUE(std::is_permutation(edited.begin(), edited.end(), after_rerun.begin(), after_rerun.end()));
  edit(undo);
  EXPECT_EQ(table("dispersion.csv"), automatic);
}

TEST_F(Reviewed, WhatAPersonTypedIsKept) {
  write_file(line / "picks.csv",
             "file;channel;source_m;receiver_m;time_ms;origin;note\n"
             "a.sg2;6;-4;10;70,5;manual;noisy\na.sg2;7;-4;12;80,5;;'=typed\na.sg2;8;-4;14;90,5;auto;check\n");
  edit(on_channel_6("add", "0.075"));
  EXPECT_EQ(table("picks.csv"),
            "file,channel,source_m,receiver_m,component,time_s,error_s,origin,note\n"
            "a.sg2,6,-4,10,vertical,0.075,,manual,noisy\na.sg2,7,-4,12,,0.0805,,manual,'=typed\n"
            "a.sg2,8,-4,14,,0.0905,,auto,check\n");
  const std::string mistyped = table("picks.csv") + "a.sg2,9,-4,16,vertical,early,,manual,\n";
  write_file(line / "picks.csv", mistyped);
  EXPECT_THAT(try_edit(on_channel_6("add", "0.076")).body, HasSubstr("line 5, column time_s"));
  EXPECT_EQ(table("picks.csv"), mistyped);
}

TEST_F(Reviewed, AnEditDuringARunWaitsForTheLockAndJoinsWhatTheRunWrote) {
  const std::string before = table("picks.csv");
  const std::string typed = "b.sg2,3,50,4,vertical,0.231,,manual\n";
  {
    const FolderLock run(line, [] {});
    edit(on_channel_6("add", "0.075"));
    EXPECT_EQ(table("picks.csv"), before);
    EXPECT_EQ(view("shots")[0]["traces"][5]["time"], 0.075);
    EXPECT_EQ(view("status")["waiting"], 1);
    write_file(line / "picks.csv", before + typed);
    EXPECT_TRUE(review->stop().edits);
  }
  review->serve();
  EXPECT_THAT(table("picks.csv"), HasSubstr("\na.sg2,6,-4,10,vertical,0.075,,manual\n"));
  EXPECT_THAT(table("picks.csv"), HasSubstr(typed));
}

TEST_F(Reviewed, AKilledChannelLeavesTheFirstBreaksAndTheImages) {
  const auto imaged_traces = [&] {
    std::size_t count = 0;
    const auto stations = images_from(read_archive(line / "stages/dispersion.h5"));
    for (const ShotSpread& spread : stations.at(0).waves.at(Wave::rayleigh).spreads) count += spread.offsets.size();
    return count;
  };
  const std::size_t all = imaged_traces();
  const std::string automatic = table("picks.csv");
  const std::string undo_move = edit(on_channel_6("add", "0.075"));
  const std::string undo_kill =
      edit(R"({"table": "channels", "add": [{"receiver": 10}, {"file": "b.sg2", "channel": 12}, {"channel": 99}]})");
  run_to_curves(false);
  EXPECT_EQ(imaged_traces(), all - 3);
  EXPECT_THAT(table("picks_fit.csv"), Not(HasSubstr(".sg2,6,")));
  EXPECT_THAT(table("picks_fit.csv"), Not(HasSubstr("b.sg2,12,")));
  EXPECT_THAT(table("picks_fit.csv"), HasSubstr("a.sg2,12,"));
  EXPECT_THAT(table("picks.csv"), HasSubstr("a.sg2,6,-4,10,vertical,0.075,,manual"));
  EXPECT_THAT(table("summary.json"), HasSubstr("the geophone at 10 m and channel 12 of b.sg2"));
  EXPECT_THAT(table("summary.json"), HasSubstr("names no live trace with channel 99"));
  EXPECT_EQ(view("shots")[1]["traces"][5]["killed"].size(), 1U);
  edit(undo_kill);
  edit(undo_move);
  run_to_curves(false);
  EXPECT_EQ(imaged_traces(), all);
  EXPECT_EQ(table("picks.csv"), automatic);
}

TEST_F(Reviewed, APickFromNoiseIsEditedApartFromThatOfTheShots) {
  const NoiseField field{
      .rayleigh = [](double) { return 200.0; }, .love = [](double) { return 220.0; }, .stretches = 8};
  std::string sensors = "name,x,y\n";
  for (const NoiseSensor& sensor : simulate_noise(field, ring_places()).sensors) {
    sensors += sensor.name + "," + std::to_string(sensor.east) + "," + std::to_string(sensor.north) + "\n";
    folder.write(sensor.name + ".sac", sac_bytes(sensor, 'Z'));
  }
  folder.write("sensors.csv", sensors);
  survey = read_survey(folder.write(
      "survey.toml", contents_of(survey.file) + "[[line.passive]]\nfiles = '*.sac'\nsensors = 'sensors.csv'\n"));
  review.reset();
  start();
  run_to_curves(false);
  const std::string automatic = table("dispersion.csv");
  Json pick = view("curves")["picks"].back();
  ASSERT_EQ(pick["source"], "passive");
  pick["velocity"] = 207.0;
  const std::string undo = edit(Json{{"table", "dispersion"}, {"add", Json::array({pick})}}.dump());
  run_to_curves(true);
  EXPECT_THAT(table("dispersion.csv"), ::testing::AllOf(HasSubstr(",207,"), HasSubstr(",manual,passive")));
  EXPECT_EQ(std::ranges::count(table("dispersion.csv"), '\n'), std::ranges::count(automatic, '\n'));
  edit(undo);
  EXPECT_EQ(table("dispersion.csv"), automatic);
}

TEST_F(Reviewed, AFailedRerunIsReported) {
  write_file(survey.file, "colour = 'red'\n" + contents_of(survey.file));
  auto served = std::async(std::launch::async, [&] { review->serve(); });
  EXPECT_EQ(post("api/rerun", "{}", own_origin()).status, 200);
  while (view("status")["running"] == true) std::this_thread::yield();
  EXPECT_THAT(view("status")["errors"].dump(), HasSubstr("colour"));
  EXPECT_FALSE(review->stop().rerun);
  served.get();
}

}  // namespace
}  // namespace stratawave::testing
