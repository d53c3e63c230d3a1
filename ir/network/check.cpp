#include "ir/network/check.h"

#include "ir/checker.h"
#include "ir/network/shapes.h"
#include "ir/network/walk.h"

#include <llvm/ADT/StringExtras.h>

#include <set>
#include <unordered_map>
#include <unordered_set>

namespace hydlac::ir {
namespace {

using Form = Network::Form;

bool isWord(const std::string &name) {
  return !name.empty() && llvm::all_of(name, [](char c) { return llvm::isAlnum(c) || c == '_'; });
}

/// Has it a clock with rate 1 that may not pass 0?
bool stopsTime(const Location &location) {
  const std::vector<Formula> bounds = location.invariant.conjuncts();
  return llvm::any_of(location.flow, [&](const Assignment &rate) {
    return rate.value == Expr(1) &&
           llvm::is_contained(bounds, Formula::compare(rate.target, algebra::Relation::LessEqual));
  });
}

class NetworkChecker : Checker {
public:
  explicit NetworkChecker(const Network &network) : Checker("the network"), network_(network) {}

  std::vector<std::string> check() && {
    require(!network_.processes.empty(), "has no process");
    require(network_.form == Form::Convex || network_.initial.empty(),
            "has initial sets before it is convex");
    require(llvm::all_of(network_.labels, isWord) &&
                std::set(network_.labels.begin(), network_.labels.end()).size() ==
                    network_.labels.size(),
            "has a bad or repeated label");
    require(network_.initialBox.empty() || network_.initial.size() == 1,
            "has a box that is not that of one initial set");
    checkRanges(network_.initialBox);
    if (const std::optional<ToolSettings> &settings = network_.settings)
      require(settings->step.sign() > 0 && settings->horizon.sign() > 0,
              "has settings that let no time pass");
    for (const Process &process : network_.processes)
      declare(process);
    for (const Process &process : network_.processes)
      checkProcess(process);
    checkStateSets();
    forEachExpression(network_, [&](const Expr &value, const ExpressionSite &site) {
      for (const Symbol symbol : value.symbols())
        if (symbol.kind() == Symbol::Kind::LeftLimit)
          faults.push_back(toString(site) + " uses the left limit " + symbol.toString());
    });
    return std::move(faults);
  }

private:
  [[nodiscard]] static bool has(const Process &process, LocationId id) {
    return indexOf(id) < process.locations.size();
  }

  /// Null for a free variable.
  [[nodiscard]] const Process *ownerOf(Symbol variable) const {
    const auto found = owners_.find(variable);
    return found == owners_.end() ? nullptr : found->second;
  }

  void declare(const Process &process) {
    turnTo("process ", process.name);
    require(isWord(process.name), "has a bad name");
    require(processNames_.insert(process.name).second, "has the name of another");
    for (const Symbol variable : process.variables)
      if (!owners_.emplace(variable, &process).second)
        report("is not the only owner of " + variable.toString());
    if (process.kind == Process::Kind::Plant)
      for (const Transition &transition : process.transitions)
        if (transition.label)
          plantLabels_.insert(*transition.label);
  }

  void checkProcess(const Process &process) {
    turnTo("process ", process.name);
    require(!process.locations.empty(), "has no location");
    if (process.kind == Process::Kind::Monitor)
      require(network_.form != Form::Urgent && process.variables.empty() && process.starts.empty(),
              "cannot be a monitor");
    require(network_.form != Form::Convex || process.starts.empty(), "still has starts");
    for (const InitialTransition &start : process.starts) {
      turnTo("a start of ", process.name);
      if (checkLocations(start.targets))
        require(!start.targets.empty() &&
                    &network_.process(start.targets.front().process) == &process,
                "does not enter it");
      checkTargets(process, start.assignments, false);
    }
    std::unordered_set<std::string_view> names;
    for (const Location &location : process.locations) {
      turnTo("location ", location.name);
      require(names.insert(location.name).second, "has the name of another");
      checkLocation(process, location);
    }
    for (const Transition &transition : process.transitions)
      checkTransition(process, transition);
  }

  void checkLocation(const Process &process, const Location &location) {
    require(isWord(location.name), "has a bad name");
    require(!location.gap || location.kind == Location::Kind::Final, "has a gap and is not final");
    checkTargets(process, location.flow, true);
    checkRanges(location.inputRanges);
    if (network_.form == Form::Urgent)
      return;
    require(isConvex(location.invariant) || location.invariant.isFalse(),
            "has an invariant that is not convex");
    require(location.kind == Location::Kind::Lasting || stopsTime(location), "does not stop time");
  }

  void checkTransition(const Process &process, const Transition &transition) {
    turnTo("the transition for ", transition.origin);
    require(has(process, transition.target), "has no target");
    if (has(process, transition.source))
      require(process.location(transition.source).kind != Location::Kind::Final,
              "leaves a final location");
    else
      report("has no source");
    if (transition.label)
      require(indexOf(*transition.label) < network_.labels.size(), "has an unknown label");
    if (process.kind == Process::Kind::Monitor)
      require(transition.label && plantLabels_.count(*transition.label) != 0,
              "moves a monitor with no plant");
    checkGuard(transition);
    checkTargets(process, transition.assignments, false);
    checkRanges(transition.spreads);
    for (const VariableRange &spread : transition.spreads)
      require(lookUp(transition.assignments, spread.variable) != nullptr,
              "spreads a variable that it does not assign");
  }

  void checkGuard(const Transition &transition) {
    if (network_.form != Form::Urgent)
      require(!transition.surface, "is still urgent");
    else
      require(!transition.surface || llvm::is_contained(transition.guard.conjuncts(),
                                                        Formula::compare(*transition.surface,
                                                                         algebra::Relation::Equal)),
              "is not on a surface");
    if (network_.form >= Form::ConvexGuards)
      require(isConvex(transition.guard) && isConvex(transition.choiceBounds),
              "has a guard that is not convex");
  }

  /// A flow may hold a free variable still; nothing else may write to one.
  void checkTargets(const Process &process, const std::vector<Assignment> &assignments,
                    bool isFlow) {
    targets_.clear();
    for (const auto &[target, value] : assignments) {
      const Process *owner = ownerOf(target);
      if (owner != &process && !(isFlow && owner == nullptr && value.isZero()))
        report("changes " + target.toString() + ", which its process does not own");
      if (!targets_.insert(target).second)
        report("gives " + target.toString() + " two values");
    }
  }

  void checkRanges(const std::vector<VariableRange> &ranges) {
    for (const VariableRange &range : ranges)
      require(range.lower.isConstant() && range.upper.isConstant(),
              "has a range that is not constant");
  }

  bool checkLocations(const std::vector<LocationRef> &locations) {
    std::set<ProcessId> seen;
    const bool areValid = llvm::all_of(locations, [&](LocationRef ref) {
      return indexOf(ref.process) < network_.processes.size() &&
             has(network_.process(ref.process), ref.location) && seen.insert(ref.process).second;
    });
    require(areValid, "names a location that does not exist, or two of one process");
    return areValid;
  }

  void checkStateSet(const StatePredicate &states) {
    checkLocations(states.locations);
    require(network_.form != Form::Convex || isConvex(states.condition), "is not convex");
  }

  void checkStateSets() {
    turnTo("an initial set");
    for (const StatePredicate &states : network_.initial) {
      checkStateSet(states);
      require(states.locations.size() == network_.processes.size(), "leaves out a process");
    }
    turnTo("a forbidden set");
    for (const StatePredicate &states : network_.forbidden) {
      checkStateSet(states);
      require(network_.hasAssertions, "comes from no assertion");
    }
  }

  const Network &network_;
  std::unordered_set<std::string_view> processNames_;
  std::unordered_map<Symbol, const Process *> owners_;
  std::unordered_set<LabelId> plantLabels_;
  std::unordered_set<Symbol> targets_;
};

} // namespace

std::vector<std::string> checkNetwork(const Network &network) {
  return NetworkChecker(network).check();
}

} // namespace hydlac::ir
