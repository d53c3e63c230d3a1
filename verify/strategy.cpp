#include "verify/strategy.h"

#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/equivalence/engine.h"
#include "verify/folding/engine.h"
#include "verify/induction/engine.h"
#include "verify/query/engine.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

namespace hydlac::verify {
namespace {

/// Null if the engine cannot work on the task.
using EngineMaker = std::unique_ptr<Engine> (*)(const Task &);

struct EngineEntry {
  const char *name;
  /// For `--engine`.
  EngineMaker alone;
  /// Null for an engine that another calls on when it is needed.
  EngineMaker withOthers = alone;
};

constexpr EngineEntry engineTable[] = {
    {"exact", makeExactEngine, makeRunEngine},
    {"enclosure", makeEnclosureEngine, nullptr},
    {"induction", makeInductionEngine},
    {"equivalence", makeBisimulationEngine},
    {"folding", makeFoldingEngine},
};

class Strategy {
public:
  Strategy(const Task &task, Engines engines) : task_(task), known_(nothingDecided(task, "")) {
    for (std::unique_ptr<Engine> &engine : engines)
      accounts_.push_back({std::move(engine)});
  }

  ir::Verdict decide() && {
    while (Account *account = cheapest()) {
      StepResult result = step(*account);
      ir::Verdict *verdict = std::get_if<ir::Verdict>(&result);
      if (verdict != nullptr && verdict->answer() != ir::Answer::Unknown)
        return checkedAgainstRuns(std::move(*verdict));
      keep(verdict != nullptr ? verdict->findings() : std::get<ir::Findings>(result));
      if (const auto cause = algebra::stopRequested()) {
        addReason(algebra::Stopped(*cause).what());
        break;
      }
    }
    if (known_.reason.empty())
      known_.reason = "neither a proof nor a witness was found within the budgets";
    return ir::Verdict::unknown(task_.query.kind, std::move(known_));
  }

private:
  struct Account {
    std::unique_ptr<Engine> engine;
    Work spent = 0;
  };

  Account *cheapest() {
    Account *best = nullptr;
    Work least = 0;
    for (Account &account : accounts_) {
      const auto cost = account.engine ? account.engine->nextCost(known_) : std::nullopt;
      if (cost && *cost <= budgets::workOfAStep &&
          (best == nullptr || account.spent + *cost < least)) {
        best = &account;
        least = account.spent + *cost;
      }
    }
    return best;
  }

  StepResult step(Account &account) {
    const Work before = workDone(task_);
    try {
      StepResult result = account.engine->step(known_);
      account.spent += workDone(task_) - before;
      return result;
    } catch (const algebra::Unfinished &failure) {
      account.engine.reset();
      return nothingDecided(task_, failure.what(),
                            task_.isForAllTime ? ir::RunBound{.phases = 0} : ir::RunBound());
    }
  }

  /// A proof that is not itself a search of the runs rests on much more code than they do.
  [[nodiscard]] ir::Verdict checkedAgainstRuns(ir::Verdict verdict) const {
    const ir::Proof *proof = verdict.proof();
    if (proof == nullptr || std::holds_alternative<ir::ExhaustiveSearch>(*proof))
      return verdict;
    const std::optional<ir::Verdict> refuted = witnessOfShortRuns(task_);
    if (!refuted)
      return verdict;
    ir::Findings found = refuted->findings();
    found.warnings.emplace_back("a proof was found, but this run was replayed and contradicts it; "
                                "that is a bug in hydlac, so please report it with the program");
    return ir::Verdict::witnessed(task_.query.kind, std::move(found), *refuted->witness());
  }

  /// A value stays undecided only if every engine leaves it so.
  void keep(const ir::Findings &found) {
    if (!std::exchange(hasFindings_, true)) {
      known_ = found;
      return;
    }
    if (found.checked.phases > known_.checked.phases)
      known_.checked = found.checked;
    addReason(found.reason);
    try {
      known_.undecided = known_.undecided.restrictedTo(found.undecided.formula());
    } catch (const algebra::Unfinished &failure) {
      addReason(failure.what());
    }
  }

  void addReason(const std::string &reason) {
    if (!llvm::StringRef(known_.reason).contains(reason))
      known_.reason += (known_.reason.empty() ? "" : "; ") + reason;
  }

  const Task &task_;
  std::vector<Account> accounts_;
  ir::Findings known_;
  bool hasFindings_ = false;
};

} // namespace

const std::vector<std::string> &engineNames() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all;
    for (const EngineEntry &entry : engineTable)
      all.emplace_back(entry.name);
    return all;
  }();
  return names;
}

std::vector<std::string> engineNamesFor(const Task &task) {
  std::vector<std::string> names = engineNames();
  llvm::erase_if(names, [&](const std::string &name) { return enginesFor(task, name).empty(); });
  return names;
}

Engines enginesFor(const Task &task, std::string_view name) {
  Engines engines;
  for (const EngineEntry &entry : engineTable) {
    const EngineMaker make = name == entry.name ? entry.alone
                             : name.empty()     ? entry.withOthers
                                                : nullptr;
    if (std::unique_ptr<Engine> engine = make == nullptr ? nullptr : make(task))
      engines.push_back(std::move(engine));
  }
  return engines;
}

ir::Verdict decide(const Task &task, Engines engines) {
  return Strategy(task, std::move(engines)).decide();
}

} // namespace hydlac::verify
