#pragma once

// Boost 1.74's Asio uses std::exchange without including it.
#include <utility>
// clang-format off
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/core/role.hpp>
// clang-format on

#include <functional>
#include <optional>

namespace ludus::http {

namespace asio = boost::asio;
using Error = boost::system::error_code;
using Socket = asio::basic_stream_socket<asio::ip::tcp, asio::io_context::executor_type>;

// A socket with or without TLS, as one of Asio's streams. It hides its handlers' types, so that
// Beast and TLS are each compiled once.
class Stream {
 public:
  using executor_type = Socket::executor_type;

  Stream(Socket socket, asio::ssl::context* tls) : socket_(std::move(socket)) {
    if (tls) tls_.emplace(socket_, *tls);
  }
  Stream(const Stream&) = delete;

  executor_type get_executor() { return socket_.get_executor(); }

  void handshake(std::function<void(Error)> done) {
    tls_ ? tls_->async_handshake(asio::ssl::stream_base::server, std::move(done)) : done({});
  }

  template <typename Buffers, typename Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    const auto room = first_of<asio::mutable_buffer>(buffers);
    Done done = erased(std::forward<Handler>(handler));
    tls_ ? tls_->async_read_some(room, std::move(done))
         : socket_.async_read_some(room, std::move(done));
  }

  template <typename Buffers, typename Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    const std::vector<asio::const_buffer> parts(asio::buffer_sequence_begin(buffers),
                                                asio::buffer_sequence_end(buffers));
    Done done = erased(std::forward<Handler>(handler));
    tls_ ? tls_->async_write_some(parts, std::move(done))
         : socket_.async_write_some(parts, std::move(done));
  }

  // Every HTTP message and WebSocket frame says where it ends, so neither needs TLS's own farewell.
  void end_sending() {
    Error ignored;
    socket_.shutdown(Socket::shutdown_send, ignored);
  }
  void close() {
    Error ignored;
    socket_.close(ignored);
  }

 private:
  using Done = std::function<void(Error, std::size_t)>;

  // std::function needs something that can be copied.
  template <typename Handler>
  static Done erased(Handler&& handler) {
    return [shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
               Error error, std::size_t bytes) { (*shared)(error, bytes); };
  }

  template <typename Buffer, typename Buffers>
  static Buffer first_of(const Buffers& buffers) {
    const auto end = asio::buffer_sequence_end(buffers);
    for (auto each = asio::buffer_sequence_begin(buffers); each != end; ++each) {
      if (const Buffer buffer = *each; buffer.size() > 0) return buffer;
    }
    return {};
  }

  Socket socket_;
  std::optional<asio::ssl::stream<Socket&>> tls_;
};

// Beast finds these two by their arguments, when it ends a WebSocket.
inline void beast_close_socket(Stream& stream) { stream.close(); }

template <typename Handler>
void async_teardown(boost::beast::role_type /*role*/, Stream& stream, Handler&& handler) {
  stream.end_sending();
  asio::post(stream.get_executor(),
             [done = std::forward<Handler>(handler)]() mutable { done(Error()); });
}

}  // namespace ludus::http
