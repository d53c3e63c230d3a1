#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace hydlac::driver {

/// The bytes of `path`, or of `standardInput` for `-`. Reading stops soon after `limit` bytes.
/// Throws `UsageError`.
std::string readInput(const std::string &path, std::istream &standardInput, size_t limit);

/// Devices and pipes cannot be replaced, only written to.
bool isDevice(const std::string &path);

/// All that one command writes. Files appear whole or not at all, and never over an input.
class Outputs {
public:
  explicit Outputs(std::ostream &standardOutput) : standardOutput_(standardOutput) {}

  void protect(const std::string &input) { inputs_.push_back(input); }
  /// Throws `UsageError` if writing `path` is bound to fail, so that no long run is wasted.
  void checkWritable(const std::string &path) const;
  /// An empty `path` stands for standard output.
  void add(const std::string &path, std::string text);
  [[nodiscard]] size_t count() const { return entries_.size(); }
  /// Takes back all that was added since `count` was that.
  void keepFirst(size_t count) { entries_.resize(count); }
  /// Writes all that was added. Throws `UsageError`.
  void commit();

private:
  struct Entry {
    std::string path;
    std::string text;
  };
  std::ostream &standardOutput_;
  std::vector<std::string> inputs_;
  std::vector<Entry> entries_;
};

/// Creates the directory `path` unless it is there. Throws `UsageError`.
void makeDirectory(const std::string &path);

/// Writes all of `text` to a file descriptor; false, with `errno` set, if that fails.
bool writeAll(int descriptor, std::string_view text);

} // namespace hydlac::driver
