// A read-only view of a folder in which every read waits 10 ms: slow-disk <folder> <mount point> -f. It needs
// libfuse 3.
#define FUSE_USE_VERSION 31
#include <dirent.h>
#include <fcntl.h>
#include <fuse.h>
#include <unistd.h>

#include <cerrno>
#include <string>

namespace {

constexpr useconds_t kWaitMicroseconds = 10000;
std::string root;

int Attributes(const char* path, struct stat* out, fuse_file_info*) {
  return stat((root + path).c_str(), out) == 0 ? 0 : -errno;
}

int List(const char* path, void* out, fuse_fill_dir_t add, off_t, fuse_file_info*, fuse_readdir_flags) {
  DIR* folder = opendir((root + path).c_str());
  if (!folder) return -errno;
  while (const dirent* entry = readdir(folder)) add(out, entry->d_name, nullptr, 0, fuse_fill_dir_flags{});
  return closedir(folder);
}

int Open(const char* path, fuse_file_info* file) {
  const int descriptor = open((root + path).c_str(), O_RDONLY);
  if (descriptor < 0) return -errno;
  file->fh = descriptor;
  // As on a disk, what one process has read is there for the next.
  file->keep_cache = 1;
  return 0;
}

int Read(const char*, char* out, size_t size, off_t at, fuse_file_info* file) {
  usleep(kWaitMicroseconds);
  const ssize_t count = pread(static_cast<int>(file->fh), out, size, at);
  return count < 0 ? -errno : static_cast<int>(count);
}

int Release(const char*, fuse_file_info* file) { return close(static_cast<int>(file->fh)); }

}  // namespace

int main(int count, char** arguments) {
  if (count < 3) return 2;
  root = arguments[1];
  arguments[1] = arguments[0];
  fuse_operations operations{};
  operations.getattr = Attributes;
  operations.readdir = List;
  operations.open = Open;
  operations.read = Read;
  operations.release = Release;
  return fuse_main(count - 1, arguments + 1, &operations, nullptr);
}
