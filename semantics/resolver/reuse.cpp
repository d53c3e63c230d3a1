#include "semantics/resolver/reuse.h"

namespace hydlac::semantics::resolver {
namespace {

using Question = ReuseTable::Question;

bool ask(Oracle &oracle, const Question &question) {
  return question.isIncidental ? oracle.holdsIncidentally(question.formula)
                               : oracle.holds(question.formula);
}

/// Passes each question on once, and remembers the path.
class RecordingOracle final : public Oracle {
public:
  explicit RecordingOracle(Oracle &inner) : inner_(inner) {}

  bool holds(const Formula &question) override { return answer({question, false}); }
  bool holdsIncidentally(const Formula &question) override { return answer({question, true}); }
  /// What is not asked cannot be part of the path, so nothing is refuted for free.
  bool refutes(const Formula &question) override { return question.isFalse(); }

  void record(const Question &question, bool truth) {
    answers_[question.isIncidental ? 1 : 0].emplace(question.formula, truth);
    path_.emplace_back(question, truth);
  }
  [[nodiscard]] const std::vector<std::pair<Question, bool>> &path() const { return path_; }

private:
  bool answer(const Question &question) {
    if (question.formula.isTrue() || question.formula.isFalse())
      return question.formula.isTrue();
    const auto &known = answers_[question.isIncidental ? 1 : 0];
    if (const auto found = known.find(question.formula); found != known.end())
      return found->second;
    const bool truth = ask(inner_, question);
    record(question, truth);
    return truth;
  }

  Oracle &inner_;
  std::unordered_map<Formula, bool> answers_[2];
  std::vector<std::pair<Question, bool>> path_;
};

} // namespace

size_t ReuseTable::KeyHash::operator()(const std::vector<uint32_t> &key) const {
  size_t hash = 0;
  for (const uint32_t part : key)
    hash = hash * 0x9E3779B97F4A7C15UL + part;
  return hash;
}

std::shared_ptr<const GroupResult> ReuseTable::resolve(const Setting &setting,
                                                       const std::vector<RuleId> &group,
                                                       const std::vector<uint32_t> &key,
                                                       bool &wasReused) {
  std::unique_ptr<Node> unused;
  std::unique_ptr<Node> *at = isEnabled_ ? &trees_[key] : &unused;
  llvm::SmallVector<std::pair<const Question *, bool>, 16> walked;
  while (*at && !(*at)->result) {
    const bool truth = ask(setting.oracle, (*at)->question);
    walked.emplace_back(&(*at)->question, truth);
    at = &(*at)->next[truth ? 1 : 0];
  }
  wasReused = *at != nullptr;
  if (wasReused)
    return (*at)->result;

  RecordingOracle recorder(setting.oracle);
  for (const auto &[question, truth] : walked)
    recorder.record(*question, truth);
  const Setting recorded{setting.rules,   setting.hierarchy, setting.kind,        setting.known,
                         setting.history, recorder,          setting.splitsKinks, setting.inputs};
  auto result = std::make_shared<const GroupResult>(resolveGroup(recorded, group));
  for (size_t i = walked.size(); i < recorder.path().size(); ++i) {
    *at = std::make_unique<Node>();
    (*at)->question = recorder.path()[i].first;
    at = &(*at)->next[recorder.path()[i].second ? 1 : 0];
  }
  *at = std::make_unique<Node>();
  (*at)->result = result;
  return result;
}

} // namespace hydlac::semantics::resolver
