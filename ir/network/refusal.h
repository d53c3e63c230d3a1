#pragma once

#include <stdexcept>

namespace hydlac::ir {

/// The format cannot express the model. The message names the constraint and a format that can.
class ExportRefused : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace hydlac::ir
