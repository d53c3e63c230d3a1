// `c- = d- => 1 <= d <= 2` looks as if it drew a new d. But a module that keeps d continuous is
// dropped only if it must be, so d keeps any old value that is in the range.

#include "algebra/logic/assumptions.h"
#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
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

/// True for an input, or a local variable, that is bounded and that no other equation has.
bool isRandom(Symbol symbol, const Constraint &equation, Survey &survey) {
  const std::vector<Site> &relations = survey.relationsOn(symbol);
  return relations.size() > 1 && survey.holdersOf(symbol).empty() &&
         llvm::all_of(relations, [&](const Site &each) {
           return each.constraint == &equation || isInequality(*each.constraint);
         });
}

/// The value that `equation` gives `symbol`, if it is linear in that.
std::optional<Expr> solvedFor(Symbol symbol, const Constraint &equation) {
  const Expr &difference = equation.formula.difference();
  const Expr slope = difference.derivative(symbol);
  if (slope.isZero() || slope.dependsOn(symbol))
    return std::nullopt;
  return symbol - difference / slope;
}

/// A surface of a guard that moves only with the value that is drawn.
struct Course {
  Symbol position;
  Expr surface;
  Expr rate;
};

class Draw {
public:
  Draw(const Site &site, Survey &survey) : site_(site), survey_(survey), guard_(site.condition()) {
    addCompanions(*site.guards.front(), guard_, companions_);
  }

  /// The relation that keeps `drawn` as it was, if the draw is stale.
  const Site *keeperOf(Symbol drawn) {
    const auto givesIt = [&](const Constraint *each) {
      return each != site_.constraint && isEquation(*each) &&
             llvm::is_contained(presentIn(*each), drawn) && !passesOn(*each, drawn);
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
                              (mayBeDrawnBefore(drawn, range) || mayBeGivenElsewhere(drawn, range));
    return (staysInRange && !range.isTrue()) || mayBeInRange ? &*keeper : nullptr;
  }

private:
  [[nodiscard]] bool resetsSomething() const {
    return llvm::any_of(companions_, [](const Constraint *each) {
      return each->relationKind == ir::RelationKind::Reset;
    });
  }

  /// The guard tests the left limit of something that a jump resets while the guard may hold.
  bool isAtReset() {
    return llvm::any_of(guard_.symbols(), [&](Symbol tested) {
      return ir::isLeftLimit(tested) &&
             llvm::any_of(survey_.relationsOn(tested.present()), [&](const Site &each) {
               return each.constraint->relationKind == ir::RelationKind::Reset &&
                      each.constraint != site_.constraint && survey_.moves(tested) &&
                      seemsPossible(guard_ && each.condition());
             });
    });
  }

  bool isJump() {
    return site_.constraint->timing == ir::Timing::Instants || survey_.waitsForCrossing(guard_) ||
           resetsSomething() || isAtReset();
  }

  /// True for `e = drawn`, where nothing else at this jump is about the state e. People write first
  /// what an equation gives a value.
  bool passesOn(const Constraint &equation, Symbol drawn) {
    const Symbol subject = presentIn(equation).front();
    return subject != drawn && !survey_.neverChanges(subject) &&
           !survey_.holdersOf(subject).empty() &&
           llvm::none_of(companions_, [&](const Constraint *each) {
             return each != &equation && llvm::is_contained(presentIn(*each), subject);
           });
  }

  /// Once it has held, `equation` holds for as long as the draw keeps its value.
  bool isRestingCopy(const Constraint &equation) {
    const std::vector<Symbol> drawn = presentIn(*site_.constraint);
    const auto isSetElsewhere = [&](const Site &each) {
      return !each.guards.empty() && each.constraint != &equation;
    };
    return drawn.size() == 1 && llvm::is_contained(presentIn(equation), drawn.front()) &&
           passesOn(equation, drawn.front()) &&
           llvm::none_of(equation.formula.symbols(),
                         [&](Symbol s) { return ir::isLeftLimit(s) || survey_.moves(s); }) &&
           llvm::none_of(survey_.relationsOn(presentIn(equation).front()), isSetElsewhere);
  }

  /// What the bounds of its random symbols let `equation` give.
  Formula rangeGivenBy(const Constraint &equation) {
    Formula range = equation.formula;
    std::vector<Symbol> random = presentIn(equation);
    llvm::erase_if(random, [&](Symbol symbol) { return !isRandom(symbol, equation, survey_); });
    for (const Symbol symbol : random)
      for (const Site &each : survey_.relationsOn(symbol))
        if (each.guards.empty() || llvm::is_contained(companions_, each.constraint))
          range = range && each.constraint->formula;
    for (const Symbol symbol : random)
      if (const std::optional<Expr> value = solvedFor(symbol, equation))
        return range.substitute([&](Symbol s) { return s == symbol ? value : std::nullopt; });
    return range;
  }

  Formula rangeOf(Symbol drawn) {
    Formula range = isEquation(*site_.constraint) ? rangeGivenBy(*site_.constraint) : Formula();
    for (const Constraint *each : companions_)
      if (!isEquation(*each) && llvm::is_contained(presentIn(*each), drawn))
        range = range && each->formula;
    return range;
  }

  /// For a guard `x- = 1`, where `x' = drawn` always and nothing resets x.
  std::optional<Course> courseSetBy(Symbol drawn) {
    const auto varyingIn = [&](const Expr &value) {
      std::vector<Symbol> symbols = value.symbols();
      llvm::erase_if(symbols, [&](Symbol symbol) { return survey_.neverChanges(symbol); });
      return symbols;
    };
    const auto isGuarded = [](const Site &each) { return !each.guards.empty(); };
    std::vector<Formula> needed;
    guard_.forEachComparison([&](const Formula &part) {
      if (part.relation() == algebra::Relation::Equal && !seemsPossible(guard_ && !part))
        needed.push_back(part);
    });
    for (const Formula &part : needed) {
      const Expr surface = part.difference().substitute([](Symbol s) { return Expr(s.present()); });
      const std::vector<Symbol> tested = varyingIn(surface);
      if (tested.size() != 1 || tested.front().kind() != Symbol::Kind::Variable)
        continue;
      const Symbol position = tested.front();
      const Symbol speed = position.withOrder(position.order() + 1);
      const std::vector<Site> &flows = survey_.relationsOn(speed);
      if (flows.size() != 1 || !isEquation(*flows.front().constraint) ||
          llvm::any_of(survey_.relationsOn(position), isGuarded))
        continue;
      const std::optional<Expr> rate = solvedFor(speed, *flows.front().constraint);
      if (rate && varyingIn(*rate) == std::vector{drawn})
        return Course{position, surface, surface.derivative(position) * *rate};
    }
    return std::nullopt;
  }

  /// May the last draw have left a value in `range`? A speed leads away from where it was drawn,
  /// and a range such as [2 d-, 3 d-] has the old value only in a borderline case.
  bool mayBeDrawnBefore(Symbol drawn, const Formula &range) {
    const Formula interior =
        range.dependsOn(drawn.leftLimit())
            ? range.mapComparisons([](const Formula &part) { return !algebra::closureOf(!part); })
            : range;
    return mayFireTwiceInARow() && !courseSetBy(drawn) &&
           seemsPossible(guard_ && beforeJump(interior));
  }

  /// May a run that starts with `given` head for the surface of `course`?
  bool mayStartTowards(const Course &course, Formula given) {
    for (const Site &each : survey_.relationsOn(course.position))
      if (each.constraint->timing == ir::Timing::Start)
        given = given && each.constraint->formula;
    const auto headsFrom = [&](algebra::Relation side) {
      return seemsPossible(given && Formula::compare(course.surface, side) &&
                           Formula::compare(course.rate, mirrored(side)));
    };
    return headsFrom(algebra::Relation::Less) || headsFrom(algebra::Relation::Greater);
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
                   ? each.constraint->formula != keeps && !isRestingCopy(*each.constraint)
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
      return part.isEquation() && (part.difference() - Symbol::time()).isConstant();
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
    if (const std::optional<Course> course = courseSetBy(drawn);
        course && !mayStartTowards(*course, givers[nullptr] && range))
      givers.erase(nullptr);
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
