#pragma once

#include <llvm/ADT/Twine.h>

#include <vector>

namespace hydlac::ir {

/// What the checkers of all IRs share: a list of faults, each a sentence about the part at hand.
class Checker {
protected:
  explicit Checker(llvm::StringRef subject = "") : subject_(subject) {}

  /// The next faults are about this. Both texts outlive them.
  void turnTo(llvm::StringRef subject, llvm::StringRef name = "") {
    subject_ = subject;
    name_ = name;
  }
  void report(const llvm::Twine &fault) {
    faults.push_back((llvm::Twine(subject_) + name_ + " " + fault).str());
  }
  /// A Twine costs nothing until the fault is found.
  bool require(bool condition, const llvm::Twine &fault) {
    if (!condition)
      report(fault);
    return condition;
  }

  std::vector<std::string> faults;

private:
  llvm::StringRef subject_;
  llvm::StringRef name_;
};

} // namespace hydlac::ir
