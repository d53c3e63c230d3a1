#pragma once

#include "algebra/series/infinitesimals.h"
#include "verify/run/executor.h"

namespace hydlac::verify {

struct EpsilonOptions {
  /// Of the printed series. At 0, as in HyLaGI, values are printed whole.
  unsigned order = 1;
  /// The variables whose initial values are infinitesimal.
  std::vector<std::string> names{"eps"};
};

/// Runs a program for all small enough values of some parameters. Give it to the executor as
/// `RunOptions::arithmetic`, and pass what was recorded through `present`, in the same process and
/// with no stop request pending.
class EpsilonMode : public Arithmetic {
public:
  explicit EpsilonMode(const EpsilonOptions &options);

  void introduce(const std::vector<ir::Symbol> &parameters, algebra::Branch &branch) override;
  ir::Formula rewrite(const ir::Formula &question, algebra::Branch &branch) override;
  ir::Expr simplify(const ir::Expr &value, algebra::Branch &branch) override;
  ir::Expr standardPart(const ir::Expr &value, const algebra::Region &region) override;

  /// Turns each value into its series, and adds its limit.
  void present(ir::Trace &trace);
  void present(ir::Snapshots &snapshots);

private:
  class Presenter;
  void warnOfUnused(std::vector<std::string> &warnings) const;

  unsigned order_;
  algebra::Infinitesimals infinitesimals_;
  std::vector<ir::Symbol> unused_;
};

} // namespace hydlac::verify
