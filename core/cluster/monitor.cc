#include "core/cluster/monitor.h"

#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <atomic>
#include <fstream>
#include <thread>

#include "core/cluster/http/client.h"
#include "core/cluster/http/listener.h"
#include "core/util/log.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

double resident_bytes() {
  double all_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> all_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

struct Monitor::Parts final : http::Handler {
  std::string prefix;
  prometheus::Registry metrics;
  prometheus::Gauge* memory = nullptr;
  std::mutex mutex;
  std::string activity = "starting";
  bool ready = false;
  std::string fault;
  std::atomic<double> last_scrape = 0;  // Unix time.
  Stopwatch since_logged;
  std::string logged = activity;
  std::optional<bool> logged_ready;
  // Declared last, so that they stop before the members that they use are destroyed.
  std::optional<http::Listener> listener;
  std::jthread logger{[this](const std::stop_token& stop) {
    while (pause(Seconds(1), stop)) log_activity();
  }};

  bool takes_websocket(const http::Request& /*request*/) const override { return false; }
  void handle(http::Request request, http::SharedReply reply) override {
    reply->finish(answer(request));
  }

  http::Response answer(const http::Request& request) {
    if (request.fault_status != 0)
      return {request.fault_status, "text/plain", request.fault + '\n'};
    if (request.path == "/metrics") {
      if (!request.header("x-prometheus-scrape-timeout-seconds").empty()) last_scrape = unix_time();
      memory->Set(resident_bytes());
      return {200, "text/plain; version=0.0.4",
              prometheus::TextSerializer().Serialize(metrics.Collect())};
    }
    if (request.path == "/healthz") return {200, "text/plain", "ok\n"};
    if (request.path != "/readyz") return {404, "text/plain", "there is no such page\n"};
    const std::scoped_lock lock(mutex);
    return {ready && fault.empty() ? 200 : 503, "text/plain",
            activity + (fault.empty() ? "" : ", but " + fault) + '\n'};
  }

  void listen(const Address& address) {
    listener.emplace(http::Listener::Options{.address = address,
                                             .most_connections = 64,
                                             .largest_body = 1024,
                                             .longest_reuse = Seconds(0)},
                     *this);
    log::info("metrics at http://{}/metrics", address.text());
  }

  void report(bool is_ready, std::string text) {
    const std::scoped_lock lock(mutex);
    ready = is_ready;
    activity = std::move(text);
  }

  // An activity's counts change all the time, so it is logged at most twice a minute, unless the
  // role has become ready or stopped being so. The newest activity is always logged in the end.
  void log_activity() {
    const std::scoped_lock lock(mutex);
    if (activity == logged || (ready == logged_ready && since_logged.elapsed() < Seconds(30)))
      return;
    logged = activity;
    logged_ready = ready;
    since_logged.restart();
    log::info("{}", activity);
  }
};

Monitor::Monitor(const std::string& role, const std::optional<Address>& address)
    : parts_(std::make_unique<Parts>()) {
  parts_->prefix = "ludus_" + role + '_';
  gauge("start_time_seconds", "When the process started, since 1970").Set(unix_time());
  if (!address) return;
  parts_->memory = &gauge("resident_bytes", "The memory that the process holds");
  parts_->listen(free_address(*address));
}

Monitor::~Monitor() = default;

prometheus::Counter& Monitor::counter(const std::string& name, const std::string& help,
                                      const Labels& labels) {
  return prometheus::BuildCounter()
      .Name(parts_->prefix + name)
      .Help(help)
      .Register(parts_->metrics)
      .Add(labels);
}

prometheus::Gauge& Monitor::gauge(const std::string& name, const std::string& help,
                                  const Labels& labels) {
  return prometheus::BuildGauge()
      .Name(parts_->prefix + name)
      .Help(help)
      .Register(parts_->metrics)
      .Add(labels);
}

void Monitor::time(const std::string& name, const std::string& help, const Labels& labels,
                   double seconds) {
  const prometheus::Histogram::BucketBoundaries bounds = {
      0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 60};
  prometheus::BuildHistogram()
      .Name(parts_->prefix + name)
      .Help(help)
      .Register(parts_->metrics)
      .Add(labels, bounds)
      .Observe(seconds);
}

void Monitor::count_up_to(const std::string& name, const std::string& help, double total) {
  prometheus::Counter& metric = counter(name, help);
  metric.Increment(total - metric.Value());
}

void Monitor::working(std::string activity) { parts_->report(true, std::move(activity)); }

void Monitor::waiting(std::string activity) { parts_->report(false, std::move(activity)); }

void Monitor::set_fault(std::string fault) {
  const std::scoped_lock lock(parts_->mutex);
  parts_->fault = std::move(fault);
}

void Monitor::await_scrape(Seconds timeout) const {
  constexpr double kLongestInterval = 120;
  const double start = unix_time();
  if (start - parts_->last_scrape > kLongestInterval) return;
  while (parts_->last_scrape < start && unix_time() < start + timeout.count())
    std::this_thread::sleep_for(Seconds(0.02));
}

std::string Monitor::activity() const {
  const std::scoped_lock lock(parts_->mutex);
  return parts_->activity;
}

std::optional<std::string> fetch_page(const Address& monitor, const std::string& path) {
  const std::optional<http::Response> answer = http::get(monitor, path);
  return answer ? std::optional(answer->body) : std::nullopt;
}

}  // namespace ludus
