// Starts programs without copying this process. Node.js forks, which takes longer the more memory it holds, and then
// makes it fault on every page that it writes. Only Linux needs this: elsewhere Node.js does not fork.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace vidtwin {

// The caller owns the descriptors, which are sockets.
struct Launched {
  int pid;
  // Gives two bytes when the program ends: its exit code, and the signal that killed it or 0.
  int ending;
  int output;
  int errors;
  // The other end of the program's descriptor 3, or -1 without `takes_input`.
  int input;
};

// Runs `command` in a session of its own, with no shell and no search of PATH. Nothing comes back if it cannot.
std::optional<Launched> Launch(const std::vector<std::string>& command, bool takes_input);

}  // namespace vidtwin
