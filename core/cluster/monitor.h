#pragma once

#include <prometheus/counter.h>
#include <prometheus/gauge.h>

#include <map>
#include <memory>
#include <optional>

#include "core/cluster/address.h"
#include "core/util/clock.h"

namespace ludus {

// What a role shows over HTTP: /metrics, /healthz, and /readyz with what it is doing. Thread-safe.
class Monitor {
 public:
  using Labels = std::map<std::string, std::string>;

  // Serves nothing without an address. Throws InputError if it cannot listen.
  Monitor(const std::string& role, const std::optional<Address>& address);
  ~Monitor();

  // Metrics are named ludus_ROLE_NAME. Asking twice gives the same one.
  prometheus::Counter& counter(const std::string& name, const std::string& help,
                               const Labels& labels = {});
  prometheus::Gauge& gauge(const std::string& name, const std::string& help,
                           const Labels& labels = {});
  // Adds a duration to a histogram whose buckets run from a millisecond to a minute.
  void time(const std::string& name, const std::string& help, const Labels& labels, double seconds);
  // For a count that is kept elsewhere. Call it from one thread for each name.
  void count_up_to(const std::string& name, const std::string& help, double total);

  // Only a working role is ready.
  void working(std::string activity);
  void waiting(std::string activity);
  // While there is a fault the role is not ready, whatever it does. Empty for none.
  void set_fault(std::string fault);
  std::string activity() const;

  // If Prometheus has been scraping, waits until it has done so once more.
  void await_scrape(Seconds timeout) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

// The body of a page from a role's monitor; nothing if it does not answer.
std::optional<std::string> fetch_page(const Address& monitor, const std::string& path);

}  // namespace ludus
