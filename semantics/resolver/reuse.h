#pragma once

#include "semantics/resolver/search.h"

namespace hydlac::semantics::resolver {

/// Results of groups, each kept under the questions and answers that led to it.
class ReuseTable {
public:
  explicit ReuseTable(bool isEnabled) : isEnabled_(isEnabled) {}

  /// `key` holds all that the result depends on besides the answers. The oracle gets the same
  /// questions in the same order whether or not the result is reused.
  std::shared_ptr<const GroupResult> resolve(const Setting &setting,
                                             const std::vector<RuleId> &group,
                                             const std::vector<uint32_t> &key, bool &wasReused);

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

  bool isEnabled_;
  std::unordered_map<std::vector<uint32_t>, std::unique_ptr<Node>, KeyHash> trees_;
};

} // namespace hydlac::semantics::resolver
