#pragma once

#include <zmq_addon.hpp>

#include <cstring>
#include <optional>

#include "core/records/record.h"

namespace ludus {

constexpr int kHandshakeFailures = ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL |
                                   ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
                                   ZMQ_EVENT_HANDSHAKE_FAILED_AUTH;

// Nothing if no message is waiting.
inline std::vector<zmq::message_t> take_message(zmq::socket_t& socket) {
  std::vector<zmq::message_t> parts;
  if (!zmq::recv_multipart(socket, std::back_inserter(parts), zmq::recv_flags::dontwait)) return {};
  return parts;
}

// A socket with the settings that both ends of the game stream need, in a context of its own.
class StreamSocket {
 public:
  StreamSocket(zmq::socket_type type, bool ipv6) : socket_(context_, type) {
    socket_.set(zmq::sockopt::linger, 0);
    // A message that is somewhat too large is counted. A larger one drops the connection.
    socket_.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(2 * kLargestRecord));
    socket_.set(zmq::sockopt::sndhwm, kQueuedMessages);
    socket_.set(zmq::sockopt::rcvhwm, kQueuedMessages);
    // A peer that vanishes is given up in seconds, whether or not data is on its way.
    socket_.set(zmq::sockopt::tcp_keepalive, 1);
    socket_.set(zmq::sockopt::tcp_keepalive_idle, 10);
    socket_.set(zmq::sockopt::tcp_keepalive_intvl, 5);
    socket_.set(zmq::sockopt::tcp_maxrt, 15'000);
    socket_.set(zmq::sockopt::ipv6, ipv6);
    zmq_socket_monitor(socket_.handle(), kEvents,
                       kHandshakeFailures | ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_ACCEPTED |
                           ZMQ_EVENT_DISCONNECTED);
    events_.set(zmq::sockopt::rcvhwm, 0);
    events_.connect(kEvents);
  }
  // ZeroMQ would block for ever on an event that nobody can read.
  ~StreamSocket() { zmq_socket_monitor(socket_.handle(), nullptr, 0); }

  zmq::context_t& context() { return context_; }
  zmq::socket_t& socket() { return socket_; }

  struct Event {
    std::uint16_t kind;       // A ZMQ_EVENT.
    std::int32_t descriptor;  // Of a connection that was accepted or has ended.
  };
  // A connection's start or end, or a handshake's. It may be called from one thread other than the
  // socket's own.
  std::optional<Event> take_event() {
    const std::vector<zmq::message_t> parts = take_message(events_);
    if (parts.empty()) return std::nullopt;
    Event event{};
    std::memcpy(&event.kind, parts[0].data(), sizeof event.kind);
    std::memcpy(&event.descriptor, parts[0].data<char>() + sizeof event.kind,
                sizeof event.descriptor);
    return event;
  }

 private:
  // ZeroMQ's high-water marks count messages. With the limit on a message's size, they bound bytes
  // too.
  static constexpr int kQueuedMessages = 64;
  static constexpr const char* kEvents = "inproc://events";

  zmq::context_t context_;
  zmq::socket_t socket_;
  zmq::socket_t events_{context_, zmq::socket_type::pair};
};

}  // namespace ludus
