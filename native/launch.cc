#include "launch.h"

#ifdef __linux__
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <thread>
#include <utility>

namespace vidtwin {
namespace {

// Closes whichever ends have not been taken.
struct Channel {
  int near = -1, far = -1;

  Channel() = default;
  Channel(const Channel&) = delete;
  ~Channel() {
    for (const int end : {near, far}) {
      if (end >= 0) close(end);
    }
  }

  bool Open() {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return false;
    near = ends[0];
    far = ends[1];
    return true;
  }
};

// The program gets `descriptors` as its 1, 2 and so on. Gives -1 on failure.
pid_t Spawn(const std::vector<std::string>& command, const std::vector<int>& descriptors) {
  std::vector<char*> words;
  for (const auto& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  int failure = posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  for (size_t i = 0; i < descriptors.size(); i++) {
    failure |= posix_spawn_file_actions_adddup2(&actions, descriptors[i], static_cast<int>(i) + 1);
  }
  // Node.js ignores SIGPIPE, and a program would inherit that.
  sigset_t all, none;
  sigfillset(&all);
  sigemptyset(&none);
  failure |= posix_spawnattr_setsigdefault(&attributes, &all) | posix_spawnattr_setsigmask(&attributes, &none) |
             posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  pid_t pid = -1;
  if (failure == 0) failure = posix_spawn(&pid, words[0], &actions, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return failure == 0 ? pid : -1;
}

std::optional<int> WaitFor(pid_t pid) {
  int status = 0;
  while (waitpid(pid, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  return status;
}

// POSIX lets a program that did not start show only as exit code 127, as under qemu-user. That would pass for a bad
// video.
bool TellsFailures() {
  const pid_t pid = Spawn({"/"}, {});
  if (pid >= 0) WaitFor(pid);
  return pid < 0;
}

void ReportEnd(pid_t pid, int socket) {
  if (const auto status = WaitFor(pid)) {
    const int code = WIFEXITED(*status) ? WEXITSTATUS(*status) : 0;
    const int signal = WIFSIGNALED(*status) ? WTERMSIG(*status) : 0;
    const unsigned char bytes[] = {static_cast<unsigned char>(code), static_cast<unsigned char>(signal)};
    send(socket, bytes, sizeof bytes, MSG_NOSIGNAL);
  }
  close(socket);
}

}  // namespace

std::optional<Launched> Launch(const std::vector<std::string>& command, bool takes_input) {
  static const bool is_usable = TellsFailures();
  if (!is_usable) return std::nullopt;
  Channel ending, output, errors, input;
  if (command.empty() || !ending.Open() || !output.Open() || !errors.Open() || (takes_input && !input.Open())) {
    return std::nullopt;
  }
  std::vector<int> descriptors{output.far, errors.far};
  if (takes_input) descriptors.push_back(input.far);
  const pid_t pid = Spawn(command, descriptors);
  if (pid < 0) return std::nullopt;
  try {
    std::thread(ReportEnd, pid, ending.far).detach();
  } catch (const std::system_error&) {
    kill(-pid, SIGKILL);
    WaitFor(pid);
    return std::nullopt;
  }
  ending.far = -1;
  const auto take = [](Channel& channel) { return std::exchange(channel.near, -1); };
  return Launched{pid, take(ending), take(output), take(errors), take(input)};
}

}  // namespace vidtwin
#else
std::optional<vidtwin::Launched> vidtwin::Launch(const std::vector<std::string>&, bool) { return std::nullopt; }
#endif
