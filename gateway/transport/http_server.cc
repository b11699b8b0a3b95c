#include "gateway/transport/http_server.h"

#include <fmt/core.h>

#include "core/cluster/http/listener.h"
#include "core/util/embed.h"
#include "core/util/text.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/http/gzip.h"
#include "gateway/transport/http/site_guard.h"
#include "gateway/transport/http_api.h"
#include "gateway/transport/openapi.h"

namespace ludus {

const EmbeddedFiles& web_files();  // NOLINT(misc-use-internal-linkage): generated

namespace {

// Inline styles are how the boards place their pieces.
constexpr const char* kPolicy =
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const char* type_of(std::string_view file) {
  if (file.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (file.ends_with(".css")) return "text/css; charset=utf-8";
  if (file.ends_with(".svg")) return "image/svg+xml";
  return file.ends_with(".html") ? "text/html; charset=utf-8" : "text/plain; charset=utf-8";
}

struct StaticFile {
  StaticFile(const char* media_type, std::string_view bytes) : type(media_type), plain(bytes) {}

  http::Response response_to(const http::Request& request) {
    if (!contains(request.header("accept-encoding"), "gzip")) return {200, type, plain};
    if (packed.empty()) packed = http::gzip(plain);
    return {200, type, packed, {{"Content-Encoding", "gzip"}, {"Vary", "Accept-Encoding"}}};
  }

  const char* type;
  std::string plain;
  std::string packed;
};

// Sends each request to a file or to the calls.
class Router final : public http::Handler {
 public:
  Router(HttpApi& api, http::SiteGuard guard) : api_(api), guard_(std::move(guard)) {
    files_.try_emplace("/openapi.json", "application/json", openapi_description());
    for (const auto& [name, content] : web_files())
      files_.try_emplace(name == "index.html" ? "/" : "/" + std::string(name), type_of(name),
                         content);
  }

  bool takes_websocket(const http::Request& request) const override {
    return request.path == HttpApi::kWatchPath && guard_.objection(request).empty();
  }

  void handle(http::Request request, http::SharedReply reply) override {
    if (request.fault_status == 0) {
      request.fault = guard_.objection(request);
      request.fault_status = request.fault.empty() ? 0 : 403;
    }
    const auto file = files_.find(request.path);
    const bool reads = request.method == "GET" || request.method == "HEAD";
    if (reads && file != files_.end() && request.fault_status == 0) {
      reply->finish(file->second.response_to(request));
    } else {
      api_.handle(std::move(request), std::move(reply));
    }
  }

 private:
  HttpApi& api_;
  http::SiteGuard guard_;
  std::map<std::string, StaticFile> files_;
};

}  // namespace

struct HttpServer::Parts {
  Parts(const Services& services, const Address& address, const GatewayKeys& keys)
      : api(services, keys),
        router(api, {address, keys, services.play.settings().hosts}),
        listener({address,
                  keys,
                  services.play.settings().max_connections,
                  kLargestRequest,
                  services.play.max_connection_age(),
                  {{"Content-Security-Policy", kPolicy},
                   {"X-Content-Type-Options", "nosniff"},
                   {"Referrer-Policy", "same-origin"},
                   {"Cache-Control", "no-cache"}}},
                 router) {}

  HttpApi api;
  Router router;
  http::Listener listener;
};

HttpServer::HttpServer(const Services& services, const Address& address, const GatewayKeys& keys)
    : address_(free_address(address)), parts_(std::make_unique<Parts>(services, address_, keys)) {}

HttpServer::~HttpServer() {
  parts_->listener.stop_accepting();
  parts_->api.stop();
}

int HttpServer::connections() const { return parts_->listener.connections(); }

std::string page_url(const Address& address, bool tls) {
  return fmt::format("{}://{}/", tls ? "https" : "http", address.text());
}

}  // namespace ludus
