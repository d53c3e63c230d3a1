#include "frontend/expand/hierarchy.h"

#include "frontend/expand/prototype.h"
#include "ir/program/walk.h"

#include <bit>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>

namespace hydlac::frontend {

namespace {

using ir::Constraint;
using ir::ModuleId;
using Kind = Node::Kind;

/// What it costs to keep a module or a priority, against one step for an operator.
constexpr size_t stepsPerRecord = 8;
constexpr size_t maxNamesShown = 8;

/// Without the terms, for which the sides of the comparisons stand.
size_t hashOf(const Constraint &constraint) {
  size_t hash =
      static_cast<size_t>(constraint.formula.kind()) * 31 + static_cast<size_t>(constraint.kind);
  for (const Symbol symbol : constraint.mentions)
    hash = hash * 31 + symbol.id();
  for (const Constraint &child : constraint.children)
    hash = hash * 1'000'003 + hashOf(child);
  return constraint.local ? hash + constraint.local.id() : hash;
}

size_t hashOf(const LoweredBody &body) {
  size_t hash = hashOf(body.constraint);
  for (const Expr &side : body.sides)
    hash = hash * 1'000'003 + (side.asSymbol() ? side.asSymbol().id() : side.hash());
  return llvm::hash_value(hash);
}

bool isSameBody(const Constraint &a, const Constraint &b) {
  return a.kind == b.kind && a.formula == b.formula && a.mentions == b.mentions &&
         a.local == b.local && a.definition == b.definition && a.arguments == b.arguments &&
         std::equal(a.children.begin(), a.children.end(), b.children.begin(), b.children.end(),
                    isSameBody);
}

/// Fresh memory costs more than anything else here, so a vector of large records grows in few
/// steps.
template <typename Record> void appendRecord(std::vector<Record> &records, Record record) {
  if (records.size() == records.capacity())
    records.reserve(records.size() < 10'000 ? 8 * records.size() + 8 : 2 * records.size());
  records.push_back(std::move(record));
}

class HierarchyExpansion {
public:
  HierarchyExpansion(Evaluator &evaluator, ConstraintLowering &constraints, Reporter &reporter,
                     ir::Program &program)
      : evaluator_(evaluator), constraints_(constraints), reporter_(reporter), program_(program) {}

  void run() {
    for (const Statement &statement : evaluator_.tree().statements) {
      if (statement.kind == Statement::Kind::Hierarchy)
        expand(statement.body, nullptr);
      found_.clear();
    }
    if (reporter_.errorCount() > 0)
      return;
    if (program_.modules.empty())
      reportNothingDeclared();
    if (const auto cycle = ir::findPriorityCycle(program_); !cycle.empty())
      reportCycle(cycle);
  }

private:
  /// Those of one definition.
  struct Calls {
    size_t lowered = 0;
    std::optional<Prototype> prototype;
    /// Of the prototype.
    std::vector<size_t> keptSides;
  };

  /// Appends the modules of `node` to `found_`.
  void expand(const Node &node, const Scope &scope) {
    try {
      const DepthGuard depth = evaluator_.enter(node);
      if (node.kind == Kind::Parallel) {
        for (const Node &child : node.children)
          expand(child, scope);
      } else if (node.kind == Kind::Chain) {
        expandChain(node, scope);
      } else if (const std::optional<Value> value = evaluator_.alias(node, scope)) {
        expandValue(*value, node.range);
      } else if (evaluator_.isList(node, scope) && !evaluator_.definitions().find(node.word, 0)) {
        expandList(node, scope);
      } else if (node.kind == Kind::Name || node.kind == Kind::Call) {
        expandCall(evaluator_.invocation(node, scope));
      } else {
        addModule(evaluator_.textOf(node, scope), node.range,
                  [&] { return withSides(constraints_.lower(node, scope)); });
      }
    } catch (const Failure &failure) {
      reporter_.error(failure);
    }
  }

  void expandValue(const Value &value, SourceRange use) {
    if (value.deferred != nullptr)
      expand(*value.deferred, value.scope);
    else
      expandCall(evaluator_.invocation(value.term, use));
  }

  void expandList(const Node &node, const Scope &scope) {
    const Statement *definition = evaluator_.definitions().findList(node.word);
    enterDefinition(definition, node.range);
    const auto leave = llvm::make_scope_exit([&] { active_.pop_back(); });
    const size_t errorsBefore = reporter_.errorCount();
    evaluator_.forEachElement(node, scope, [&](const Value &element) {
      expandValue(element, node.range);
      // An error in a loop would only come again.
      return node.kind == Kind::List || reporter_.errorCount() == errorsBefore;
    });
  }

  void expandCall(const DefinitionCall &invocation) {
    const Statement &definition = *invocation.definition;
    if (definition.kind == Statement::Kind::Constraint)
      return addModule(evaluator_.textOf(invocation), definition.range,
                       [&] { return lowerCall(invocation); });
    enterDefinition(&definition, invocation.range);
    const auto leave = llvm::make_scope_exit([&] { active_.pop_back(); });
    const Scope scope = Evaluator::scopeOf(invocation);
    if (definition.body.kind >= Kind::Comparison && definition.body.kind <= Kind::Exists)
      addModule(evaluator_.textOf(invocation), definition.range,
                [&] { return withSides(constraints_.lower(definition.body, scope)); });
    else
      expand(definition.body, scope);
  }

  LoweredBody withSides(Constraint lowered) {
    return {std::move(lowered), constraints_.takeSides()};
  }

  LoweredBody lowerCall(const DefinitionCall &invocation) {
    Calls &earlier = calls_[invocation.definition];
    if (earlier.prototype)
      if (std::optional<LoweredBody> body =
              earlier.prototype->instantiate(invocation, evaluator_)) {
        for (const size_t left : earlier.keptSides)
          constraints_.keep({body->sides[left], body->sides[left + 1]});
        return std::move(*body);
      }
    const size_t stepsBefore = evaluator_.stepsSpent();
    Constraint lowered = constraints_.lower(invocation);
    std::vector<size_t> keptSides = constraints_.keptSides();
    LoweredBody body = withSides(std::move(lowered));
    // Ever more rarely, so that calls which are all unlike each other pay next to nothing.
    if (++earlier.lowered > 1 && std::has_single_bit(earlier.lowered) &&
        reporter_.errorCount() == 0) {
      earlier.prototype =
          Prototype::of(invocation, body, evaluator_.stepsSpent() - stepsBefore, evaluator_);
      earlier.keptSides = std::move(keptSides);
    }
    return body;
  }

  /// `definition` is null for a list that is written out.
  void enterDefinition(const Statement *definition, SourceRange use) {
    evaluator_.spend(active_.size() / 16, use);
    if (definition != nullptr && llvm::is_contained(active_, definition))
      throw Failure("circular-definition",
                    quote(evaluator_.spelling(definition->name)) + " contains itself", use);
    active_.push_back(definition);
  }

  void expandChain(const Node &node, const Scope &scope) {
    ir::ModuleSet weaker;
    for (const Node &child : node.children) {
      const size_t start = found_.size();
      expand(child, scope);
      ir::ModuleSet level(found_.begin() + static_cast<ptrdiff_t>(start), found_.end());
      if (level.empty())
        continue;
      evaluator_.spend(stepsPerRecord + level.size(), child.range);
      llvm::sort(level);
      level.erase(std::unique(level.begin(), level.end()), level.end());
      if (!weaker.empty()) {
        const bool isLast = &child == &node.children.back();
        appendRecord(program_.priorities,
                     {std::move(weaker), isLast ? std::exchange(level, {}) : level});
        priorityRanges_.push_back(node.range);
      }
      weaker = std::move(level);
    }
  }

  /// A name is made of the text with its arguments put in, so a known name needs no second look.
  void addModule(std::string name, SourceRange range, llvm::function_ref<LoweredBody()> lower) {
    const auto next = static_cast<ModuleId>(program_.modules.size());
    const auto [entry, isNewName] = byName_.try_emplace(name, next);
    ModuleId &id = entry->getValue();
    if (isNewName) {
      evaluator_.spend(stepsPerRecord, range);
      LoweredBody body = lower();
      id = findBody(hashOf(body), body.constraint, next);
      if (id == next)
        appendRecord(program_.modules, {std::move(name), std::move(body.constraint), range});
      else
        otherNames_.try_emplace(id, std::move(name));
    }
    found_.push_back(id);
  }

  /// The module that has `body`; if there is none, `next` is noted as that module.
  ModuleId findBody(size_t hash, const Constraint &body, ModuleId next) {
    // The map reserves the largest keys.
    for (size_t key = hash >> 1U;; ++key) {
      const auto [entry, isNew] = byBody_.try_emplace(key, next);
      if (isNew || isSameBody(program_.module(entry->second).body, body))
        return entry->second;
    }
  }

  void reportNothingDeclared() {
    std::string example;
    size_t count = 0;
    for (const Statement &statement : evaluator_.tree().statements)
      if (statement.kind <= Statement::Kind::Program && statement.parameters.empty() &&
          ++count <= maxNamesShown)
        example.append(count == 1 ? "" : ", ").append(evaluator_.spelling(statement.name));
    reporter_.error({"nothing-declared",
                     "the program declares no modules; a definition takes effect only in a "
                     "statement such as " +
                         quote((example.empty() ? "INIT, FALL << BOUNCE" : example) + "."),
                     evaluator_.tree().end});
  }

  void reportCycle(const std::vector<ir::PriorityStep> &cycle) {
    std::string text;
    uint32_t latest = 0;
    for (size_t index = 0; index < cycle.size(); ++index) {
      if (index <= maxNamesShown)
        text += index < maxNamesShown ? quote(program_.module(cycle[index].module).name) + " << "
                                      : "... << ";
      latest = std::max(latest, cycle[index].priority);
    }
    Failure failure("priority-cycle",
                    "the priorities form a cycle: " + text +
                        quote(program_.module(cycle.front().module).name),
                    priorityRanges_[latest]);
    const auto merged = llvm::find_if(
        cycle, [&](const ir::PriorityStep &step) { return otherNames_.contains(step.module); });
    if (merged == cycle.end())
      return reporter_.error(failure);
    const ir::Module &module = program_.module(merged->module);
    reporter_.error(std::move(failure).withNote(quote(module.name) + " and " +
                                                    quote(otherNames_[merged->module]) +
                                                    " have the same body, so they are one module",
                                                module.range));
  }

  Evaluator &evaluator_;
  ConstraintLowering &constraints_;
  Reporter &reporter_;
  ir::Program &program_;
  /// The modules met in the current statement, with repeats.
  std::vector<ModuleId> found_;
  std::vector<const Statement *> active_;
  llvm::StringMap<ModuleId, llvm::BumpPtrAllocator> byName_;
  llvm::DenseMap<size_t, ModuleId> byBody_;
  std::unordered_map<ModuleId, std::string> otherNames_;
  std::vector<SourceRange> priorityRanges_;
  std::unordered_map<const Statement *, Calls> calls_;
};

} // namespace

void expandHierarchy(Evaluator &evaluator, ConstraintLowering &constraints, Reporter &reporter,
                     ir::Program &program) {
  HierarchyExpansion(evaluator, constraints, reporter, program).run();
}

} // namespace hydlac::frontend
