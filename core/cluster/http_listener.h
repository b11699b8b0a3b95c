#pragma once

#include <thread>

#include "core/cluster/address.h"

namespace httplib {
class Server;
}

namespace ludus {

// Runs a server on a thread of its own for as long as it exists.
class HttpListener {
 public:
  // Throws InputError if it cannot listen.
  HttpListener(httplib::Server& server, const Address& address);
  ~HttpListener();

 private:
  httplib::Server& server_;
  std::jthread thread_;
};

}  // namespace ludus
