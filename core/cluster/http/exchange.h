// An HTTP request and its answer, apart from the library that carries them.
#pragma once

#include <map>
#include <memory>
#include <string>

namespace ludus::http {

using Headers = std::map<std::string, std::string>;

struct Request {
  std::string method;
  std::string path;  // Without its query.
  Headers headers;   // By their names in lower case.
  std::string body;  // On a WebSocket, the first message.
  bool is_websocket = false;

  // Set if the listener could not take the request whole, or has no room for its connection.
  int fault_status = 0;
  std::string fault{};

  // Empty if there is none.
  std::string_view header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? std::string_view() : found->second;
  }
};

struct Response {
  int status = 200;
  std::string type{};
  std::string body{};
  Headers headers{};
};

// Answers one request, either whole or as a stream. On a WebSocket, each body or line is a message.
// No call waits for the network. Thread-safe.
class Reply {
 public:
  virtual ~Reply() = default;

  virtual void finish(Response response) = 0;

  // With `heartbeat`, a stream that has been silent for five seconds sends "{}".
  virtual void begin_stream(std::string type, bool heartbeat) = 0;
  // It takes the place of an earlier line that the client has been too slow to take.
  virtual void send(std::string line) = 0;
  virtual void end_stream() = 0;

  // Keeps something alive until the answer is complete, or the client has gone.
  virtual void hold(std::shared_ptr<void> thing) = 0;
  virtual bool is_gone() const = 0;
};

using SharedReply = std::shared_ptr<Reply>;

// Its calls come on the thread that serves every connection, so they must not wait.
class Handler {
 public:
  virtual ~Handler() = default;
  // If not, the request to open one goes to `handle` like any other.
  virtual bool takes_websocket(const Request& request) const = 0;
  virtual void handle(Request request, SharedReply reply) = 0;
};

}  // namespace ludus::http
