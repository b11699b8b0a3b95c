#pragma once

#include "core/cluster/keys.h"
#include "core/cluster/monitor.h"

namespace ludus {

class PlayHandler;

// Offers the play service as JSON, with its OpenAPI description and the web page, for as long as it
// exists. Those two need no token.
class HttpServer {
 public:
  // Throws InputError if it cannot listen.
  HttpServer(PlayHandler& play, const Address& address, const GatewayKeys& keys, Monitor& monitor);
  ~HttpServer();

  const Address& address() const { return address_; }

 private:
  struct Parts;
  Address address_;
  std::unique_ptr<Parts> parts_;
};

// Where a browser finds a server.
std::string page_url(const Address& address, bool tls);

}  // namespace ludus
