#include "core/players/engines/engine_link.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <future>

#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

constexpr std::size_t kLongestLine = 1 << 20;

}  // namespace

std::vector<std::string> parse_command(std::string_view text) {
  std::vector<std::string> words(1);
  char open_quote = 0;
  for (const char c : trim(text)) {
    if (open_quote ? c == open_quote : c == '"' || c == '\'') {
      open_quote = open_quote ? '\0' : c;
    } else if (!is_space(c) || open_quote) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  const std::optional<Path> program = find_program(words[0]);
  if (!program) throw InputError("{} is no program that can be run", quote(words[0]));
  words[0] = *program;
  return words;
}

EngineLink::EngineLink(const std::vector<std::string>& command)
    : name_(printable(Path(command[0]).filename().string())) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw_errno("cannot start " + name_);
  socket_ = ends[0];
  std::packaged_task<void()> start([&] {
    process_.emplace(Launch{.command = command, .log = "/dev/null", .conversation = ends[1]});
  });
  std::future<void> started = start.get_future();
  parent_ = std::jthread([start = std::move(start)](const std::stop_token& stop) mutable {
    start();
    while (pause(Seconds(3600), stop)) {
    }
  });
  started.wait();
  close(ends[1]);
  started.get();
}

EngineLink::~EngineLink() {
  ::send(socket_, "quit\n", 5, MSG_NOSIGNAL | MSG_DONTWAIT);
  process_->wait(Seconds(0.2));
  process_.reset();
  close(socket_);
}

void EngineLink::send(const std::string& line) {
  const std::string text = line + '\n';
  if (::send(socket_, text.data(), text.size(), MSG_NOSIGNAL | MSG_DONTWAIT) != std::ssize(text))
    throw Forfeit(name_ + " has crashed, or does not read");
}

void EngineLink::expect_within(Seconds timeout) {
  since_asked_.restart();
  timeout_ = timeout;
}

std::string EngineLink::receive(const std::function<void()>& waiting) {
  for (std::array<char, 4096> block{};;) {
    if (since_asked_.elapsed() > timeout_)
      throw Forfeit(fmt::format("{} hangs: no answer in {:.1f} s", name_, timeout_.count()));
    if (waiting) waiting();
    if (const std::size_t end = unread_.find('\n'); end != std::string::npos) {
      std::string line(trim(std::string_view(unread_).substr(0, end)));
      unread_.erase(0, end + 1);
      return line;
    }
    pollfd readable{socket_, POLLIN, 0};
    if (poll(&readable, 1, 20) <= 0) continue;
    const ssize_t count = recv(socket_, block.data(), block.size(), 0);
    if (count <= 0) throw Forfeit(name_ + " has crashed");
    unread_.append(block.data(), count);
    if (unread_.size() > kLongestLine) throw Forfeit(name_ + " writes a line without end");
  }
}

void EngineLink::append(std::string& answer, std::string_view line) const {
  answer.append(line).push_back('\n');
  if (answer.size() > kLongestLine) throw Forfeit(name_ + " gives an answer of more than 1 MiB");
}

Seconds timeout_for(const Limits& limits, Seconds slack) {
  if (limits.clock) return limits.clock->left + std::min(slack, Seconds(1));
  return limits.time.value_or(Seconds(0)) + slack;
}

}  // namespace ludus
