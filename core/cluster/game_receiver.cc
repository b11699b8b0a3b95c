#include "core/cluster/game_receiver.h"

#include <zmq_addon.hpp>

#include "core/cluster/stream_socket.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::size_t kMostBytesAtOnce = 1 << 20;
constexpr int kMostMessagesAtOnce = 2000;
// Each batch costs a sync of the disk, so it is worth a moment's wait to let one grow.
constexpr Seconds kStraggle{0.002};

}  // namespace

struct GameReceiver::Link {
  zmq::context_t context;
  zmq::socket_t socket;

  bool readable(Seconds patience) {
    zmq::pollitem_t item{socket.handle(), 0, ZMQ_POLLIN, 0};
    return zmq_poll(&item, 1, std::lround(patience.count() * 1000)) > 0;
  }
};

GameReceiver::GameReceiver(const Address& address) : link_(std::make_unique<Link>()) {
  link_->socket =
      open_stream_socket(link_->context, zmq::socket_type::router, contains(address.host, ":"));
  Address local = free_address(address);
  if (local.host == "localhost") local.host = kLoopback;  // ZeroMQ binds to no names.
  try {
    link_->socket.bind("tcp://" + local.text());
  } catch (const zmq::error_t& error) {
    throw InputError("cannot listen on {}: {}", printable(address.text()), error.what());
  }
}

GameReceiver::~GameReceiver() = default;

GameReceiver::Mail GameReceiver::receive(Seconds patience) {
  Mail mail;
  std::size_t bytes = 0;
  for (int count = 0; count < kMostMessagesAtOnce && bytes < kMostBytesAtOnce &&
                      link_->readable(count == 0 ? patience : kStraggle);
       ++count) {
    std::vector<zmq::message_t> parts;
    if (!zmq::recv_multipart(link_->socket, std::back_inserter(parts), zmq::recv_flags::dontwait))
      break;
    bytes += parts.back().size();
    v1::Delivery delivery;
    const bool readable =
        parts.size() == 2 &&
        delivery.ParseFromArray(parts[1].data(), static_cast<int>(parts[1].size()));
    if (readable && delivery.game().has_id()) {
      mail.games[parts[0].to_string()].push_back(std::move(*delivery.mutable_game()));
    } else if (readable && delivery.records_complete()) {
      mail.records_complete = true;
    } else {
      ++mail.strays;
    }
  }
  return mail;
}

void GameReceiver::answer(const std::string& sender, const v1::Receipts& receipts) {
  const std::string bytes = receipts.SerializeAsString();
  zmq::send_multipart(link_->socket, std::array{zmq::buffer(sender), zmq::buffer(bytes)},
                      zmq::send_flags::dontwait);
}

}  // namespace ludus
