#include "gateway/transport/http_server.h"

#include <openssl/pem.h>

#include "core/cluster/http_listener.h"
#include "core/util/embed.h"
#include "core/util/error.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/connections.h"
#include "gateway/transport/http_api.h"
#include "gateway/transport/openapi.h"

namespace ludus {

const EmbeddedFiles& web_files();  // NOLINT(misc-use-internal-linkage): generated

namespace {

// Inline styles are how the boards place their pieces.
constexpr const char* kPolicy =
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

bool load_keys(SSL_CTX& context, const GatewayKeys& keys) {
  const auto reader = [](const std::string& pem) {
    return std::unique_ptr<BIO, decltype(&BIO_free)>(
        BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  };
  const auto certificates = reader(keys.certificate);
  for (bool first = true;
       X509* next = PEM_read_bio_X509(certificates.get(), nullptr, nullptr, nullptr);
       first = false) {
    const std::unique_ptr<X509, decltype(&X509_free)> owner(next, X509_free);
    if (!(first ? SSL_CTX_use_certificate(&context, next)
                : SSL_CTX_add1_chain_cert(&context, next)))
      return false;
  }
  const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(
      PEM_read_bio_PrivateKey(reader(keys.private_key).get(), nullptr, nullptr, nullptr),
      EVP_PKEY_free);
  return key && SSL_CTX_use_PrivateKey(&context, key.get()) &&
         SSL_CTX_check_private_key(&context) &&
         SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION);
}

std::unique_ptr<httplib::Server> server_for(const GatewayKeys& keys) {
  if (keys.certificate.empty()) return std::make_unique<httplib::Server>();
  auto server = std::make_unique<httplib::SSLServer>(
      [&](SSL_CTX& context) { return load_keys(context, keys); });
  if (!server->is_valid())
    throw InputError("{} and {} are no matching pair in PEM", key::kCertificate, key::kPrivateKey);
  return server;
}

const char* type_of(std::string_view file) {
  if (file.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (file.ends_with(".css")) return "text/css; charset=utf-8";
  if (file.ends_with(".svg")) return "image/svg+xml";
  return file.ends_with(".html") ? "text/html; charset=utf-8" : "text/plain; charset=utf-8";
}

void add_files(httplib::Server& server) {
  server.Get("/openapi.json",
             [text = openapi_description()](const auto&, httplib::Response& response) {
               response.set_content(text, "application/json");
             });
  for (const auto& [name, content] : web_files()) {
    server.Get(name == "index.html" ? "/" : "/" + std::string(name),
               [type = type_of(name), bytes = content](const auto&, httplib::Response& response) {
                 response.set_content(bytes.data(), bytes.size(), type);
               });
  }
}

// The library compresses with Brotli at its slowest if it may, which takes longer than a search.
void decline_brotli(const httplib::Request& request) {
  const bool takes_gzip =
      request.get_header_value("Accept-Encoding").find("gzip") != std::string::npos;
  auto& headers = const_cast<httplib::Headers&>(request.headers);
  headers.erase("Accept-Encoding");
  if (takes_gzip && request.method == "GET") headers.emplace("Accept-Encoding", "gzip");
}

}  // namespace

struct HttpServer::Parts {
  Parts(PlayHandler& play, const GatewayKeys& keys, Monitor& monitor)
      : api(play, keys, monitor), server(server_for(keys)) {}

  HttpApi api;
  std::unique_ptr<httplib::Server> server;
  std::optional<HttpListener> listener;
};

HttpServer::HttpServer(PlayHandler& play, const Address& address, const GatewayKeys& keys,
                       Monitor& monitor)
    : address_(free_address(address)), parts_(std::make_unique<Parts>(play, keys, monitor)) {
  httplib::Server& server = *parts_->server;
  server.new_task_queue = [most = play.most_requests()] { return new Connections(most); };
  server.set_keep_alive_max_count(1000).set_keep_alive_timeout(1).set_tcp_nodelay(true);
  server.set_default_headers({{"Content-Security-Policy", kPolicy},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cache-Control", "no-cache"}});
  server.set_pre_routing_handler(
      [](const httplib::Request& request, httplib::Response& /*response*/) {
        decline_brotli(request);
        return httplib::Server::HandlerResponse::Unhandled;
      });
  add_files(server);
  parts_->api.add_routes(server);
  parts_->listener.emplace(server, address_);
}

HttpServer::~HttpServer() { parts_->api.cancel_all(); }

std::string page_url(const Address& address, bool tls) {
  return fmt::format("{}://{}/", tls ? "https" : "http", address.text());
}

}  // namespace ludus
