#pragma once

#include "core/cluster/http/exchange.h"
#include "core/cluster/keys.h"
#include "core/util/clock.h"

namespace ludus::http {

constexpr int kLargestHeader = 16 << 10;

// Serves HTTP/1.1 and WebSockets, with all connections on one thread. A connection that is idle or
// slow costs only its memory, and is closed after a few seconds.
class Listener {
 public:
  struct Options {
    Address address;
    GatewayKeys keys;  // With a certificate, it speaks TLS.
    int most_connections;
    int largest_body;
    Seconds longest_reuse;  // An older connection is closed after its next answer.
    Headers headers;        // For every response.
  };

  // Throws InputError if it cannot listen.
  Listener(Options options, Handler& handler);
  // Gives the answers that are under way a moment to reach their clients.
  ~Listener();

  // Closes every connection that is not waiting for an answer, and takes no more.
  void stop_accepting();
  int connections() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ludus::http
