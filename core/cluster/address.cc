#include "core/cluster/address.h"

#include <netdb.h>
#include <unistd.h>

#include <cstring>
#include <memory>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

Address Address::parse(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  const int port =
      colon == std::string_view::npos ? -1 : parse_number<int>(text.substr(colon + 1)).value_or(-1);
  if (colon == 0 || port < 0 || port > UINT16_MAX)
    throw InputError("{} is no address of the form HOST:PORT", quote(text));
  std::string_view host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  return {std::string(host), port};
}

std::string Address::text() const {
  return contains(host, ":") ? fmt::format("[{}]:{}", host, port)
                             : fmt::format("{}:{}", host, port);
}

Address free_address(Address wanted) {
  const addrinfo hints{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(wanted.host.c_str(), std::to_string(wanted.port).c_str(), &hints, &found)) {
    throw InputError("cannot listen on {}: {}", printable(wanted.text()), gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  const int probe = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int yes = 1;
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  const bool bound = bind(probe, found->ai_addr, found->ai_addrlen) == 0 &&
                     getsockname(probe, found->ai_addr, &found->ai_addrlen) == 0;
  const int error = errno;
  close(probe);
  if (!bound)
    throw InputError("cannot listen on {}: {}", printable(wanted.text()),
                     error == EADDRINUSE ? "the port is taken" : std::strerror(error));
  // The port lies at the same place in both families.
  wanted.port = ntohs(reinterpret_cast<const sockaddr_in*>(found->ai_addr)->sin_port);
  return wanted;
}

}  // namespace ludus
