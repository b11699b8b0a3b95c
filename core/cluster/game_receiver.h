#pragma once

#include <map>
#include <memory>

#include "core/cluster/address.h"
#include "core/records/record.h"
#include "core/util/clock.h"
#include "ludus/v1/stream.pb.h"

namespace ludus {

// The learner's end of the game stream. Use it from one thread at a time.
class GameReceiver {
 public:
  struct Mail {
    std::map<std::string, std::vector<Record>> games;  // By sender.
    bool records_complete = false;
    int strays = 0;  // Messages that made no sense.
  };

  // Throws InputError if it cannot listen there.
  explicit GameReceiver(const Address& address);
  ~GameReceiver();

  // What has arrived, up to a few megabytes. Waits for the first message no longer than `patience`.
  Mail receive(Seconds patience);
  // May be lost, in which case the games come again.
  void answer(const std::string& sender, const v1::Receipts& receipts);

 private:
  struct Link;
  std::unique_ptr<Link> link_;
};

}  // namespace ludus
