#pragma once

// clang-format off
#include "core/cluster/http/stream.h"
// clang-format on

#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/http/chunk_encode.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

#include <sstream>

#include "core/cluster/http/exchange.h"

namespace ludus::http {

namespace beast = boost::beast;

// Gives the bytes that answer one request. On a WebSocket they are the bodies and lines alone.
class Framing {
 public:
  Framing() = default;
  Framing(const beast::http::request<beast::http::string_body>& request, bool is_websocket)
      : keeps_alive_(request.keep_alive()) {
    if (request.version() <= 10) body_ = Body::kUntilClose;
    if (request.method() == beast::http::verb::head) body_ = Body::kNone;
    if (is_websocket) body_ = Body::kMessages;
  }

  bool keeps_alive() const { return keeps_alive_; }
  void close_afterwards() { keeps_alive_ = false; }

  std::string whole(Response response) const {
    if (body_ == Body::kMessages) return std::move(response.body);
    auto message = message_for(response);
    message.content_length(response.body.size());
    return head_of(message).append(body_ == Body::kNone ? "" : std::string_view(response.body));
  }
  std::string begin_stream(const Response& response) {
    if (body_ == Body::kMessages) return "";
    if (body_ != Body::kChunks) close_afterwards();
    auto message = message_for(response);
    message.chunked(body_ == Body::kChunks);
    return head_of(message);
  }
  std::string line(std::string text) const {
    if (body_ == Body::kChunks)
      return beast::buffers_to_string(beast::http::make_chunk(asio::buffer(text)));
    return body_ == Body::kNone ? "" : std::move(text);
  }
  std::string end_stream() const {
    return body_ == Body::kChunks ? beast::buffers_to_string(beast::http::make_chunk_last()) : "";
  }

 private:
  // How a stream's body is sent. HTTP/1.0 has no chunks.
  enum class Body { kChunks, kUntilClose, kNone, kMessages };
  using Message = beast::http::response<beast::http::string_body>;

  Message message_for(const Response& response) const {
    Message message;
    message.result(response.status);
    message.set(beast::http::field::content_type, response.type);
    message.set(beast::http::field::connection, keeps_alive_ ? "keep-alive" : "close");
    for (const auto& [name, value] : response.headers) message.set(name, value);
    return message;
  }
  static std::string head_of(const Message& message) {
    std::ostringstream text;
    text << message.base();
    return text.str();
  }

  Body body_ = Body::kChunks;
  bool keeps_alive_ = false;
};

}  // namespace ludus::http
