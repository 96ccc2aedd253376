#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace stratawave::detail {

struct HttpRequest {
  bool is_post = false;
  std::string path;  ///< What follows the token and its slash.
  std::map<std::string, std::string> query;
  std::string body;
};

struct HttpReply {
  std::string body;
  std::string type = "application/json; charset=utf-8";
  int status = 200;
};

[[nodiscard]] HttpReply text_reply(int status, std::string text);

/// A server on 127.0.0.1 that passes on only requests with its token, from its own page, and of a bounded size.
class HttpServer {
 public:
  /// Takes the port, or any free one for 0. A port that cannot be had is an InputError.
  explicit HttpServer(int port);
  ~HttpServer();
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  [[nodiscard]] std::string url() const;
  /// `answer` is called on several threads at once, and must not throw.
  void start(const std::function<HttpReply(const HttpRequest&)>& answer);
  /// Returns when the requests under way have been answered.
  void stop();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace stratawave::detail
