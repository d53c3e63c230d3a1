#include "semantics/resolver/pieces.h"

#include "algebra/number/numeric.h"
#include "algebra/solve/elimination.h"
#include "algebra/stop.h"
#include "algebra/term/print.h"
#include "semantics/local_truth.h"
#include "semantics/resolver/integer_parts.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

using algebra::Break;

Expr Pieces::apply(Expr value) const {
  for (const auto &[at, piece] : replacements_)
    value = at.replaceIn(value, piece);
  return value;
}

Formula Pieces::withFloors(Formula formula) const {
  for (const IntegerPart &part : llvm::reverse(integerParts_))
    formula = formula.substitute([&](Symbol symbol) {
      return symbol == part.variable ? std::optional(algebra::floor(part.inside)) : std::nullopt;
    });
  return formula;
}

/// Tries each side of the breaks that the state is on. The others have one side to offer.
class PieceSearch {
public:
  PieceSearch(const Setting &setting, const Pieces::Terms &terms, bool splitsKinksAtHand)
      : setting_(setting), terms_(terms), splitsKinksAtHand_(splitsKinksAtHand) {}

  void extend(Pieces pieces) {
    algebra::checkInterrupt();
    const std::optional<Break> next = nextBreak(pieces);
    if (!next)
      return judge(std::move(pieces));
    if (next->kind == Break::Kind::Floor)
      return splitFloor(*next, pieces);
    if (const std::optional<int> side = sideFromSign(*next, pieces)) {
      pieces.replacements_.emplace_back(*next, *side * next->inside);
      return extend(std::move(pieces));
    }
    const int side = EntryOracle(setting_.oracle, pieces.integerParts_).signOf(next->inside);
    if (side != 0)
      return extend(with(pieces, *next, side));
    if (next->kind == Break::Kind::Kink && !splitsKinksAtHand_) {
      pieces.replacements_.emplace_back(*next, Expr(next->atom, algebra::Rational(1, 2)));
      return extend(std::move(pieces));
    }
    for (const int each : {1, 0, -1}) {
      if (each == 0 && !next->isStep())
        continue;
      Pieces more = with(pieces, *next, each);
      // A kink that is never left counts as its upper side.
      const Formula within = more.watches_.back().condition;
      more.departures_.push_back(each < 0 ? Formula::compare(next->inside, Relation::Less)
                                          : within);
      extend(std::move(more));
    }
  }

  std::vector<Pieces> found;
  /// A condition of which it cannot be told whether it holds just after the start.
  std::optional<Formula> unsettled;

private:
  static Pieces with(Pieces pieces, const Break &at, int side) {
    const algebra::SignSet signs = algebra::signSetOf(side);
    pieces.replacements_.emplace_back(at, at.isStep() ? Expr(side) : side * at.inside);
    pieces.watches_.push_back(
        {Formula::hasSign(at.inside, at.isStep() ? signs : signs | algebra::SignSet::Zero), true,
         !at.isStep()});
    return pieces;
  }

  /// The side of a kink whose inside is a multiple of that of a `sign` that is split already.
  static std::optional<int> sideFromSign(const Break &kink, const Pieces &pieces) {
    for (const auto &[at, piece] : pieces.replacements_)
      if (at.kind == Break::Kind::Sign && !kink.isStep())
        if (const Expr ratio = kink.inside / at.inside; ratio.isConstant())
          return algebra::sign(ratio * piece);
    return std::nullopt;
  }

  /// Whether a flow stays within the domain of a root can be told only from its smooth piece.
  static bool hasBorder(const Expr &term) {
    return llvm::any_of(algebra::realityConditions(Formula::compare(term, Relation::Equal)),
                        [](const Formula &condition) { return admits(condition.relation(), 0); });
  }

  /// True if a piece has a root that vanishes on the kink. The flow need not be unique there, so a
  /// stay on one side does not show that the other is not taken.
  static bool isUnderRoot(const Break &kink, const Expr &term) {
    algebra::ZeroSet surface;
    surface.add(kink.inside);
    try {
      return llvm::any_of(algebra::realityConditions(
                              Formula::compare(kink.replaceIn(term, kink.inside), Relation::Equal)),
                          [&](const Formula &condition) {
                            return condition.kind() != Formula::Kind::Compare ||
                                   (admits(condition.relation(), 0) &&
                                    surface.restrict(condition.difference()).value_or(0).isZero());
                          });
    } catch (const algebra::DomainError &) {
      return true;
    }
  }

  void splitFloor(const Break &at, const Pieces &pieces) {
    const Slot slot = setting_.rules.integerPartOf(at.inside);
    const Expr held = setting_.rules.slots()[slot];
    const auto isWithin = [&](const Expr &whole) {
      return Formula::compare(at.inside, Relation::GreaterEqual, whole) &&
             Formula::compare(at.inside, Relation::Less, whole + 1);
    };
    // These questions are about the start, where `held` still has its value from before.
    const Expr inside = atEntry(at.inside, pieces.integerParts_);
    const auto holds = [&](Relation relation, const Expr &level) {
      return algebra::ask(setting_.oracle, inside - level, relation);
    };
    Expr whole = algebra::floor(inside);
    if (setting_.isKnown(slot) && holds(Relation::GreaterEqual, held) &&
        holds(Relation::LessEqual, held + 1))
      whole = holds(Relation::Less, held + 1) ? held : held + 1;
    const bool isOnStep = holds(Relation::Equal, whole);
    for (int below = 0; below <= (isOnStep ? 1 : 0); ++below) {
      Pieces more = pieces;
      more.replacements_.emplace_back(at, held);
      more.integerParts_.push_back({slot, held.asSymbol(), at.inside, whole - below});
      more.watches_.push_back({isWithin(held), true, true});
      if (isOnStep)
        more.departures_.push_back(Formula::compare(
            at.inside, below == 0 ? Relation::GreaterEqual : Relation::Less, held + below));
      extend(std::move(more));
    }
  }

  [[nodiscard]] std::optional<Expr> rateOf(Symbol symbol, const Pieces &pieces) const {
    if (ir::LocalName::isIntegerPart(symbol))
      return 0;
    const std::optional<Expr> rate = terms_.rateOf(symbol);
    return rate ? std::optional(pieces.apply(*rate)) : std::nullopt;
  }

  enum class Course : uint8_t { Rests, Known, Open };

  [[nodiscard]] Course courseOf(const Expr &inside, const Pieces &pieces) const {
    const auto rate = [&](Symbol symbol) { return rateOf(symbol, pieces); };
    if (!algebra::steeringOf(inside, rate))
      return Course::Open;
    const bool rests = llvm::all_of(inside.symbols(), [&](Symbol symbol) {
      return symbol != Symbol::time() && rate(symbol) == Expr();
    });
    return rests ? Course::Rests : Course::Known;
  }

  std::optional<Break> nextBreak(Pieces &pieces) const {
    for (const std::vector<Expr> *list : {&terms_.differentiated, &terms_.others})
      for (const Expr &term : *list)
        for (const Break &at : algebra::breaksOf(pieces.apply(term))) {
          const auto isIt = [&](const auto &entry) { return entry.first.atom == at.atom; };
          if (terms_.hasUnknown(at.inside) || llvm::any_of(pieces.replacements_, isIt))
            continue;
          if (sideFromSign(at, pieces))
            return at;
          if (!at.isStep() &&
              (list == &terms_.others || (!setting_.splitsKinks && !hasBorder(term)) ||
               isUnderRoot(at, pieces.apply(term))))
            continue;
          const Course course = courseOf(at.inside, pieces);
          if (course == Course::Known ||
              (course == Course::Open && at.isStep() && terms_.isComplete))
            return at;
          pieces.leavesSteps_ = pieces.leavesSteps_ || (course == Course::Open && at.isStep());
        }
    return std::nullopt;
  }

  void judge(Pieces pieces) {
    EntryOracle oracle(setting_.oracle, pieces.integerParts_);
    for (const Formula &departure : pieces.departures_) {
      const LocalTruth nearby = setting_.justAfter(
          algebra::byCases(departure), [&](Symbol symbol) { return rateOf(symbol, pieces); });
      if (algebra::ask(oracle, nearby.holds))
        continue;
      if (!algebra::ask(oracle, nearby.unsettled))
        return;
      // Where an input decides, the piece restricts it, as an inequality would.
      if (courseOf(departure.difference(), pieces) != Course::Open)
        pieces.doubts_.push_back(departure);
    }
    if (!pieces.doubts_.empty() && (splitsKinksAtHand_ || !oracle.guesses()))
      unsettled = pieces.doubts_.back();
    else
      found.push_back(std::move(pieces));
  }

  const Setting &setting_;
  const Pieces::Terms &terms_;
  bool splitsKinksAtHand_;
};

std::optional<Pieces> Pieces::choose(const Setting &setting, Chooser &chooser, const Terms &terms) {
  // A term with a kink is right as it stands, so one whose side cannot be told is left whole.
  for (const bool splitsKinksAtHand : {true, false}) {
    PieceSearch search(setting, terms, splitsKinksAtHand);
    search.extend({});
    if (search.unsettled && !splitsKinksAtHand)
      throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                               "cannot tell whether the flow goes on with " +
                                   algebra::toString(*search.unsettled));
    if (search.unsettled)
      continue;
    if (search.found.empty())
      break;
    const std::vector<Formula> &departures = search.found[0].departures_;
    const Expr key = departures.empty() ? Expr() : departures[0].difference();
    return std::move(search.found[chooser.pick(key, search.found.size())]);
  }
  return std::nullopt;
}

} // namespace hydlac::semantics::resolver
