#include "core/cluster/connection_guard.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <utility>

namespace ludus {
namespace {

constexpr std::uint64_t kMostBytesWithoutMessage = 4 * kLargestRecord;
constexpr Seconds kShortestRest{0.005};
constexpr Seconds kRestForEachConnection{50e-6};

std::uint64_t bytes_received(int descriptor) {
  tcp_info info{};
  socklen_t size = sizeof info;
  getsockopt(descriptor, IPPROTO_TCP, TCP_INFO, &info, &size);
  return info.tcpi_bytes_received;
}

// The port has the same offset in IPv4 and IPv6 addresses.
int local_port(int descriptor) {
  sockaddr_in6 address{};
  socklen_t size = sizeof address;
  getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

}  // namespace

ConnectionGuard::ConnectionGuard(StreamSocket& socket, int port) : socket_(socket), port_(port) {
  thread_.spawn([this](const std::stop_token& stop) {
    while (pause(std::max(kShortestRest, patrol() * kRestForEachConnection), stop)) {
    }
  });
}

std::size_t ConnectionGuard::patrol() {
  const std::scoped_lock lock(mutex_);
  while (const std::optional<StreamSocket::Event> event = socket_.take_event()) {
    if (event->kind == ZMQ_EVENT_ACCEPTED) connections_[event->descriptor] = {};
    if (event->kind == ZMQ_EVENT_DISCONNECTED) connections_.erase(event->descriptor);
    counts_.disconnections += event->kind == ZMQ_EVENT_DISCONNECTED;
    counts_.failed_handshakes += (event->kind & kHandshakeFailures) != 0;
  }
  for (auto each = connections_.begin(); each != connections_.end();) {
    auto& [descriptor, connection] = *each;
    const std::uint64_t bytes = bytes_received(descriptor);
    if (std::exchange(connection.has_new_message, false)) connection.bytes_at_message = bytes;
    // ZeroMQ may have just closed the descriptor, and something else have been given its number.
    const bool floods = bytes > connection.bytes_at_message + kMostBytesWithoutMessage &&
                        local_port(descriptor) == port_;
    if (floods) shutdown(descriptor, SHUT_RDWR);
    counts_.floods += floods;
    each = floods ? connections_.erase(each) : std::next(each);
  }
  return connections_.size();
}

void ConnectionGuard::note_message(int descriptor) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = connections_.find(descriptor); found != connections_.end())
    found->second.has_new_message = true;
}

ConnectionGuard::Counts ConnectionGuard::take_counts() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(counts_, {});
}

}  // namespace ludus
