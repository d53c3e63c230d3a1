#pragma once

#include <string>
#include <string_view>

namespace hydlac::frontend {

/// Turns a file as it was saved into valid UTF-8 with LF line ends and no byte-order mark.
///
/// It reads UTF-8, UTF-16 and UTF-32. Lines that are none of these are read as EUC-JP or Shift-JIS
/// if that gives Japanese text, and else as Windows-1252, which covers Latin-1.
std::string decode(std::string_view bytes);

} // namespace hydlac::frontend
