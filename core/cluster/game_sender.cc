#include "core/cluster/game_sender.h"

#include "core/cluster/stream_socket.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "ludus/v1/stream.pb.h"

namespace ludus {

class GameSender::Link : public StreamSocket {
 public:
  Link(const Address& learner, const StreamKeys& keys)
      : StreamSocket(zmq::socket_type::dealer, contains(learner.host, ":")) {
    socket().set(zmq::sockopt::immediate, true);
    // Connecting has a timeout, because the old address of a learner that has moved never answers.
    socket().set(zmq::sockopt::connect_timeout, 2000);
    if (keys.locked()) {
      std::array<char, 41> own_public{};
      zmq_curve_public(own_public.data(), keys.secret.c_str());
      socket().set(zmq::sockopt::curve_serverkey, keys.peers.front());
      socket().set(zmq::sockopt::curve_publickey, own_public.data());
      socket().set(zmq::sockopt::curve_secretkey, keys.secret);
    }
    try {
      socket().connect("tcp://" + learner.text());
    } catch (const zmq::error_t& error) {
      throw InputError("cannot connect to {}: {}", printable(learner.text()), error.what());
    }
  }

  bool try_send(std::string_view bytes) {
    return socket().send(zmq::buffer(bytes), zmq::send_flags::dontwait).has_value();
  }

  std::optional<v1::Receipts> try_receive() {
    zmq::message_t message;
    if (!socket().recv(message, zmq::recv_flags::dontwait)) return std::nullopt;
    v1::Receipts receipts;
    if (!receipts.ParseFromArray(message.data(), static_cast<int>(message.size())))
      receipts.Clear();
    return receipts;
  }

  void wait(bool for_room) {
    zmq::pollitem_t item{socket().handle(), 0,
                         static_cast<short>(for_room ? ZMQ_POLLIN | ZMQ_POLLOUT : ZMQ_POLLIN), 0};
    zmq_poll(&item, 1, 20);
  }
};

void GameSender::pump(const std::stop_token& stop) {
  // After some failed handshakes ZeroMQ never connects again, so each gets a new socket.
  do {
    Link link(learner_, options_.keys);
    while (!stop.stop_requested() && !is_turned_away(link)) {
      link.wait(!send_due(link));
      while (const std::optional<v1::Receipts> receipts = link.try_receive()) settle(*receipts);
    }
  } while (pause(Seconds(0.5), stop));
}

bool GameSender::is_turned_away(Link& link) {
  const std::scoped_lock lock(mutex_);
  while (const std::optional<StreamSocket::Event> event = link.take_event()) {
    if (event->kind == ZMQ_EVENT_DISCONNECTED) continue;
    counts_.turned_away = event->kind != ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
    if (counts_.turned_away) return true;
  }
  return false;
}

// Returns false if the socket had no room for everything.
bool GameSender::send_due(Link& link) {
  const std::scoped_lock lock(mutex_);
  if (!outbox_.empty()) {
    // Games arrive in order, so a receipt for a later one shows that the oldest is lost.
    const PendingGame& oldest = outbox_.begin()->second;
    if (oldest.since_sent && (oldest.last_send < latest_answered_send_ ||
                              oldest.since_sent->elapsed() > options_.resend_after))
      next_to_send_ = 0;
  }
  for (auto due = outbox_.lower_bound(next_to_send_); due != outbox_.end(); ++due) {
    PendingGame& pending = due->second;
    if (!link.try_send(pending.bytes)) return false;
    pending.last_send = ++sends_;
    if (pending.since_sent) ++counts_.resent;
    if (!pending.since_sent) pending.first_send = sends_;
    pending.since_sent.emplace();
    next_to_send_ = due->first + 1;
  }
  if (records_complete_ && (!since_announced_ || since_announced_->elapsed() > Seconds(0.5))) {
    v1::Delivery notice;
    notice.set_records_complete(true);
    notice.set_without_files(without_files_);
    notice.set_run_name(options_.run_name);
    if (link.try_send(notice.SerializeAsString())) since_announced_.emplace();
  }
  return true;
}

void GameSender::settle(const v1::Receipts& receipts) {
  const std::scoped_lock lock(mutex_);
  for (const v1::GameId& id : receipts.stored()) counts_.stored += forget(id);
  for (const v1::Receipts::Refusal& refusal : receipts.refused()) {
    if (!forget(refusal.id())) continue;
    ++counts_.refused;
    log::warn("the learner refused a game: {}", printable(refusal.reason()));
  }
  answered_.notify_all();
}

bool GameSender::forget(const v1::GameId& id) {
  const auto ticket = tickets_.extract({id.stream(), id.sequence()});
  if (!ticket) return false;
  const auto pending = outbox_.extract(ticket.mapped());
  bytes_ -= pending.mapped().bytes.size();
  latest_answered_send_ = std::max(latest_answered_send_, pending.mapped().first_send);
  return true;
}

void GameSender::send(const Record& record, const std::stop_token& hurry,
                      const std::string& run_id) {
  v1::Delivery delivery;
  *delivery.mutable_game() = record;
  delivery.set_run_name(options_.run_name);
  delivery.set_run_id(run_id);
  const double used = processor_time().count();
  delivery.set_core_seconds(static_cast<float>(used - reported_seconds_.exchange(used)));
  std::string bytes = delivery.SerializeAsString();
  std::unique_lock lock(mutex_);
  // The learner would drop an oversized game without a receipt at every attempt.
  if (bytes.size() > kLargestRecord) {
    ++counts_.refused;
    log::warn("a game of {} bytes is too large to send", bytes.size());
    return;
  }
  answered_.wait(lock, hurry, [&] { return bytes_ < options_.outbox_bytes; });
  if (!tickets_.emplace(Id(record.id().stream(), record.id().sequence()), next_ticket_).second)
    return;
  bytes_ += bytes.size();
  outbox_.emplace(next_ticket_++, PendingGame{std::move(bytes)});
}

bool GameSender::drain(Seconds timeout, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  return answered_.wait_for(lock, stop, timeout, [&] { return outbox_.empty(); });
}

void GameSender::announce_records_complete(bool without_files) {
  const std::scoped_lock lock(mutex_);
  without_files_ = without_files;
  records_complete_ = true;
}

GameSender::Counts GameSender::counts() const {
  const std::scoped_lock lock(mutex_);
  Counts counts = counts_;
  counts.unanswered = outbox_.size();
  if (!outbox_.empty()) counts.longest_wait = outbox_.begin()->second.since_queued.elapsed();
  return counts;
}

}  // namespace ludus
