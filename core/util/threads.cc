#include "core/util/threads.h"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <csignal>
#include <fstream>
#include <utility>

#include "core/util/cgroup.h"
#include "core/util/text.h"

namespace ludus {

int usable_cores() {
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  static const double quota = std::ceil(cgroup_limits().cores);
  return static_cast<int>(std::min<double>(cores, quota));
}

std::string processor_name() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) return printable(trim(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

bool pause(Seconds duration, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
  return !stop.stop_requested();
}

std::stop_token stop_on_signal() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::stop_source source;
  std::thread([signals, source]() mutable {
    int received = 0;
    sigwait(&signals, &received);
    source.request_stop();
  }).detach();
  return source.get_token();
}

ThreadGroup::ThreadGroup(const std::stop_token& outer)
    : forward_stop_(outer, [this] { source_.request_stop(); }) {}

ThreadGroup::~ThreadGroup() { source_.request_stop(); }

void ThreadGroup::spawn(std::function<void(const std::stop_token&)> work) {
  threads_.emplace_back([this, work = std::move(work)] {
    try {
      work(token());
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      source_.request_stop();
    }
  });
}

void ThreadGroup::join() {
  for (std::jthread& thread : threads_) thread.join();
  threads_.clear();
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadGroup::stop() {
  source_.request_stop();
  join();
}

void in_parallel(int count, const std::function<void(int)>& work) {
  if (count == 1) {
    work(0);
    return;
  }
  ThreadGroup group;
  for (int i = 0; i < count; ++i) group.spawn([&work, i](const std::stop_token&) { work(i); });
  group.join();
}

}  // namespace ludus
