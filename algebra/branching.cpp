#include "algebra/branching.h"

#include "algebra/interrupt.h"

namespace hydlac::algebra {
namespace {

/// One answer on the current path.
struct Step {
  bool answer = true;
  Region region;
  /// Where the answer is false, while that has yet to be followed.
  std::optional<Region> alternative;
};

/// Repeats the answers of `trail` without the solver, then extends it.
class ReplayedBranch final : public Branch {
public:
  ReplayedBranch(const Region &start, std::vector<Step> &trail) : start_(start), trail_(trail) {}

  bool holds(const Formula &question) override { return ask(question, true); }
  bool assume(const Formula &condition) override { return ask(condition, false); }
  [[nodiscard]] const Region &region() const override {
    return position_ == 0 ? start_ : trail_[position_ - 1].region;
  }

private:
  bool ask(const Formula &question, bool followsBoth) {
    if (question.isTrue() || question.isFalse())
      return question.isTrue();
    if (position_ == trail_.size()) {
      checkInterrupt();
      auto [yes, no] = region().split(question);
      Step step{yes.has_value(), yes && no ? *yes : region(), std::nullopt};
      if (yes && followsBoth)
        step.alternative = std::move(no);
      trail_.push_back(std::move(step));
    }
    return trail_[position_++].answer;
  }

  const Region &start_;
  std::vector<Step> &trail_;
  size_t position_ = 0;
};

} // namespace

void forEachBranch(const Region &region, llvm::function_ref<void(Branch &)> work) {
  std::vector<Step> trail;
  for (;;) {
    ReplayedBranch branch(region, trail);
    work(branch);
    while (!trail.empty() && !trail.back().alternative)
      trail.pop_back();
    if (trail.empty())
      return;
    trail.back() = Step{false, *trail.back().alternative, std::nullopt};
  }
}

} // namespace hydlac::algebra
