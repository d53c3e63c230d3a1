// A cylindrical covering: each sample is widened to the largest interval on which the reasons for
// its truth hold, so that only the surfaces that matter are projected.
#include "algebra/solve/covering.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/solve/decision.h"
#include "algebra/solve/merging.h"
#include "algebra/solve/projection.h"
#include "algebra/solve/variable_change.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

struct SectionEnd {
  Section section;
  bool closed = false;
};

/// An interval of the next symbol over the sample; a missing end is infinite.
struct SectionInterval {
  std::optional<SectionEnd> lower;
  std::optional<SectionEnd> upper;
  [[nodiscard]] bool isPoint() const {
    return lower && upper && compare(lower->section.at, upper->section.at) == 0;
  }
};

/// What lies above a sample, and so above the whole cell around it in which `reasons` keep their
/// signs.
struct LiftResult {
  bool isInhabited = false;
  std::vector<Slab> slabs;
  ProjectionSet reasons;
};

struct Strip {
  SectionInterval span;
  LiftResult outcome;
};

/// Whether `a` cuts off more than `b`; `side` is 1 for lower ends and -1 for upper ones.
bool isTighter(const SectionEnd &a, const std::optional<SectionEnd> &b, int side) {
  if (!b)
    return true;
  const int order = compare(a.section.at, b->section.at) * side;
  return order > 0 || (order == 0 && !a.closed && b->closed);
}

SectionEnd opposite(const SectionEnd &end) { return {end.section, !end.closed}; }

const Mark *markOf(const std::optional<SectionEnd> &end) {
  return end ? &end->section.at : nullptr;
}

class Covering {
public:
  Covering(const Conjunction &set, const std::vector<Symbol> &symbols, size_t kept, size_t budget)
      : formula_(set.formula()), symbols_(symbols), kept_(kept), budget_(budget),
        projector_(symbols, set.rangeOf(symbols[0])) {}

  LiftResult explore() {
    checkInterrupt();
    if (budget_-- == 0)
      throw Undecided(Undecided::Cause::TooLarge, "a region of parameters has too many cells");
    if (const Truth truth = truthAtSample(formula_); truth != Truth::Unknown)
      return settle(truth == Truth::True);
    const bool isProjected = level() >= kept_;
    std::vector<Strip> pieces;
    // Open gaps come first, as their samples are rational and may already inhabit the set.
    std::vector<SectionInterval> gaps(1);
    std::vector<SectionInterval> points;
    while (!gaps.empty() || !points.empty()) {
      std::vector<SectionInterval> &source = gaps.empty() ? points : gaps;
      const SectionInterval gap = std::move(source.back());
      source.pop_back();
      Strip piece = probe(gap);
      if (isProjected && piece.outcome.isInhabited)
        return {true, {}, reasonsFor({std::move(piece)})};
      for (SectionInterval &rest : cutOut(piece.span, gap))
        (rest.isPoint() ? points : gaps).push_back(std::move(rest));
      pieces.push_back(std::move(piece));
    }
    LiftResult outcome{false, {}, reasonsFor(pieces)};
    outcome.slabs = slabsOf(std::move(pieces));
    outcome.isInhabited = !outcome.slabs.empty();
    return outcome;
  }

  Point witness;

private:
  [[nodiscard]] size_t level() const { return projector_.sample().size(); }

  /// Unknown if the truth depends on coordinates that the sample lacks.
  Truth truthAtSample(const Formula &formula) {
    return formula.truth([&](const Formula &comparison) {
      if (projector_.levelOf(comparison.difference()) > level())
        return Truth::Unknown;
      const auto found = projector_.signOf(comparison.difference());
      return truthOf(found && admits(comparison.relation(), *found));
    });
  }

  void explain(const Formula &formula, bool truth, ProjectionSet &reasons) {
    if (formula.kind() == Formula::Kind::Compare)
      return projector_.explain(formula.difference(), reasons);
    const bool needsAll = truth == (formula.kind() == Formula::Kind::And);
    for (const Formula &part : formula.parts())
      if (needsAll || truthAtSample(part) == truthOf(truth)) {
        explain(part, truth, reasons);
        if (!needsAll)
          return;
      }
  }

  LiftResult settle(bool truth) {
    LiftResult outcome{truth, {}, {}};
    if (truth)
      witness = projector_.sample();
    if (truth && kept_ == 0)
      return outcome;
    explain(formula_, truth, outcome.reasons);
    for (size_t free = level(); truth && free < kept_; ++free)
      outcome.slabs = {Slab{std::nullopt, std::nullopt, outcome.slabs}};
    return outcome;
  }

  /// Explores one sample of `gap`, and finds how far its outcome reaches.
  Strip probe(const SectionInterval &gap) {
    const bool isPoint = gap.isPoint();
    const Mark at = isPoint ? gap.lower->section.at
                            : Mark(rationalBetween(markOf(gap.lower), markOf(gap.upper)));
    projector_.push(at.value,
                    isPoint ? ProjectionSet{gap.lower->section.surface, gap.upper->section.surface}
                            : ProjectionSet());
    Strip piece{{}, explore()};
    projector_.pop();
    for (const Expr &surface : piece.outcome.reasons) {
      if (projector_.levelOf(surface) <= level())
        continue;
      for (const Section &section : projector_.sectionsOf(surface)) {
        const int side = compare(section.at, at);
        const SectionEnd end{section, side == 0};
        if (side <= 0 && isTighter(end, piece.span.lower, 1))
          piece.span.lower = end;
        if (side >= 0 && isTighter(end, piece.span.upper, -1))
          piece.span.upper = end;
      }
    }
    return piece;
  }

  /// Trims `span` to `gap`, and returns what is left of the gap.
  static std::vector<SectionInterval> cutOut(SectionInterval &span, const SectionInterval &gap) {
    std::vector<SectionInterval> rest;
    if (span.upper && isTighter(*span.upper, gap.upper, -1))
      rest.push_back({opposite(*span.upper), gap.upper});
    else
      span.upper = gap.upper;
    if (span.lower && isTighter(*span.lower, gap.lower, 1))
      rest.push_back({gap.lower, opposite(*span.lower)});
    else
      span.lower = gap.lower;
    return rest;
  }

  ProjectionSet reasonsFor(const std::vector<Strip> &pieces) {
    ProjectionSet reasons;
    if (level() > 0 && (kept_ > 0 || !pieces[0].outcome.isInhabited))
      for (const Strip &piece : pieces)
        project(piece, reasons);
    return reasons;
  }

  /// Adds surfaces that keep the piece's ends in order, and its surfaces' zeros out of it.
  void project(const Strip &piece, ProjectionSet &reasons) {
    const auto &[lower, upper] = piece.span;
    if (lower)
      projector_.keepSections(lower->section.surface, reasons);
    if (upper)
      projector_.keepSections(upper->section.surface, reasons);
    if (lower && upper)
      projector_.keepOrder(lower->section.surface, upper->section.surface, reasons);
    const bool isPoint = piece.span.isPoint();
    for (const Expr &surface : piece.outcome.reasons) {
      if (projector_.levelOf(surface) <= level()) {
        if (!llvm::is_contained(reasons, surface))
          reasons.push_back(surface);
        continue;
      }
      if (isPoint) {
        projector_.keepOrder(lower->section.surface, surface, reasons);
        continue;
      }
      projector_.keepSections(surface, reasons);
      const std::vector<Section> &sections = projector_.sectionsOf(surface);
      if (!sections.empty() && lower && compare(sections.front().at, lower->section.at) <= 0)
        projector_.keepOrder(lower->section.surface, surface, reasons);
      if (!sections.empty() && upper && compare(sections.back().at, upper->section.at) >= 0)
        projector_.keepOrder(upper->section.surface, surface, reasons);
    }
  }

  std::vector<Slab> slabsOf(std::vector<Strip> pieces) {
    llvm::erase_if(pieces, [](const Strip &piece) { return !piece.outcome.isInhabited; });
    std::sort(pieces.begin(), pieces.end(), [](const Strip &a, const Strip &b) {
      return b.span.lower && isTighter(*b.span.lower, a.span.lower, 1);
    });
    const auto boundOf = [&](const std::optional<SectionEnd> &end) {
      return end ? std::optional(Bound{projector_.formulaOf(end->section), end->closed})
                 : std::nullopt;
    };
    std::vector<Slab> slabs;
    for (Strip &piece : pieces) {
      const std::optional<Bound> lower = boundOf(piece.span.lower);
      slabs.push_back({lower, piece.span.isPoint() ? lower : boundOf(piece.span.upper),
                       std::move(piece.outcome.slabs)});
    }
    return mergeNeighbours(std::move(slabs), symbols_[level()], projector_.sample());
  }

  Formula formula_;
  std::vector<Symbol> symbols_;
  size_t kept_;
  size_t budget_;
  Projector projector_;
};

} // namespace

std::vector<Slab> decompose(const Conjunction &set, const std::vector<Symbol> &symbols,
                            size_t kept) {
  return Covering(set, symbols, kept, budgets::coveringSamples).explore().slabs;
}

Decision decideByCovering(const Conjunction &problem, size_t budget) {
  Decision decision;
  succeeds([&] {
    const VariableChange change(problem);
    const std::vector<Symbol> symbols = change.solvableOrder(problem.symbols());
    if (symbols.empty())
      return;
    Covering covering(change.changed(), symbols, 0, budget);
    if (!covering.explore().isInhabited) {
      decision = {Truth::False};
      return;
    }
    decision = {Truth::True};
    const auto isRational = [](const auto &coordinate) {
      return coordinate.second.isZero() || coordinate.second.asRational() != nullptr;
    };
    if (llvm::all_of(covering.witness, isRational) && holdsAt(problem.formula(), covering.witness))
      decision.witness = covering.witness;
  });
  return decision;
}

} // namespace hydlac::algebra
