// Near the time at which jumps pile up, a run takes only those that it takes infinitely often. So
// jumps that cannot be among them are set aside, and what only they change counts as constant,
// until none is left or no rule applies.

#include "verify/induction/zeno.h"

#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Jump;
using ir::JumpId;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;

/// How fast a run can take a given set of jumps, while it takes no others.
class Pace {
public:
  Pace(const semantics::InvariantSearch &search, const std::vector<JumpId> &jumps)
      : search_(search), component_(search.component()), jumps_(jumps) {
    for (const JumpId id : jumps) {
      modes_.insert(component_.jump(id).source);
      for (const ir::Assignment &reset : component_.jump(id).reset)
        resetBy_[reset.target].push_back(id);
    }
    for (const Symbol state : llvm::make_first_range(resetBy_))
      varying_.insert(state);
    for (const ModeId id : modes_) {
      const Mode &mode = component_.mode(id);
      varying_.insert(mode.inputs.begin(), mode.inputs.end());
      for (const ir::Assignment &state : mode.flow)
        if (!state.value.isZero())
          varying_.insert(state.target);
    }
  }

  /// The jumps that are on a surface which is met finitely often, or that lead nowhere.
  [[nodiscard]] std::set<JumpId> rareJumps() const {
    std::unordered_map<Expr, std::vector<JumpId>> bySurface;
    std::set<JumpId> rare;
    for (const JumpId id : jumps_) {
      bySurface[component_.jump(id).surface].push_back(id);
      if (modes_.count(component_.jump(id).target) == 0)
        rare.insert(id);
    }
    if (!rare.empty())
      return rare;
    for (const auto &[surface, own] : bySurface)
      if (isAnalytic(surface) || isTimer(surface, own))
        rare.insert(own.begin(), own.end());
    return rare;
  }

  /// The jumps that are on no cycle in which each may follow the last as soon as one likes.
  [[nodiscard]] std::set<JumpId> jumpsOffQuickCycles() const {
    std::map<JumpId, std::vector<JumpId>> quickSuccessors;
    for (const JumpId first : jumps_) {
      const semantics::Arrival arrival = search_.arrivalBy(component_.jump(first));
      std::vector<JumpId> &successors = quickSuccessors[first];
      for (const JumpId next : jumps_)
        if (component_.jump(next).source == component_.jump(first).target &&
            !isSlow(arrival, component_.jump(next)))
          successors.push_back(next);
    }
    std::set<JumpId> peeled;
    for (size_t count = SIZE_MAX; count != peeled.size();) {
      count = peeled.size();
      for (const auto &[first, successors] : quickSuccessors)
        if (llvm::all_of(successors, [&](JumpId next) { return peeled.count(next) != 0; }))
          peeled.insert(first);
    }
    return peeled;
  }

private:
  [[nodiscard]] std::vector<Symbol> varyingIn(const Expr &value) const {
    std::vector<Symbol> symbols = value.symbols();
    llvm::erase_if(symbols, [&](Symbol symbol) {
      return symbol.kind() == Symbol::Kind::Variable && varying_.count(symbol) == 0;
    });
    return symbols;
  }

  /// `value` and all that steers it follow affine flows that no jump resets, so that they stay
  /// bounded for a finite time. With `mustBeAlike`, all modes agree on those flows.
  [[nodiscard]] bool flowsOn(const Expr &value, bool mustBeAlike) const {
    std::vector<Symbol> steering = varyingIn(value);
    for (size_t next = 0; next < steering.size(); ++next) {
      if (resetBy_.count(steering[next]) != 0)
        return false;
      const std::optional<Expr> first = search_.flowIn(*modes_.begin()).rateOf(steering[next]);
      for (const ModeId id : modes_) {
        const std::optional<Expr> rate = search_.flowIn(id).rateOf(steering[next]);
        if (!rate || !isAffine(*rate) || (mustBeAlike && rate != first))
          return false;
        for (const Symbol symbol : varyingIn(*rate))
          if (!llvm::is_contained(steering, symbol))
            steering.push_back(symbol);
      }
    }
    return semantics::singularitiesOf(value).isFalse();
  }

  [[nodiscard]] bool isAffine(const Expr &rate) const {
    return semantics::singularitiesOf(rate).isFalse() &&
           llvm::all_of(varyingIn(rate), [&](Symbol symbol) {
             const std::vector<Symbol> slope = varyingIn(rate.derivative(symbol));
             return symbol == Symbol::time() || slope.empty() ||
                    slope == std::vector{Symbol::time()};
           });
  }

  /// An analytic function of time comes to zero finitely often.
  [[nodiscard]] bool isAnalytic(const Expr &surface) const { return flowsOn(surface, true); }

  [[nodiscard]] bool hasBoundedRate(const Expr &surface, ModeId id) const {
    const std::optional<Expr> rate = search_.flowIn(id).rateOf(surface);
    if (!rate)
      return false;
    if (varyingIn(*rate).empty() || flowsOn(*rate, false))
      return true;
    // Bounds that are evident need no solver.
    algebra::Refuter noSolver(0, 0);
    const algebra::Assumptions inside = algebra::Assumptions(noSolver).with(
        search_.allKnownOf(id) && component_.mode(id).inputBounds);
    const auto isBounded = [&](const Expr &value) {
      const algebra::PuncturedInterval span = inside.spanOf(value);
      return span.lower && span.upper;
    };
    return isBounded(*rate) || (semantics::singularitiesOf(*rate).isFalse() &&
                                llvm::all_of(varyingIn(*rate), isBounded));
  }

  /// Is `surface` further from zero after `arrival` than some positive constant of the run?
  [[nodiscard]] bool startsAway(const semantics::Arrival &arrival, const Expr &surface) const {
    const Expr gap = ir::assign(surface, arrival.values);
    const algebra::PuncturedInterval span = arrival.premise.spanOf(gap);
    return (span.lower && span.lower->value > 0) || (span.upper && span.upper->value < 0) ||
           (isFixed(arrival, gap) &&
            arrival.premise.entails(ir::Formula::compare(gap, algebra::Relation::NotEqual)));
  }

  [[nodiscard]] bool isFixed(const semantics::Arrival &arrival, const Expr &gap) const {
    return varyingIn(gap).empty() || varyingIn(arrival.premise.reduce(gap)).empty();
  }

  /// A surface that is approached at a bounded speed, and that is put away by the jumps on it and
  /// by all that move it, takes its time whatever happens in between.
  [[nodiscard]] bool isTimer(const Expr &surface, std::vector<JumpId> restarts) const {
    for (const Symbol symbol : surface.symbols())
      if (const auto found = resetBy_.find(symbol); found != resetBy_.end())
        llvm::append_range(restarts, found->second);
    return llvm::all_of(modes_, [&](ModeId id) { return hasBoundedRate(surface, id); }) &&
           llvm::all_of(restarts, [&](JumpId id) {
             return startsAway(search_.arrivalBy(component_.jump(id)), surface);
           });
  }

  /// Is the time from `arrival` to `next` at least some positive constant of the run?
  [[nodiscard]] bool isSlow(const semantics::Arrival &arrival, const Jump &next) const {
    const std::optional<Expr> rate = search_.flowIn(next.source).rateOf(next.surface);
    if (!rate || !semantics::singularitiesOf(*rate).isFalse())
      return false;
    const std::vector<Symbol> own = varyingIn(next.surface);
    const std::vector<Symbol> steering = varyingIn(*rate);
    const bool isLinear = own.size() == 1 && next.surface.derivative(own.front()).isConstant();
    if (!steering.empty() && !(isLinear && steering == own))
      return hasBoundedRate(next.surface, next.source) && startsAway(arrival, next.surface);
    // Such a surface is approached monotonically, so a stay that starts on it never comes back.
    return isFixed(arrival, ir::assign(next.surface, arrival.values)) ||
           startsAway(arrival, next.surface);
  }

  const semantics::InvariantSearch &search_;
  const ir::AutomatonComponent &component_;
  const std::vector<JumpId> &jumps_;
  /// Those that the jumps leave.
  std::set<ModeId> modes_;
  std::map<Symbol, std::vector<JumpId>> resetBy_;
  std::set<Symbol> varying_;
};

} // namespace

bool mayBeZeno(const semantics::InvariantSearch &search, std::vector<JumpId> jumps) {
  while (!jumps.empty()) {
    const Pace pace(search, jumps);
    std::set<JumpId> finite = pace.rareJumps();
    if (finite.empty() && jumps.size() <= budgets::jumpsExaminedForZeno)
      finite = pace.jumpsOffQuickCycles();
    if (finite.empty())
      return true;
    llvm::erase_if(jumps, [&](JumpId id) { return finite.count(id) != 0; });
  }
  return false;
}

bool mayBeZeno(const ir::Automaton &automaton) {
  return !automaton.isComplete() ||
         llvm::any_of(automaton.components, [](const ir::AutomatonComponent &component) {
           algebra::Refuter refuter(1, budgets::inductionRefutations);
           const semantics::InvariantSearch search(
               component, refuter, [](ModeId) { return std::vector<ir::Formula>{}; });
           return mayBeZeno(search, search.jumpsTaken());
         });
}

} // namespace hydlac::verify
