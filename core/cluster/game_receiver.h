#pragma once

#include <map>
#include <memory>
#include <set>

#include "core/cluster/keys.h"
#include "core/records/record.h"
#include "core/util/clock.h"
#include "ludus/v1/stream.pb.h"

namespace ludus {

// The learner's end of the game stream. Use it from one thread at a time.
class GameReceiver {
 public:
  struct Options {
    StreamKeys keys{};
    std::string run_name{};
    std::string run_id{};
  };

  struct Inbox {
    std::map<std::string, std::vector<Record>> games;  // By sender.
    double core_seconds = 0;                           // That their actors spent on them.
    std::set<std::string> finished_readers;            // Senders whose records are all stored.
    bool without_files = false;  // An actor has said that it has no records to send.
    int strays = 0;              // Messages that could not be parsed.
    int oversized = 0;
    int foreign = 0;  // Games of another run, which have been refused.
    int failed_handshakes = 0;
    int disconnections = 0;
  };

  // Throws InputError if it cannot listen there.
  GameReceiver(const Address& address, Options options);
  ~GameReceiver();

  // What has arrived, up to a few megabytes. Waits for the first message no longer than `timeout`.
  // Actors are admitted only during this call.
  Inbox receive(Seconds timeout);
  // A receipt may be lost, and the actor then sends those games again.
  void answer(const std::string& sender, const v1::Receipts& receipts);

 private:
  class Link;

  void sort(const std::string& sender, v1::Delivery& delivery, Inbox& inbox);

  Options options_;
  std::unique_ptr<Link> link_;
};

}  // namespace ludus
