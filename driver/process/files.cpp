#include "driver/process/files.h"

#include "driver/cli/options.h"
#include "driver/process/watchdog.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <list>
#include <sys/stat.h>
#include <unistd.h>

namespace hydlac::driver {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string &what, int error) {
  throw UsageError("cannot " + what + (error == 0 ? "" : std::string(": ") + std::strerror(error)));
}

[[noreturn]] void failToWrite(const std::string &path, int error) {
  fail("write `" + path + "`", error);
}

/// Where the bytes end up: a link is written through, not replaced.
fs::path destinationOf(const std::string &path) {
  std::error_code error;
  fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : resolved;
}

void writeAndClose(int descriptor, const std::string &path, const std::string &text) {
  if (descriptor < 0)
    failToWrite(path, errno);
  const int error = writeAll(descriptor, text) ? 0 : errno;
  if (close(descriptor) != 0 || error != 0)
    failToWrite(path, error != 0 ? error : errno);
}

/// A file beside its destination, which it replaces in one step or else is removed.
class Draft {
public:
  explicit Draft(const std::string &path)
      : path_(path), destination_(destinationOf(path)),
        name_(destination_.parent_path() / ".hydlac-XXXXXX") {}
  Draft(const Draft &) = delete;
  Draft &operator=(const Draft &) = delete;
  ~Draft() {
    if (exists_)
      unlink(name_.c_str());
  }

  void write(const std::string &text) {
    const int descriptor = mkstemp(name_.data());
    exists_ = descriptor >= 0;
    if (exists_)
      fchmod(descriptor, permissions());
    writeAndClose(descriptor, path_, text);
  }

  void publish() {
    if (rename(name_.c_str(), destination_.c_str()) != 0)
      failToWrite(path_, errno);
    exists_ = false;
  }

private:
  [[nodiscard]] mode_t permissions() const {
    struct stat old {};
    if (stat(destination_.c_str(), &old) == 0)
      return old.st_mode & 0777U;
    const mode_t mask = umask(0);
    umask(mask);
    return 0666U & ~mask;
  }

  std::string path_;
  fs::path destination_;
  std::string name_;
  bool exists_ = false;
};

} // namespace

bool isDevice(const std::string &path) {
  std::error_code error;
  return fs::is_other(path, error) || path.starts_with("/dev/fd/") || path.starts_with("/dev/std");
}

std::string readInput(const std::string &path, std::istream &standardInput, size_t limit) {
  std::ifstream file;
  if (path != "-") {
    file.open(path, std::ios::binary);
    if (!file)
      fail("read `" + path + "`", errno);
  }
  std::istream &in = path == "-" ? standardInput : file;
  std::string bytes;
  std::string block(size_t{1} << 16, '\0');
  while (in && bytes.size() <= limit) {
    in.read(block.data(), static_cast<std::streamsize>(block.size()));
    bytes.append(block, 0, static_cast<size_t>(in.gcount()));
  }
  if (in.bad())
    fail("read `" + path + "`", errno);
  return bytes;
}

void Outputs::checkWritable(const std::string &path) const {
  if (path.empty())
    return;
  std::error_code error;
  for (const std::string &input : inputs_)
    if (fs::is_regular_file(path, error) &&
        fs::equivalent(path, input == "-" ? "/dev/stdin" : input, error))
      throw UsageError("`" + path + "` is an input, and would be overwritten");
  if (isDevice(path))
    return;
  if (fs::is_directory(path, error))
    failToWrite(path, EISDIR);
  const fs::path destination = destinationOf(path);
  if (access(destination.parent_path().c_str(), W_OK) != 0 ||
      (fs::exists(destination, error) && access(destination.c_str(), W_OK) != 0))
    failToWrite(path, errno);
}

void Outputs::add(const std::string &path, std::string text) {
  checkWritable(path);
  for (const Entry &entry : entries_)
    if (!path.empty() && !entry.path.empty() && !isDevice(path) &&
        destinationOf(entry.path) == destinationOf(path))
      throw UsageError("two outputs would be written to `" + path + "`");
  entries_.push_back({path, std::move(text)});
}

void Outputs::commit() {
  const Watchdog::Waiting waiting;
  const std::vector<Entry> entries = std::exchange(entries_, {});
  std::list<Draft> drafts;
  for (const Entry &entry : entries)
    if (!entry.path.empty() && !isDevice(entry.path))
      drafts.emplace_back(entry.path).write(entry.text);
  for (Draft &draft : drafts)
    draft.publish();
  for (const Entry &entry : entries) {
    if (entry.path.empty()) {
      errno = 0;
      if (!(standardOutput_ << entry.text << std::flush))
        fail("write to standard output", errno);
    } else if (isDevice(entry.path)) {
      writeAndClose(open(entry.path.c_str(), O_WRONLY | O_APPEND), entry.path, entry.text);
    }
  }
}

void makeDirectory(const std::string &path) {
  if (mkdir(path.c_str(), 0777) != 0 && errno != EEXIST)
    fail("create the directory `" + path + "`", errno);
}

bool writeAll(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR)
      return false;
    text.remove_prefix(static_cast<size_t>(std::max<ssize_t>(written, 0)));
  }
  return true;
}

} // namespace hydlac::driver
