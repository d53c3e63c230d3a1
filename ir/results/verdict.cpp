#include "ir/results/verdict.h"

#include "algebra/errors.h"

namespace hydlac::ir {
namespace {

bool isNothing(const algebra::Region &region) { return region.formula().isFalse(); }

bool excludesTarget(const Findings &findings) {
  return !isNothing(findings.domain) && isNothing(findings.region) &&
         isNothing(findings.undecided) && findings.reason.empty();
}

} // namespace

std::optional<ExhaustiveSearch> ExhaustiveSearch::of(const Findings &findings) {
  return excludesTarget(findings) ? std::optional(ExhaustiveSearch(false)) : std::nullopt;
}

std::optional<ExhaustiveSearch> ExhaustiveSearch::ofWholeRuns(const Findings &findings) {
  const bool isWhole = !findings.reachesPhaseBound && !findings.bound.time;
  return isWhole && excludesTarget(findings) ? std::optional(ExhaustiveSearch(true)) : std::nullopt;
}

Verdict Verdict::proved(QuestionKind kind, Findings findings, Proof proof) {
  HYDLAC_ASSERT(excludesTarget(findings), "a proof leaves nothing undecided");
  return {kind, std::move(findings), std::move(proof)};
}

Verdict Verdict::witnessed(QuestionKind kind, Findings findings, Witness witness) {
  HYDLAC_ASSERT(!isNothing(findings.region), "a witness lies in a region");
  return {kind, std::move(findings), std::move(witness)};
}

Verdict Verdict::unknown(QuestionKind kind, Findings findings) {
  HYDLAC_ASSERT(!findings.reason.empty(), "an unknown answer has a reason");
  return {kind, std::move(findings), {}};
}

Answer Verdict::answer() const {
  const bool isProved = proof() != nullptr;
  if (!isProved && witness() == nullptr)
    return Answer::Unknown;
  if (kind_ == QuestionKind::Check)
    return isProved ? Answer::Holds : Answer::Violated;
  if (kind_ == QuestionKind::Reach)
    return isProved ? Answer::Unreachable : Answer::Reachable;
  return isProved ? Answer::Equivalent : Answer::Different;
}

} // namespace hydlac::ir
