#include "core/cluster/http_listener.h"

#include <httplib.h>

#include "core/util/error.h"

namespace ludus {

HttpListener::HttpListener(httplib::Server& server, const Address& address) : server_(server) {
  const auto listening = std::make_shared<socket_t>();
  // The library's default lets two servers share a port.
  server.set_socket_options([listening](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    *listening = socket;
  });
  if (!server.bind_to_port(address.host, address.port))
    throw InputError("cannot listen on {}", address.text());
  // Its backlog of five would make a burst of callers wait for whole seconds.
  listen(*listening, SOMAXCONN);
  thread_ = std::jthread([this] { server_.listen_after_bind(); });
  // A server that is not yet running would miss being stopped.
  while (!server.is_running()) std::this_thread::yield();
}

HttpListener::~HttpListener() { server_.stop(); }

}  // namespace ludus
