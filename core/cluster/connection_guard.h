#pragma once

#include <map>
#include <mutex>

#include "core/cluster/stream_socket.h"
#include "core/util/threads.h"

namespace ludus {

// Watches a listening socket's connections, and ends any that sends too much without finishing a
// message. ZeroMQ limits only a frame's size, and buffers a message of many frames whole. It takes
// over the socket's events. Thread-safe.
class ConnectionGuard {
 public:
  struct Counts {
    int failed_handshakes = 0;
    int disconnections = 0;
    int floods = 0;
  };

  ConnectionGuard(StreamSocket& socket, int port);

  // A whole message has come over this connection.
  void note_message(int descriptor);
  Counts take_counts();

 private:
  struct Connection {
    std::uint64_t bytes_at_message = 0;
    bool has_new_message = false;
  };

  // Returns how many connections there are.
  std::size_t patrol();

  StreamSocket& socket_;
  int port_;
  std::mutex mutex_;
  std::map<int, Connection> connections_;  // By descriptor.
  Counts counts_;
  ThreadGroup thread_;
};

}  // namespace ludus
