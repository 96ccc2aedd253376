#include "stratawave/review/detail/http_server.hpp"

#include <httplib.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>

#include <mutex>
#include <optional>
#include <thread>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/checksum.hpp"

namespace stratawave::detail {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t most_body_bytes = std::size_t{256} * 1024;

const httplib::Headers guard_headers{
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
     "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "same-origin"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Cache-Control", "no-store"}};

std::string random_token() {
  std::string bytes(32, '\0');
  if (RAND_bytes(reinterpret_cast<unsigned char*>(bytes.data()), static_cast<int>(bytes.size())) != 1)
    throw std::runtime_error("the system gave no random numbers for the page's token.");
  return sha256_of(bytes).substr(0, 32);
}

std::optional<HttpReply> refusal_of(const httplib::Request& request, int port, const std::string& prefix) {
  // Another name for this address is how a foreign page would come to count as our own.
  const std::string host = request.get_header_value("Host");
  const std::string suffix = port == 80 ? "" : ":" + std::to_string(port);
  if (request.get_header_value_count("Host") != 1 || (host != loopback + suffix && host != "localhost" + suffix))
    return text_reply(403, "This server answers only as 127.0.0.1 or localhost.");
  const bool is_post = request.method == "POST";
  if ((is_post || request.has_header("Origin")) && request.get_header_value("Origin") != "http://" + host)
    return text_reply(403, "This server answers only its own page.");
  if (request.path.size() < prefix.size() || CRYPTO_memcmp(request.path.data(), prefix.data(), prefix.size()) != 0)
    return text_reply(403, "Open the whole address that `stratawave review` printed; it changes at every start.");
  if (!is_post && request.method != "GET") return text_reply(405, "Only GET and POST are known.");
  // The library bounds only a plain body of stated length.
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      (is_post && !request.has_header("Content-Length"))) {
    return text_reply(411, "A request must state its length, and not be encoded.");
  }
  if (is_post && request.get_header_value("Content-Type") != "application/json")
    return text_reply(415, "A request must be JSON.");
  return std::nullopt;
}

void send(const HttpReply& reply, httplib::Response& response) {
  response.status = reply.status;
  response.set_content(reply.body, reply.type);
}

}  // namespace

HttpReply text_reply(int status, std::string text) { return {std::move(text), "text/plain; charset=utf-8", status}; }

struct HttpServer::Parts {
  httplib::Server server;
  int socket = -1;
  int port = 0;
  std::string prefix = "/" + random_token() + "/";
  std::mutex stopping;
  std::thread listener;
};

HttpServer::HttpServer(int port) : parts_(std::make_unique<Parts>()) {
  if (port < 0 || port > 65535)
    throw InputError("", "--port", "there is no such port", "Give 1024 to 65535, or leave it out for any free one");
  httplib::Server& server = parts_->server;
  // The library's own choice, SO_REUSEPORT, would let two reviews share a port and take each other's requests.
  server.set_socket_options([this](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    fcntl(socket, F_SETFD, FD_CLOEXEC);
    parts_->socket = socket;
  });
  server.set_tcp_nodelay(true);
  parts_->port = port == 0 ? server.bind_to_any_port(loopback) : server.bind_to_port(loopback, port) ? port : -1;
  if (parts_->port < 0) {
    throw InputError("", "--port", "port " + std::to_string(port) + " is in use or not allowed",
                     "Give another, or leave it out for any free one");
  }
  // A browser opens more connections at once than the library's queue of five holds.
  listen(parts_->socket, SOMAXCONN);
}

HttpServer::~HttpServer() {
  stop();
  // The library closes only a socket that it has served.
  if (parts_->socket >= 0) close(parts_->socket);
}

std::string HttpServer::url() const {
  return std::string("http://") + loopback + ":" + std::to_string(parts_->port) + parts_->prefix;
}

void HttpServer::start(const std::function<HttpReply(const HttpRequest&)>& answer) {
  httplib::Server& server = parts_->server;
  // One request a connection: the unread body of a refused one must not be taken for the next.
  server.set_keep_alive_max_count(1).set_keep_alive_timeout(2);
  server.set_default_headers(guard_headers).set_payload_max_length(most_body_bytes);
  server.set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
    const std::optional<HttpReply> refusal = refusal_of(request, parts_->port, parts_->prefix);
    if (refusal) send(*refusal, response);
    return refusal ? httplib::Server::HandlerResponse::Handled : httplib::Server::HandlerResponse::Unhandled;
  });
  const httplib::Server::Handler pass_on = [this, answer](const httplib::Request& request,
                                                          httplib::Response& response) {
    send(answer({request.method == "POST",
                 request.path.substr(parts_->prefix.size()),
                 {request.params.begin(), request.params.end()},
                 request.body}),
         response);
  };
  const std::string paths = parts_->prefix + "[a-z_./]{0,40}";
  server.Get(paths, pass_on).Post(paths, pass_on);
  parts_->socket = -1;
  parts_->listener = std::thread([&server] { server.listen_after_bind(); });
  // Until it runs, the server would miss a call to stop.
  while (!server.is_running()) std::this_thread::yield();
}

void HttpServer::stop() {
  const std::scoped_lock lock(parts_->stopping);
  if (!parts_->listener.joinable()) return;
  parts_->server.stop();
  parts_->listener.join();
}

}  // namespace stratawave::detail
