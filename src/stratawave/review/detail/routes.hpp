#pragma once

#include "stratawave/review/detail/http_server.hpp"
#include "stratawave/review/detail/session.hpp"

namespace stratawave::detail {

/// A file of the page, a view, or the outcome of an edit. A failure is answered in words for the page to show.
/// No request names a file: it names a line of the survey, whose results are read by their fixed names.
[[nodiscard]] HttpReply answer(ReviewSession& session, const HttpRequest& request);

}  // namespace stratawave::detail
