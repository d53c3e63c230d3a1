#include "algebra/logic/branching.h"

#include "algebra/stop.h"

#include <unordered_map>

namespace hydlac::algebra {
namespace {

/// A region on the current path, with the question that led to it.
struct BranchPoint {
  Formula question;
  bool answer = true;
  Region region;
  /// Where the answer is false, while that has yet to be followed.
  std::optional<Region> alternative;
  /// Questions that have one answer throughout `region`.
  std::unordered_map<Formula, bool> settled;
};

/// Repeats the answers of `trail` without the solver, then extends it.
class ReplayedBranch final : public Branch {
public:
  explicit ReplayedBranch(std::vector<BranchPoint> &trail) : trail_(trail) {}

  bool holds(const Formula &question) override { return ask(question, true); }
  bool assume(const Formula &condition) override { return ask(condition, false); }
  [[nodiscard]] const Region &region() const override { return trail_[position_].region; }

private:
  bool ask(const Formula &question, bool followsBoth) {
    if (question.isTrue() || question.isFalse())
      return question.isTrue();
    const bool isReplaying = position_ + 1 < trail_.size();
    if (isReplaying && trail_[position_ + 1].question == question)
      return trail_[++position_].answer;
    for (size_t step = position_ + 1; step-- > 0;)
      if (const auto found = trail_[step].settled.find(question);
          found != trail_[step].settled.end())
        return found->second;
    checkInterrupt();
    auto [yes, no] = region().split(question);
    if (!yes || !no)
      return trail_[position_].settled[question] = yes.has_value();
    if (isReplaying)
      throw Undecided(Undecided::Cause::Sign, "a case could not be followed a second time");
    trail_.push_back({question, true, *yes, followsBoth ? no : std::nullopt, {{question, true}}});
    ++position_;
    return true;
  }

  std::vector<BranchPoint> &trail_;
  size_t position_ = 0;
};

} // namespace

void forEachBranch(const Region &region, llvm::function_ref<void(Branch &)> work) {
  std::vector<BranchPoint> trail(1);
  trail[0].region = region;
  for (;;) {
    ReplayedBranch branch(trail);
    work(branch);
    while (!trail.empty() && !trail.back().alternative)
      trail.pop_back();
    if (trail.empty())
      return;
    BranchPoint &last = trail.back();
    last = {last.question, false, *last.alternative, std::nullopt, {{last.question, false}}};
  }
}

} // namespace hydlac::algebra
