// `c- = d- => 1 <= d <= 2` looks as if it drew a new d. But a module that keeps d continuous is
// dropped only if it must be, so d keeps any old value that is in the range.

#include "algebra/logic/assumptions.h"
#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "passes/traps/survey.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes::traps {
namespace {

using ir::Constraint;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

constexpr size_t maxGuardQuoted = 100;

bool isInequality(const Constraint &relation) {
  return relation.formula.kind() == Formula::Kind::Compare &&
         relation.formula.relation() != mirrored(relation.formula.relation());
}

/// By substitution and bounds alone.
bool seemsPossible(const Formula &condition) {
  algebra::Refuter noSolver(0, 0);
  return algebra::Assumptions(noSolver).with(condition).arePossible();
}

Formula beforeJump(const Formula &formula) {
  return algebra::substituteDefined(formula,
                                    [](Symbol symbol) { return Expr(symbol.leftLimit()); });
}

/// The relations of the outermost guard above a site, other than persistent ones and those that
/// cannot be active together with it.
void addCompanions(const Constraint &node, const Formula &condition,
                   std::vector<const Constraint *> &found) {
  if (node.kind == Constraint::Kind::Relation)
    found.push_back(&node);
  else if (node.kind != Constraint::Kind::Always &&
           (node.kind != Constraint::Kind::Guarded || seemsPossible(condition && node.formula)))
    for (const Constraint &child : node.children)
      addCompanions(child, condition, found);
}

class Draw {
public:
  Draw(const Site &site, Survey &survey) : site_(site), survey_(survey), guard_(site.condition()) {
    addCompanions(*site.guards.front(), guard_, companions_);
  }

  /// The relation that keeps `drawn` as it was, if the draw is stale.
  const Site *keeperOf(Symbol drawn) {
    const auto givesIt = [&](const Constraint *each) {
      return each != site_.constraint && isEquation(*each) &&
             llvm::is_contained(presentIn(*each), drawn);
    };
    const std::vector<Site> &holders = survey_.holdersOf(drawn);
    const auto keeper = llvm::find_if(holders, [&](const Site &each) { return !isDropped(each); });
    if (!isJump() || keeper == holders.end() || llvm::any_of(companions_, givesIt))
      return nullptr;
    const Formula range = rangeOf(drawn);
    // With one bound and nothing that could yield, it is a demand on the value and no draw.
    if (survey_.above(keeper->module).empty() && isInequality(*site_.constraint) &&
        (range.conjuncts().size() < 2 || !resetsSomething()))
      return nullptr;
    const bool staysInRange = !seemsPossible(guard_ && !beforeJump(range));
    const bool mayBeInRange = seemsPossible(guard_ && beforeJump(range)) && rests(drawn, *keeper) &&
                              (mayFireTwiceInARow() || mayBeGivenElsewhere(drawn, range));
    return (staysInRange && !range.isTrue()) || mayBeInRange ? &*keeper : nullptr;
  }

private:
  [[nodiscard]] bool resetsSomething() const {
    return llvm::any_of(companions_, [](const Constraint *each) {
      return each->relationKind == ir::RelationKind::Reset;
    });
  }

  [[nodiscard]] bool isJump() const {
    return site_.constraint->timing == ir::Timing::Instants || survey_.waitsForCrossing(guard_) ||
           resetsSomething();
  }

  [[nodiscard]] Formula rangeOf(Symbol drawn) const {
    Formula range;
    for (const Constraint *each : companions_)
      if (!isEquation(*each) && llvm::is_contained(presentIn(*each), drawn))
        range = range && each->formula;
    return range;
  }

  /// A speed that is drawn where the position meets something has in general another sign than the
  /// one that led there.
  [[nodiscard]] bool rests(Symbol drawn, const Site &keeper) const {
    const auto isLowerOrder = [&](Symbol symbol) {
      return symbol.name() == drawn.name() && symbol.order() < drawn.order();
    };
    return isEquation(*keeper.constraint) &&
           keeper.constraint->formula.difference().asSymbol() ==
               drawn.withOrder(drawn.order() + 1) &&
           llvm::none_of(guard_.symbols(), isLowerOrder);
  }

  /// Does some equation that may be active with the draw make `symbol` jump?
  bool isOverwritten(Symbol symbol) {
    const Formula keeps = Formula::compare(symbol, algebra::Relation::Equal, symbol.leftLimit());
    return llvm::any_of(survey_.relationsOn(symbol), [&](const Site &each) {
      if (each.guards.empty() || each.constraint == site_.constraint)
        return false;
      if (llvm::is_contained(companions_, each.constraint))
        return isEquation(*each.constraint)
                   ? each.constraint->formula != keeps
                   : !seemsPossible(guard_ && beforeJump(each.constraint->formula));
      return isEquation(*each.constraint) && each.constraint->formula != keeps &&
             !seemsPossible(guard_ && !each.condition());
    });
  }

  /// The jump drops the holder, or a stronger module, for another value that it keeps continuous.
  bool isDropped(const Site &holder) {
    std::set<ir::ModuleId> modules = survey_.above(holder.module);
    if (modules.empty())
      return false;
    modules.insert(holder.module);
    bool conflicts = false;
    for (const ir::ModuleId id : modules) {
      if (id == site_.module || survey_.above(id).empty())
        continue;
      ir::forEachConstraint(
          survey_.program().module(id).body, [&](const Constraint &part, ir::Placement place) {
            if (part.kind != Constraint::Kind::Relation || !place.isLasting ||
                part.relationKind == ir::RelationKind::Reset || part.timing == ir::Timing::Instants)
              return;
            for (const Symbol symbol : presentIn(part))
              for (unsigned order = 0; order <= symbol.order() && !conflicts; ++order)
                conflicts =
                    !llvm::is_contained(presentIn(*site_.constraint), symbol.withOrder(order)) &&
                    isOverwritten(symbol.withOrder(order));
          });
    }
    return conflicts;
  }

  /// False if the guard names its time, or the jump gives a resting variable a value at which the
  /// guard fails.
  [[nodiscard]] bool mayFireTwiceInARow() const {
    const auto namesTime = [](const Formula &part) {
      return part.kind() == Formula::Kind::Compare && part.relation() == algebra::Relation::Equal &&
             (part.difference() - Symbol::time()).isConstant();
    };
    Formula afterwards = guard_;
    for (const Constraint *each : companions_)
      if (isEquation(*each) && each->mentions.size() == 1 && !survey_.moves(each->mentions.front()))
        afterwards = afterwards && beforeJump(each->formula);
    return llvm::none_of(guard_.conjuncts(), namesTime) && seemsPossible(afterwards);
  }

  /// Does the start, or another jump, give `drawn` a value in `range` and let the guard hold next?
  bool mayBeGivenElsewhere(Symbol drawn, const Formula &range) {
    // By innermost guard; null for the start.
    std::map<const Constraint *, Formula> givers;
    const auto addWhatIsGiven = [&](Symbol symbol) {
      for (const Site &each : survey_.relationsOn(symbol)) {
        const Constraint *giver = each.guards.empty() ? nullptr : each.guards.back();
        if (llvm::is_contained(companions_, each.constraint) ||
            (giver == nullptr && each.constraint->timing != ir::Timing::Start) ||
            llvm::any_of(each.constraint->mentions, ir::isLeftLimit))
          continue;
        if (symbol == drawn || givers.contains(giver))
          givers[giver] = givers[giver] && each.constraint->formula;
      }
    };
    addWhatIsGiven(drawn);
    for (const Symbol tested : guard_.symbols())
      if (!survey_.moves(tested) && tested.present() != drawn)
        addWhatIsGiven(tested.present());
    return llvm::any_of(llvm::make_second_range(givers), [&](const Formula &given) {
      return seemsPossible(guard_ && beforeJump(given && range));
    });
  }

  const Site &site_;
  Survey &survey_;
  Formula guard_;
  std::vector<const Constraint *> companions_;
};

/// True for an input, or a local variable, that is bounded and that no other equation has.
bool isRandom(Symbol symbol, const Constraint &equation, Survey &survey) {
  const std::vector<Site> &relations = survey.relationsOn(symbol);
  return relations.size() > 1 && survey.holdersOf(symbol).empty() &&
         llvm::all_of(relations, [&](const Site &each) {
           return each.constraint == &equation || isInequality(*each.constraint);
         });
}

/// The values that `relation` leaves open within a range.
std::vector<Symbol> drawnBy(const Constraint &relation, Survey &survey) {
  std::vector<Symbol> drawn = presentIn(relation);
  if (isEquation(relation)) {
    const size_t count = drawn.size();
    if (count > 1)
      llvm::erase_if(drawn, [&](Symbol symbol) { return isRandom(symbol, relation, survey); });
    if (drawn.size() == count)
      return {};
  } else if (!isInequality(relation)) {
    return {};
  }
  if (drawn.size() > 1)
    llvm::erase_if(drawn, [&](Symbol symbol) { return survey.neverChanges(symbol); });
  return drawn;
}

} // namespace

std::optional<ir::Diagnostic> staleDrawAt(const Site &site, Survey &survey) {
  const std::vector<Symbol> drawn = drawnBy(*site.constraint, survey);
  if (drawn.empty())
    return std::nullopt;
  Draw draw(site, survey);
  const Site *keeper = nullptr;
  for (const Symbol symbol : llvm::reverse(drawn))
    if ((keeper = draw.keeperOf(symbol)) == nullptr)
      return std::nullopt;
  const std::string otherwise = algebra::toString(!site.condition());
  const std::string remedy =
      "to draw it afresh, switch this constraint off at that jump" +
      (otherwise.size() > maxGuardQuoted
           ? " by a guard"
           : ": `[](" + otherwise + " => " + algebra::toString(keeper->constraint->formula) + ")`");
  return ir::Diagnostic{
      ir::Severity::Warning,
      "stale-draw",
      drawn.front().toString() +
          " is not drawn afresh here: it keeps its old value whenever that is in range, since " +
          survey.program().module(keeper->module).name +
          " keeps it continuous and need not be dropped",
      site.guards.back()->range,
      {{ir::Severity::Note, "", remedy, keeper->constraint->range}}};
}

} // namespace hydlac::passes::traps
