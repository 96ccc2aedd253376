#include "stratawave/review/detail/routes.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/plot/colour.hpp"
#include "stratawave/plot/render.hpp"
#include "stratawave/report/record_figure.hpp"
#include "stratawave/results/summary/ledger.hpp"
#include "stratawave/results/summary/station_summary.hpp"
#include "stratawave/review/detail/edits.hpp"
#include "stratawave/review/detail/page_files.hpp"
#include "stratawave/review/detail/views.hpp"

namespace stratawave::detail {
namespace {

HttpReply json_reply(const Json& value) { return {value.dump(-1, ' ', false, Json::error_handler_t::replace)}; }

HttpReply not_found() { return text_reply(404, "There is no such page."); }

HttpReply page_reply(const std::string& name) {
  const std::string_view bytes = page_file(name);
  if (bytes.empty()) return not_found();
  const std::string type = name.ends_with(".js")    ? "application/javascript"
                           : name.ends_with(".css") ? "text/css"
                           : name.ends_with(".svg") ? "image/svg+xml"
                                                    : "text/html";
  return {std::string(bytes), type + "; charset=utf-8"};
}

std::string text_in(const HttpRequest& request, const std::string& key) {
  const auto found = request.query.find(key);
  return found == request.query.end() ? "" : found->second;
}

std::optional<double> number_in(const HttpRequest& request, const std::string& key) {
  const std::string text = text_in(request, key);
  const std::optional<double> number = parse_number(text);
  require(number || text.empty(), "A number was expected.");
  return number;
}

Json survey_view(ReviewSession& session) {
  Json colours = Json::array();
  for (int level = 0; level < 256; ++level) {
    const Colour colour = colour_at(ColourMap::viridis, level / 255.0);
    for (const double part : {colour.red, colour.green, colour.blue}) colours.push_back(std::lround(255.0 * part));
  }
  return {{"name", session.site_name()}, {"lines", session.line_names()}, {"colours", colours}};
}

Json status_view(ReviewSession& session) {
  const RunStatus status = session.status();
  const TableStore::Backlog backlog = session.tables.backlog();
  return {{"running", status.running}, {"finished", status.finished}, {"steps", status.steps},
          {"errors", status.errors},   {"waiting", backlog.changes},  {"failure", backlog.failure}};
}

HttpReply samples_reply(const OpenLine& line, const HttpRequest& request) {
  const double shot = number_in(request, "shot").value_or(-1.0);
  require(shot >= 0.0 && shot < static_cast<double>(line.data.gathers.size()), "The line has no such shot.");
  return {samples_view(line.data.gathers[static_cast<std::size_t>(shot)],
                       {number_in(request, "low"), number_in(request, "high")},
                       text_in(request, "phase") == "zero" ? FilterPhase::zero : FilterPhase::causal),
          "application/octet-stream"};
}

HttpReply record_fit_reply(const OpenLine& line, const HttpRequest& request) {
  constexpr double dots_per_inch = 150.0;
  const double place = number_in(request, "station").value_or(0.0);
  const Wave wave = wave_named(text_in(request, "wave"));
  const std::map<Wave, RecordFit> fits = line.folder.record_fits(place);
  for (StationResults& station : stations_from(StageLedger(line.folder).part(Stage::invert))) {
    const std::optional<double> explained = station.waves[wave].explained_fraction;
    if (!is_same_station(station.station, place) || !explained || !fits.contains(wave)) continue;
    const RecordFit& fit = fits.at(wave);
    return {render_png(
                text_in(request, "part") == "traces" ? trace_fit_figure(fit) : image_fit_figure(fit, wave, *explained),
                dots_per_inch),
            "image/png"};
  }
  throw std::invalid_argument("The records of this wave were not fitted at this station.");
}

HttpReply answer_get(ReviewSession& session, const HttpRequest& request) {
  const std::string& path = request.path;
  const auto line = [&] { return session.open(text_in(request, "line")); };
  if (path == "api/survey") return json_reply(survey_view(session));
  if (path == "api/status") return json_reply(status_view(session));
  if (path == "api/shots") return json_reply(shots_view(*line(), session.tables));
  if (path == "api/samples") return samples_reply(*line(), request);
  if (path == "api/curves") return json_reply(curves_view(*line(), session.tables));
  if (path == "api/profile") return json_reply(profile_view(*line(), session.tables));
  if (path == "api/records") return record_fit_reply(*line(), request);
  if (path == "api/image") {
    return json_reply(
        image_view(*line(), number_in(request, "station").value_or(0.0), wave_named(text_in(request, "wave"))));
  }
  return page_reply(path.empty() ? "index.html" : path);
}

HttpReply answer_post(ReviewSession& session, const HttpRequest& request) {
  const std::string line = text_in(request, "line");
  if (request.path == "api/rerun") {
    session.ask_for_rerun(line);
    return json_reply(status_view(session));
  }
  if (request.path != "api/edit") return not_found();
  // Copying a value recurses, so that a deep one would overflow the stack.
  const Json edit = Json::parse(request.body, [](int depth, Json::parse_event_t, Json&) {
    require(depth < 8, "The request is not an edit.");
    return true;
  });
  return json_reply(save_edit(edit, session.open(line), session.tables));
}

}  // namespace

HttpReply answer(ReviewSession& session, const HttpRequest& request) {
  try {
    return request.is_post ? answer_post(session, request) : answer_get(session, request);
  } catch (const InputError& error) {
    return text_reply(422, error.what());
  } catch (const std::invalid_argument& error) {
    return text_reply(400, error.what());
  } catch (const Json::exception& error) {
    return text_reply(400, std::string("The request or the line's summary is malformed: ") + error.what());
  } catch (const std::exception& error) {
    return text_reply(500, error.what());
  }
}

}  // namespace stratawave::detail
