#include "core/cluster/game_receiver.h"

#include <algorithm>
#include <set>

#include "core/cluster/connection_guard.h"
#include "core/cluster/stream_socket.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::size_t kMostBytesAtOnce = 1 << 20;
constexpr int kMostMessagesAtOnce = 2000;
// Each batch of games costs an fsync, so the receiver waits this long for more games to join it.
constexpr Seconds kBatchingDelay{0.002};

// Tells ZeroMQ which clients to admit, by its ZAP protocol. CURVE alone would admit everyone.
class ZapHandler {
 public:
  ZapHandler(zmq::context_t& context, const std::vector<std::string>& admitted)
      : socket_(context, zmq::socket_type::rep) {
    for (const std::string& text : admitted) {
      std::string bytes(32, '\0');
      zmq_z85_decode(reinterpret_cast<std::uint8_t*>(bytes.data()), text.c_str());
      admitted_.insert(std::move(bytes));
    }
    socket_.set(zmq::sockopt::linger, 0);
    socket_.bind("inproc://zeromq.zap.01");
  }

  void* handle() { return socket_.handle(); }

  void answer() {
    constexpr std::size_t kRequestId = 1;
    constexpr std::size_t kClientKey = 6;
    const std::vector<zmq::message_t> request = take_message(socket_);
    if (request.empty()) return;
    const bool known =
        request.size() > kClientKey && admitted_.contains(request[kClientKey].to_string());
    const std::array<std::string_view, 6> reply = {
        "1.0", request[kRequestId].to_string_view(), known ? "200" : "400", "", "", ""};
    for (const std::string_view& part : reply) {
      socket_.send(zmq::buffer(part),
                   &part == &reply.back() ? zmq::send_flags::none : zmq::send_flags::sndmore);
    }
  }

 private:
  zmq::socket_t socket_;
  std::set<std::string> admitted_;
};

bool differ(const std::string& a, const std::string& b) {
  return !a.empty() && !b.empty() && a != b;
}

}  // namespace

class GameReceiver::Link : public StreamSocket {
 public:
  // ZeroMQ binds to no names, so the address must be resolved.
  Link(const Address& address, const StreamKeys& keys)
      : StreamSocket(zmq::socket_type::router, contains(address.host, ":")),
        zap_handler_(context(), keys.peers),
        guard_(*this, address.port) {
    if (keys.locked()) {
      socket().set(zmq::sockopt::curve_server, true);
      socket().set(zmq::sockopt::curve_secretkey, keys.secret);
      socket().set(zmq::sockopt::zap_domain, "ludus");
    }
    try {
      socket().bind("tcp://" + address.text());
    } catch (const zmq::error_t& error) {
      throw InputError("cannot listen on {}: {}", printable(address.text()), error.what());
    }
  }

  // Nothing if no message comes in time, or a client's handshake has to be answered first.
  std::vector<zmq::message_t> next(Seconds timeout) {
    std::array<zmq::pollitem_t, 2> items = {
        {{socket().handle(), 0, ZMQ_POLLIN, 0}, {zap_handler_.handle(), 0, ZMQ_POLLIN, 0}}};
    zmq_poll(items.data(), items.size(), std::lround(timeout.count() * 1000));
    if (items[1].revents != 0) zap_handler_.answer();
    std::vector<zmq::message_t> parts = take_message(socket());
    if (!parts.empty()) guard_.note_message(zmq_msg_get(parts.back().handle(), ZMQ_SRCFD));
    return parts;
  }

  ConnectionGuard& guard() { return guard_; }

 private:
  ZapHandler zap_handler_;
  ConnectionGuard guard_;
};

GameReceiver::GameReceiver(const Address& address, Options options)
    : options_(std::move(options)),
      link_(std::make_unique<Link>(free_address(address.resolved()), options_.keys)) {}

GameReceiver::~GameReceiver() = default;

GameReceiver::Inbox GameReceiver::receive(Seconds timeout) {
  Inbox inbox;
  std::size_t bytes = 0;
  for (int count = 0; count < kMostMessagesAtOnce && bytes < kMostBytesAtOnce; ++count) {
    const std::vector<zmq::message_t> parts = link_->next(count == 0 ? timeout : kBatchingDelay);
    if (parts.empty()) break;
    const zmq::message_t& body = parts.back();
    bytes += body.size();
    v1::Delivery delivery;
    if (body.size() > kLargestRecord) {
      ++inbox.oversized;
    } else if (parts.size() == 2 &&
               delivery.ParseFromArray(body.data(), static_cast<int>(body.size()))) {
      sort(parts[0].to_string(), delivery, inbox);
    } else {
      ++inbox.strays;
    }
  }
  const ConnectionGuard::Counts counts = link_->guard().take_counts();
  inbox.failed_handshakes = counts.failed_handshakes;
  inbox.disconnections = counts.disconnections;
  inbox.oversized += counts.floods;
  return inbox;
}

void GameReceiver::sort(const std::string& sender, v1::Delivery& delivery, Inbox& inbox) {
  const bool foreign =
      differ(delivery.run_name(), options_.run_name) || differ(delivery.run_id(), options_.run_id);
  if (delivery.game().has_id() && foreign) {
    v1::Receipts receipts;
    v1::Receipts::Refusal& refusal = *receipts.add_refused();
    *refusal.mutable_id() = delivery.game().id();
    refusal.set_reason(fmt::format("it is from another run than this one, {} with the id {}",
                                   quote(options_.run_name), options_.run_id));
    answer(sender, receipts);
    ++inbox.foreign;
  } else if (delivery.game().has_id()) {
    if (std::isfinite(delivery.core_seconds())) inbox.core_seconds += delivery.core_seconds();
    inbox.games[sender].push_back(std::move(*delivery.mutable_game()));
  } else if (delivery.records_complete() && !foreign) {
    if (delivery.without_files()) {
      inbox.without_files = true;
    } else {
      inbox.finished_readers.insert(sender);
    }
  } else {
    ++inbox.strays;
  }
}

void GameReceiver::answer(const std::string& sender, const v1::Receipts& receipts) {
  const std::string bytes = receipts.SerializeAsString();
  zmq::send_multipart(link_->socket(), std::array{zmq::buffer(sender), zmq::buffer(bytes)},
                      zmq::send_flags::dontwait);
}

}  // namespace ludus
