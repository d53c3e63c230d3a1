#include "ir/program/check.h"

#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::ir {

namespace {

using Kind = Constraint::Kind;

class Checker {
public:
  explicit Checker(const Program &program) : program_(program), index_(program) {}

  std::vector<std::string> run() {
    checkVariables();
    std::unordered_set<std::string> names;
    for (const Module &module : program_.modules) {
      subject_ = "module " + module.name;
      require(names.insert(module.name).second, "shares its name");
      checkConstraint(module.body, false);
    }
    subject_ = "an assertion";
    for (const Assertion &assertion : program_.assertions)
      for (const Symbol symbol : assertion.condition.symbols())
        checkSymbol(symbol);
    if (checkPriorities() && !program_.components.empty())
      checkComponents();
    return std::move(faults_);
  }

private:
  bool require(bool condition, std::string_view fault) {
    if (!condition)
      faults_.push_back(subject_ + " " + std::string(fault));
    return condition;
  }

  void checkVariables() {
    const Variable *previous = nullptr;
    for (const Variable &variable : program_.variables) {
      const Symbol symbol = variable.symbol;
      subject_ = "variable " + symbol.toString();
      require(symbol.kind() == Symbol::Kind::Variable && symbol.order() == 0,
              "is not a plain name");
      require(variable.isLocal == (symbol.name().find('$') != std::string::npos),
              "must have a `$` exactly if it is local");
      require(previous == nullptr || previous->symbol.name() < symbol.name(), "is out of order");
      previous = &variable;
    }
  }

  void checkSymbol(Symbol symbol) {
    if (symbol.kind() == Symbol::Kind::Time ||
        llvm::is_contained(bound_, symbol.present().withOrder(0)))
      return;
    const std::optional<uint32_t> variable = index_.find(symbol);
    require(variable && symbol.order() <= program_.variables[*variable].order,
            "uses the undeclared " + symbol.toString());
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
      require(symbol.kind() == Symbol::Kind::Time || mentioned.contains(symbol),
              "does not list " + symbol.toString() + " as mentioned");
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
    subject_ = "a priority";
    for (const Priority &priority : program_.priorities)
      if (!checkSet(priority.weaker) || !checkSet(priority.stronger) ||
          !require(!priority.weaker.empty() && !priority.stronger.empty(), "has an empty side"))
        return false;
    return require(findPriorityCycle(program_).empty(), "lies on a cycle");
  }

  void checkComponents() {
    subject_ = "the split into components";
    std::vector<int> moduleUses(program_.modules.size());
    std::vector<int> variableUses(program_.variables.size());
    for (const Component &component : program_.components) {
      if (!checkSet(component.modules))
        return;
      const std::unordered_set<uint32_t> own(component.variables.begin(),
                                             component.variables.end());
      for (const uint32_t variable : component.variables)
        ++variableUses.at(variable);
      for (const ModuleId id : component.modules) {
        ++moduleUses[static_cast<size_t>(id)];
        forEachMention(program_.module(id).body, [&](Symbol symbol, const Constraint &) {
          const std::optional<uint32_t> variable = index_.find(symbol);
          require(!variable || own.contains(*variable), "parts a module from its variable");
        });
      }
    }
    const auto isOne = [](int uses) { return uses == 1; };
    require(llvm::all_of(moduleUses, isOne) && llvm::all_of(variableUses, isOne),
            "is not a partition");
  }

  const Program &program_;
  const VariableIndex index_;
  std::string subject_;
  std::vector<Symbol> bound_;
  std::unordered_set<Symbol> binders_;
  std::vector<std::string> faults_;
};

} // namespace

std::vector<std::string> checkProgram(const Program &program) { return Checker(program).run(); }

} // namespace hydlac::ir
