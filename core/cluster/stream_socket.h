#pragma once

#include <zmq.hpp>

#include "core/records/record.h"

namespace ludus {

// A socket with the settings that both ends of the game stream need.
inline zmq::socket_t open_stream_socket(zmq::context_t& context, zmq::socket_type type, bool ipv6) {
  // ZeroMQ's marks count messages. With the limit on a message's size, they bound bytes too.
  constexpr int kQueuedMessages = 64;
  zmq::socket_t socket(context, type);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(kLargestRecord + 1024));
  socket.set(zmq::sockopt::sndhwm, kQueuedMessages);
  socket.set(zmq::sockopt::rcvhwm, kQueuedMessages);
  socket.set(zmq::sockopt::tcp_keepalive, 1);
  socket.set(zmq::sockopt::tcp_keepalive_idle, 10);
  socket.set(zmq::sockopt::tcp_keepalive_intvl, 5);
  socket.set(zmq::sockopt::ipv6, ipv6);
  return socket;
}

}  // namespace ludus
