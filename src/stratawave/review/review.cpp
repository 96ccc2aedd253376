#include "stratawave/review/review.hpp"

#include "stratawave/review/detail/http_server.hpp"
#include "stratawave/review/detail/routes.hpp"
#include "stratawave/review/detail/session.hpp"

namespace stratawave {

struct Review::Parts {
  // The port comes first, so that a taken one is reported before a long run.
  Parts(const Survey& survey, const ReviewOptions& options) : server(options.port), session(survey, options) {}

  detail::HttpServer server;
  detail::ReviewSession session;
};

Review::Review(const Survey& survey, const ReviewOptions& options) : parts_(std::make_unique<Parts>(survey, options)) {
  parts_->server.start([this](const detail::HttpRequest& request) { return detail::answer(parts_->session, request); });
}

Review::~Review() { parts_->server.stop(); }

std::string Review::url() const { return parts_->server.url(); }

void Review::serve() {
  parts_->session.serve();
  parts_->session.tables.finish();
}

Review::Unfinished Review::stop() {
  parts_->server.stop();
  const bool edits = parts_->session.tables.backlog().changes > 0;
  return {parts_->session.stop(), edits};
}

}  // namespace stratawave
