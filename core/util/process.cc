#include "core/util/process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <ctime>
#include <thread>
#include <utility>

#include "core/util/text.h"

namespace ludus {
namespace {

std::vector<std::string> environment_with(const std::map<std::string, std::string>& extra) {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry; ++entry) {
    const std::string text = *entry;
    if (!extra.contains(text.substr(0, text.find('=')))) entries.push_back(text);
  }
  for (const auto& [name, value] : extra) entries.push_back(join({name, value}, "="));
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

pid_t spawn(const Launch& launch) {
  const std::string program = find_program(launch.command[0]).value_or("");
  if (program.empty())
    throw std::runtime_error(launch.command[0] + " is not installed; ludus doctor says what to do");
  std::vector<std::string> words = launch.command;
  std::vector<std::string> entries = environment_with(launch.environment);
  const std::vector<char*> arguments = pointers_to(words);
  const std::vector<char*> environment = pointers_to(entries);
  const File log(launch.log, O_WRONLY | O_CREAT | O_APPEND);
  const File nothing("/dev/null", O_RDONLY);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw_errno("cannot start " + program);
  if (child > 0) return child;

  // Another thread may have held a lock at the fork, so nothing here allocates.
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) _exit(1);
  setpgid(0, 0);
  if (launch.niceness != 0)
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + launch.niceness);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  if (!launch.reads_input) dup2(launch.conversation.value_or(nothing.descriptor()), STDIN_FILENO);
  dup2(launch.conversation.value_or(log.descriptor()), STDOUT_FILENO);
  dup2(log.descriptor(), STDERR_FILENO);
  execve(program.c_str(), arguments.data(), environment.data());
  _exit(127);
}

}  // namespace

std::optional<Path> find_program(const std::string& name) {
  const char* path = std::getenv("PATH");
  const std::string folders =
      contains(name, "/") ? "." : std::string(path ? path : "/usr/bin") + ":/usr/games";
  for (const std::string_view folder : split(folders, ":")) {
    Path candidate = Path(folder) / name;
    if (access(candidate.c_str(), X_OK) == 0 && !is_directory(candidate)) return candidate;
  }
  return std::nullopt;
}

Process::Process(const Launch& launch) : id_(spawn(launch)) {}

Process::~Process() { stop(Seconds(0)); }

std::optional<int> Process::exit_status() {
  if (status_) return status_;
  siginfo_t ended{};
  if (waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid == 0)
    return std::nullopt;
  // Until it is reaped, no other group can have its number.
  if (ended.si_pid == id_) kill(-id_, SIGKILL);
  waitpid(id_, nullptr, 0);
  status_ = ended.si_code == CLD_EXITED ? ended.si_status : 128 + ended.si_status;
  return status_;
}

std::optional<int> Process::wait(Seconds timeout) {
  for (const Stopwatch clock; !exit_status() && clock.elapsed() < timeout;)
    std::this_thread::sleep_for(Seconds(0.005));
  return status_;
}

std::optional<Seconds> Process::processor_time() const {
  clockid_t clock{};
  timespec time{};
  if (status_ || clock_getcpuclockid(id_, &clock) != 0 || clock_gettime(clock, &time) != 0)
    return std::nullopt;
  return Seconds(time.tv_sec + time.tv_nsec * 1e-9);
}

void Process::ask_to_end() {
  if (exit_status()) return;
  kill(id_, SIGTERM);
  kill(id_, SIGCONT);
}

int Process::stop(Seconds timeout) {
  ask_to_end();
  if (!wait(timeout)) kill(id_, SIGKILL);
  return *wait(Seconds::max());
}

int Process::stop_when_idle(Seconds timeout) {
  ask_to_end();
  for (std::optional<Seconds> used = processor_time(); !wait(timeout);) {
    if (std::exchange(used, processor_time()) == used) break;
  }
  return stop(Seconds(0));
}

}  // namespace ludus
