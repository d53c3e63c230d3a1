#pragma once

#include "semantics/resolver/search.h"

namespace hydlac::semantics::resolver {

/// Results of groups, each kept under the questions and answers that led to it.
class ReuseTable {
public:
  explicit ReuseTable(bool isEnabled) : isEnabled_(isEnabled) {}

  struct Lookup {
    std::shared_ptr<const GroupResult> result;
    bool wasReused = false;
    /// It took no question, so the same key will always give it.
    bool isUnconditional = false;
  };
  /// `key` holds all that the result depends on besides the answers. The oracle gets the same
  /// questions in the same order whether or not the result is reused.
  Lookup resolve(const Setting &setting, const std::vector<RuleId> &group,
                 const std::vector<uint32_t> &key);

  struct Question {
    Formula formula;
    bool isIncidental = false;
  };

private:
  struct Node {
    Question question;
    std::unique_ptr<Node> next[2];
    std::shared_ptr<const GroupResult> result;
  };
  struct KeyHash {
    size_t operator()(const std::vector<uint32_t> &key) const;
  };

  std::unique_ptr<Node> &treeOf(const std::vector<uint32_t> &key);

  bool isEnabled_;
  std::unordered_map<std::vector<uint32_t>, std::unique_ptr<Node>, KeyHash> trees_;
  /// Keys of two numbers, as for a rule that is alone in its group. Both reach the low bits.
  llvm::DenseMap<uint64_t, std::unique_ptr<Node>> smallTrees_;
};

} // namespace hydlac::semantics::resolver
