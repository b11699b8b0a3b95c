// One client's connection. Only listener.cc includes it, because Beast is slow to compile.
#pragma once

// clang-format off
#include "core/cluster/http/stream.h"
// clang-format on

#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <fmt/core.h>

#include <atomic>
#include <deque>
#include <map>
#include <mutex>

#include "core/cluster/http/framing.h"
#include "core/cluster/http/listener.h"
#include "core/util/text.h"

namespace ludus::http {

class Connection;

// What a listener's connections share.
struct Commons {
  Listener::Options options;
  Handler& handler;
  std::map<Connection*, std::shared_ptr<Connection>> open{};
  std::atomic<int> count = 0;        // Of `open`, for other threads.
  std::size_t unfinished_bytes = 0;  // In all the request bodies that are still arriving.
  bool stopping = false;
};

// Everything but `is_gone` and `post` runs on the listener's thread.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Socket socket, asio::ssl::context* tls, Commons& commons)
      : stream_(std::move(socket), tls), commons_(commons) {}

  void start() {
    commons_.open.emplace(this, shared_from_this());
    is_excess_ = ++commons_.count > commons_.options.most_connections;
    close_after(kRequestTimeout);
    stream_.handshake(
        [self = shared_from_this()](Error error) { error ? self->close() : self->read(); });
  }

  void close() {
    const auto self = commons_.open.extract(this);
    if (!self) return;
    --commons_.count;
    gone_ = true;
    count_body(0);
    held_.reset();
    timer_.cancel();
    stream_.close();
  }
  void close_if_idle() {
    if (!answering_ && outbox_.empty()) close();
  }

  bool is_gone() const { return gone_; }
  void post(std::function<void(Connection&)> work) {
    asio::post(executor_, [self = shared_from_this(), work = std::move(work)] {
      if (self->commons_.open.contains(self.get())) work(*self);
    });
  }

  // These do what Reply describes.
  void finish(Response response) {
    outbox_.push_back(framing_.whole(completed(std::move(response))));
    end_answer();
  }

  void begin_stream(std::string type, bool heartbeat) {
    heartbeat_ = heartbeat;
    queue(framing_.begin_stream(completed({.type = std::move(type)})));
    write();
  }

  void send(std::string line) {
    if (std::exchange(last_is_line_, true) && outbox_.size() > 1) outbox_.pop_back();
    queue(framing_.line(std::move(line)));
    write();
  }

  void end_stream() {
    queue(framing_.end_stream());
    end_answer();
  }

  void hold(std::shared_ptr<void> thing) { held_ = std::move(thing); }

 private:
  using Parser = beast::http::request_parser<beast::http::string_body>;
  using Timer = asio::basic_waitable_timer<std::chrono::steady_clock,
                                           asio::wait_traits<std::chrono::steady_clock>,
                                           Stream::executor_type>;
  class OwnReply;

  static constexpr std::chrono::seconds kIdleTimeout{5};
  static constexpr std::chrono::seconds kRequestTimeout{20};  // From its first byte to its last.
  static constexpr std::chrono::seconds kWriteTimeout{30};
  static constexpr std::chrono::seconds kHeartbeat{5};
  static constexpr std::size_t kReadSize = 4096;
  static constexpr std::size_t kMostUnfinishedBytes = 128 << 20;

  // A connection has one timer, so this cancels the last.
  void after(std::chrono::seconds delay, void (Connection::*action)()) {
    if (!commons_.open.contains(this)) return;
    timer_.expires_after(delay);
    timer_.async_wait([self = shared_from_this(), action, turn = ++timers_](Error error) {
      if (!error && turn == self->timers_) ((*self).*action)();
    });
  }
  void close_after(std::chrono::seconds delay) { after(delay, &Connection::close); }
  void beat() {
    if (heartbeat_) send("{}\n");
  }

  // A read also stays pending during an answer, which is how a hang-up is seen.
  void read() {
    if (std::exchange(reading_, true)) return;
    stream_.async_read_some(inbox_.prepare(kReadSize),
                            [self = shared_from_this()](Error error, std::size_t bytes) {
                              self->reading_ = false;
                              self->inbox_.commit(bytes);
                              error ? self->hang_up() : self->take_input();
                            });
  }

  // A client may close its own half and still wait for the answer.
  void hang_up() {
    gone_ = true;
    framing_.close_afterwards();
    heartbeat_ ? close() : close_if_idle();
  }

  void take_input() {
    if (draining_) inbox_.clear();
    if (!commons_.open.contains(this)) return;
    if (!answering_ && outbox_.empty() && inbox_.size() > 0) parse();
    const bool is_busy = answering_ || !outbox_.empty();
    if (!websocket_ && (inbox_.size() == 0 || !is_busy)) read();
  }

  void parse() {
    if (!parser_) {
      parser_.emplace().header_limit(kLargestHeader);
      parser_->body_limit(commons_.options.largest_body);
      close_after(kRequestTimeout);
    }
    const bool had_header = parser_->is_header_done();
    Error error;
    while (!error && !parser_->is_done() && inbox_.size() > 0)
      inbox_.consume(parser_->put(inbox_.data(), error));
    count_body(parser_->get().body().size());
    if (error && error != beast::http::error::need_more) {
      refuse(error);
    } else if (parser_->is_done()) {
      dispatch();
    } else if (inbox_.size() > kLargestHeader) {
      refuse(beast::http::error::header_limit);
    } else if (body_bytes_ > kLargestHeader && commons_.unfinished_bytes > kMostUnfinishedBytes) {
      dispatch(429, "the server is receiving too much at once");
    } else if (!had_header && parser_->is_header_done() &&
               beast::iequals(parser_->get()[beast::http::field::expect], "100-continue")) {
      outbox_.emplace_back("HTTP/1.1 100 Continue\r\n\r\n");
      write();
    }
  }

  void count_body(std::size_t bytes) {
    commons_.unfinished_bytes += bytes - std::exchange(body_bytes_, bytes);
  }

  void refuse(Error error) {
    if (error == beast::http::error::header_limit) {
      dispatch(431, fmt::format("a request's headers may have {} bytes at most", kLargestHeader));
    } else if (error == beast::http::error::body_limit) {
      dispatch(413,
               fmt::format("a request may have {} bytes at most", commons_.options.largest_body));
    } else {
      dispatch(400, "the request is not HTTP: " + error.message());
    }
  }

  void dispatch(int fault_status = 0, std::string fault = "") {
    auto message = parser_->release();
    parser_.reset();
    count_body(0);
    const std::string target(message.target());
    Request request{std::string(message.method_string()),
                    target.substr(0, target.find('?')),
                    {},
                    std::move(message.body()),
                    beast::websocket::is_upgrade(message),
                    fault_status,
                    std::move(fault)};
    for (const auto& field : message)
      request.headers.emplace(lower(std::string(field.name_string())), std::string(field.value()));
    if (is_excess_ && fault_status == 0) {
      request.fault_status = 429;
      request.fault = "the server has too many connections";
    }
    request.is_websocket = request.is_websocket && request.fault_status == 0 &&
                           commons_.handler.takes_websocket(request);
    framing_ = {message, request.is_websocket};
    if (request.fault_status != 0) framing_.close_afterwards();
    request.is_websocket ? upgrade(message, std::move(request)) : answer(std::move(request));
  }

  void answer(Request request);

  void upgrade(const Parser::value_type& message, Request request) {
    websocket_.emplace(stream_).read_message_max(kLargestHeader);
    websocket_->auto_fragment(false);
    websocket_->async_accept(
        message, [self = shared_from_this(), request = std::move(request)](Error error) mutable {
          error ? self->close() : self->read_message(std::move(request));
        });
  }

  // The first message is the request. Later ones are read only to see the client go.
  void read_message(std::optional<Request> request) {
    inbox_.clear();
    inbox_.shrink_to_fit();
    websocket_->async_read(inbox_, [self = shared_from_this(), request = std::move(request)](
                                       Error error, std::size_t bytes) mutable {
      if (error) {
        self->close();
        return;
      }
      if (request) {
        request->body.assign(static_cast<const char*>(self->inbox_.data().data()), bytes);
        self->answer(std::move(*request));
      }
      self->read_message(std::nullopt);
    });
  }

  Response completed(Response response) {
    if (commons_.stopping || age_.elapsed() >= commons_.options.longest_reuse)
      framing_.close_afterwards();
    response.headers.insert(commons_.options.headers.begin(), commons_.options.headers.end());
    return response;
  }

  void queue(std::string bytes) {
    if (!bytes.empty()) outbox_.push_back(std::move(bytes));
  }

  void end_answer() {
    answering_ = heartbeat_ = last_is_line_ = false;
    held_.reset();
    write();
  }

  void write() {
    if (writing_) return;
    if (outbox_.empty()) {
      go_on();
      return;
    }
    writing_ = true;
    close_after(kWriteTimeout);
    std::function<void(Error, std::size_t)> done = [self = shared_from_this()](Error error,
                                                                               std::size_t) {
      self->writing_ = false;
      self->outbox_.pop_front();
      error ? self->close() : self->write();
    };
    const asio::const_buffer bytes = asio::buffer(outbox_.front());
    websocket_ ? websocket_->async_write(bytes, std::move(done))
               : asio::async_write(stream_, bytes, std::move(done));
  }

  // Everything so far has been written.
  void go_on() {
    if (answering_) {
      after(kHeartbeat, &Connection::beat);
    } else if (websocket_) {
      close_after(kIdleTimeout);
      websocket_->async_close(beast::websocket::close_code::normal,
                              [self = shared_from_this()](Error) { self->close(); });
    } else if (commons_.stopping || gone_) {
      close();
    } else {
      // Closing on unread input would reset the connection, and the client could lose its answer.
      draining_ = !parser_ && !framing_.keeps_alive();
      if (draining_) stream_.end_sending();
      close_after(parser_ ? kRequestTimeout : kIdleTimeout);
      take_input();
    }
  }

  Stream stream_;
  Commons& commons_;
  const Stream::executor_type executor_ = stream_.get_executor();
  std::optional<beast::websocket::stream<Stream&, /*deflateSupported=*/false>> websocket_;
  Timer timer_{executor_};
  std::uint64_t timers_ = 0;  // Counts them, since one that has just expired cannot be cancelled.
  Stopwatch age_;
  bool is_excess_ = false;
  std::atomic<bool> gone_ = false;

  beast::flat_buffer inbox_;
  std::optional<Parser> parser_;
  std::size_t body_bytes_ = 0;
  bool reading_ = false;
  bool draining_ = false;

  bool answering_ = false;
  Framing framing_;
  bool heartbeat_ = false;
  std::shared_ptr<void> held_;

  std::deque<std::string> outbox_;  // Its first is being written.
  bool last_is_line_ = false;
  bool writing_ = false;
};

// Passes each call to the listener's thread. Once the answer is complete it passes no more, since
// the connection may have gone on to another request.
class Connection::OwnReply final : public Reply {
 public:
  explicit OwnReply(std::shared_ptr<Connection> connection) : connection_(std::move(connection)) {}

  void finish(Response response) override {
    post([response =
              std::move(response)](Connection& to) mutable { to.finish(std::move(response)); },
         true);
  }
  void begin_stream(std::string type, bool heartbeat) override {
    post([type = std::move(type), heartbeat](Connection& to) { to.begin_stream(type, heartbeat); });
  }
  void send(std::string line) override {
    post([line = std::move(line)](Connection& to) mutable { to.send(std::move(line)); });
  }
  void end_stream() override { post(&Connection::end_stream, true); }
  void hold(std::shared_ptr<void> thing) override {
    post([thing = std::move(thing)](Connection& to) { to.hold(thing); });
  }
  bool is_gone() const override { return connection_->is_gone(); }

 private:
  void post(std::function<void(Connection&)> work, bool is_last = false) {
    const std::scoped_lock lock(mutex_);
    if (!std::exchange(complete_, complete_ || is_last)) connection_->post(std::move(work));
  }

  std::shared_ptr<Connection> connection_;
  std::mutex mutex_;
  bool complete_ = false;
};

inline void Connection::answer(Request request) {
  answering_ = true;
  after(kHeartbeat, &Connection::beat);
  commons_.handler.handle(std::move(request), std::make_shared<OwnReply>(shared_from_this()));
}

}  // namespace ludus::http
