#include "ir/program/check.h"

#include "ir/checker.h"
#include "ir/program/local_name.h"
#include "ir/program/print.h"
#include "ir/program/typing.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::ir {

namespace {

using Kind = Constraint::Kind;

class ProgramChecker : Checker {
public:
  ProgramChecker(const Program &program, CheckDepth depth)
      : program_(program), depth_(depth), index_(program) {}

  std::vector<std::string> run() {
    checkVariables();
    if (depth_ == CheckDepth::Terms)
      checkTerms();
    if (checkPriorities() && isSplit())
      checkComponents();
    // Types can be derived only from what is well formed.
    if (depth_ == CheckDepth::Terms && faults.empty())
      checkTypes();
    return std::move(faults);
  }

private:
  [[nodiscard]] bool isSplit() const { return !program_.components.empty(); }

  void checkVariables() {
    const Variable *previous = nullptr;
    for (const Variable &variable : program_.variables) {
      const Symbol symbol = variable.symbol;
      turnTo("variable ", symbol.name());
      require(symbol.kind() == Symbol::Kind::Variable && symbol.order() == 0,
              "is not a plain name");
      require(variable.isLocal == LocalName::names(symbol),
              "must have a local name exactly if it is local");
      require(previous == nullptr || previous->symbol.name() < symbol.name(), "is out of order");
      require(!isSplit() || variable.role != Role::Unknown, "has no role");
      previous = &variable;
    }
  }

  void checkTerms() {
    std::unordered_set<std::string_view> names;
    for (const Module &module : program_.modules) {
      turnTo("module ", module.name);
      require(names.insert(module.name).second, "shares its name");
      checkConstraint(module.body, false);
    }
    turnTo("an assertion");
    for (const Assertion &assertion : program_.assertions)
      for (const Symbol symbol : assertion.condition.symbols())
        checkSymbol(symbol);
  }

  void checkTypes() {
    const std::vector<Role> roles = rolesOf(program_);
    for (size_t index = 0; index < roles.size(); ++index) {
      const Variable &variable = program_.variables[index];
      turnTo("variable ", variable.symbol.name());
      if (variable.role != Role::Unknown && variable.role != roles[index])
        report("has the role " + std::string(toString(variable.role)) + " but is " +
               std::string(toString(roles[index])));
    }
    // The types of constraints rest on the roles.
    if (!faults.empty())
      return;
    const auto variableOf = [&](Symbol symbol) { return index_.variable(symbol); };
    for (const Module &module : program_.modules) {
      turnTo("module ", module.name);
      if (isSplit() || module.body.timing != Timing::Unknown)
        require(hasRightTypes(module.body, Timing::Start, variableOf),
                "has a constraint with the wrong timing, kind or tense");
    }
  }

  void checkSymbol(Symbol symbol) {
    if (symbol.kind() == Symbol::Kind::Time ||
        llvm::is_contained(bound_, symbol.present().withOrder(0)))
      return;
    const Variable *variable = index_.variable(symbol);
    if (variable == nullptr || symbol.order() > variable->order)
      report("uses the undeclared " + symbol.toString());
  }

  void checkConstraint(const Constraint &constraint, bool isGuarded) {
    const Kind kind = constraint.kind;
    const bool isLeaf = kind == Kind::Relation || kind == Kind::Call;
    require(kind == Kind::Conjunction || constraint.children.size() == (isLeaf ? 0U : 1U),
            "has a constraint with the wrong number of children");
    require(kind != Kind::Relation || constraint.formula.parts().empty(),
            "has a relation of several comparisons");
    require(kind != Kind::Call || (constraint.definition && !bound_.empty()),
            "has a call with no definition or outside Exists");
    const std::unordered_set<Symbol> mentioned(constraint.mentions.begin(),
                                               constraint.mentions.end());
    for (const Symbol symbol : constraint.mentions)
      checkSymbol(symbol);
    for (const Symbol symbol : constraint.formula.symbols())
      if (symbol.kind() != Symbol::Kind::Time && !mentioned.contains(symbol))
        report("does not list " + symbol.toString() + " as mentioned");
    if (kind == Kind::Exists) {
      require(isGuarded, "has an Exists outside any guard");
      require(binders_.insert(constraint.local).second && !index_.find(constraint.local),
              "binds a name that is in use");
      bound_.push_back(constraint.local);
    }
    for (const Constraint &child : constraint.children)
      checkConstraint(child, isGuarded || kind == Kind::Guarded);
    if (kind == Kind::Exists)
      bound_.pop_back();
  }

  bool checkSet(const ModuleSet &set) {
    const bool isSorted =
        std::adjacent_find(set.begin(), set.end(), std::greater_equal{}) == set.end();
    return require(isSorted &&
                       (set.empty() || static_cast<size_t>(set.back()) < program_.modules.size()),
                   "has a malformed set of modules");
  }

  bool checkPriorities() {
    turnTo("a priority");
    for (const Priority &priority : program_.priorities)
      if (!checkSet(priority.weaker) || !checkSet(priority.stronger) ||
          !require(!priority.weaker.empty() && !priority.stronger.empty(), "has an empty side"))
        return false;
    return require(depth_ == CheckDepth::Tables || findPriorityCycle(program_).empty(),
                   "lies on a cycle");
  }

  void checkComponents() {
    turnTo("the split into components");
    std::vector<int> moduleUses(program_.modules.size());
    std::vector<int> variableUses(program_.variables.size());
    for (const Component &component : program_.components) {
      if (!checkSet(component.modules))
        return;
      for (const uint32_t variable : component.variables)
        if (require(variable < variableUses.size(), "has a variable that the program lacks"))
          ++variableUses[variable];
      for (const ModuleId id : component.modules)
        ++moduleUses[static_cast<size_t>(id)];
      if (depth_ == CheckDepth::Terms)
        checkIsClosed(component);
    }
    const auto isOne = [](int uses) { return uses == 1; };
    require(llvm::all_of(moduleUses, isOne) && llvm::all_of(variableUses, isOne),
            "is not a partition");
  }

  void checkIsClosed(const Component &component) {
    const std::unordered_set<uint32_t> own(component.variables.begin(), component.variables.end());
    for (const ModuleId id : component.modules)
      forEachMention(program_.module(id).body, [&](Symbol symbol, const Constraint &) {
        const std::optional<uint32_t> variable = index_.find(symbol);
        require(!variable || own.contains(*variable), "parts a module from its variable");
      });
  }

  const Program &program_;
  CheckDepth depth_;
  const VariableIndex index_;
  std::vector<Symbol> bound_;
  std::unordered_set<Symbol> binders_;
};

} // namespace

std::vector<std::string> checkProgram(const Program &program, CheckDepth depth) {
  return ProgramChecker(program, depth).run();
}

} // namespace hydlac::ir
