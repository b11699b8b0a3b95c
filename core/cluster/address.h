#pragma once

#include <string>
#include <string_view>

namespace ludus {

constexpr const char* kLoopback = "127.0.0.1";

struct Address {
  std::string host = kLoopback;
  int port = 0;

  // Reads "HOST:PORT" or "[IPV6]:PORT". Throws InputError.
  static Address parse(std::string_view text);
  std::string text() const;
};

// The address, once it is seen to be free for listening; for port 0, with a port that is. Throws
// InputError.
Address free_address(Address wanted = {});

}  // namespace ludus
