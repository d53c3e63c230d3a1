#include "verify/enclosure/surface_table.h"

#include "verify/enclosure/kinks.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

constexpr size_t highestDeparture = 7;

bool isMultiple(const Expr &value, const Expr &divisor) {
  return !divisor.isZero() &&
         algebra::divideExactly(value.numerator(), divisor.numerator()).has_value();
}

} // namespace

Truth Condition::truth(llvm::function_ref<SignSet(size_t)> signsOf) const {
  if (kind != Formula::Kind::Compare)
    return algebra::combine(kind == Formula::Kind::True || kind == Formula::Kind::And, parts,
                            [&](const Condition &part) { return part.truth(signsOf); });
  SignSet product = unit;
  for (const auto &[surface, isEven] : factors)
    product = product * (isEven ? squared(signsOf(surface)) : signsOf(surface));
  return truthOf(relation, product);
}

void Condition::forEachSurface(llvm::function_ref<void(size_t)> visit) const {
  for (const auto &factor : factors)
    visit(factor.first);
  for (const Condition &part : parts)
    part.forEachSurface(visit);
}

SurfaceTable::SurfaceTable(const FlowSystem &motion, const EnclosureEnvironment &known,
                           std::vector<Expr> conserved)
    : motion_(motion), known_(known),
      start_(known, [&motion](Symbol symbol) { return motion.startOf(symbol); }),
      conserved_(std::move(conserved)) {
  for (Expr &expr : conserved_)
    expr = motion.reduce(expr);
}

Condition SurfaceTable::compile(const Formula &formula) {
  return compileReduced(formula.mapComparisons([&](const Formula &comparison) {
    return withoutKinks(motion_.reduce(comparison.difference()), comparison.relation());
  }));
}

Condition SurfaceTable::compileReduced(const Formula &formula) {
  Condition condition{formula.kind()};
  for (const Formula &part : formula.parts())
    condition.parts.push_back(compileReduced(part));
  if (formula.kind() != Formula::Kind::Compare)
    return condition;
  condition.relation = formula.relation();
  if (!motion_.moves(formula.difference())) {
    condition.factors.emplace_back(add(formula.difference()), false);
    return condition;
  }
  const algebra::Factorization factors = algebra::factor(formula.difference());
  condition.unit =
      factors.unit.leadingCoefficient().sign() < 0 ? SignSet::Negative : SignSet::Positive;
  for (const auto &[factor, multiplicity] : factors.factors)
    condition.factors.emplace_back(add(factor), multiplicity % 2 == 0);
  return condition;
}

size_t SurfaceTable::add(const Expr &gap) {
  const auto [entry, isNew] = indices_.try_emplace(gap, surfaces_.size());
  if (isNew)
    findDeparture(surfaces_.emplace_back(Surface{gap}));
  return entry->second;
}

SignSet SurfaceTable::signsAtStart(const Expr &expr, bool fromEnclosure) {
  if (!motion_.hasInput(expr))
    return fromEnclosure ? start_.enclose(expr).range().signs() : start_.signsOf(expr);
  const TaylorModel value = algebra::Tape({expr}).evaluate([&](Symbol symbol) -> TaylorModel {
    const Ball *range = motion_.rangeOfInput(symbol);
    return range != nullptr ? *range : start_.enclose(symbol);
  })[0];
  return value.range().signs();
}

/// Goes through the derivatives at the start until an enclosure shows one to be nonzero. Those
/// before it must be known to be zero or of its sign: then they can be divided out.
void SurfaceTable::findDeparture(Surface &surface) {
  if (!motion_.moves(surface.gap)) {
    surface.initial = start_.signsOf(surface.gap);
    surface.obstacle = start_.valueOf(surface.gap);
    surface.keepsSign = true;
    return;
  }
  std::vector<Expr> vanishing = conserved_;
  SignSet earlier = SignSet::Zero;
  Expr derivative = surface.gap;
  const size_t highest = motion_.inputs().empty() ? highestDeparture : 1;
  for (size_t order = 0; order <= highest; ++order) {
    const SignSet enclosed = signsAtStart(derivative, true);
    if (isStrict(enclosed) && isWithin(earlier, enclosed | SignSet::Zero)) {
      surface.initial = enclosed;
      surface.order = order;
      return;
    }
    if (isStrict(enclosed) || motion_.hasInput(derivative))
      return;
    const SignSet signs = signsAtStart(derivative, false);
    if (earlier == SignSet::Zero && signs == SignSet::Zero) {
      // The derivatives so far obey a linear equation, and start at zero.
      if (derivative.isZero() ||
          llvm::any_of(vanishing, [&](const Expr &zero) { return isMultiple(derivative, zero); })) {
        surface.initial = SignSet::Zero;
        surface.keepsSign = true;
        return;
      }
      vanishing.push_back(derivative);
      ++surface.zeros;
    } else if (earlier == SignSet::Zero && isStrict(signs)) {
      surface.initial = signs;
    } else if (!surface.obstacle && signs != SignSet::Zero) {
      surface.obstacle = start_.valueOf(derivative);
    }
    earlier = earlier | signs;
    if (earlier == SignSet::Any)
      return;
    derivative = motion_.rateOf(derivative);
  }
}

bool SurfaceTable::holdsAtFirst(const Condition &condition) const {
  const Truth truth = condition.truth([&](size_t index) { return surfaces_[index].initial; });
  if (truth != Truth::Unknown)
    return truth == Truth::True;
  const Surface *open = nullptr;
  condition.forEachSurface([&](size_t index) {
    const Surface &surface = surfaces_[index];
    if (open == nullptr && !isStrict(surface.initial) && surface.initial != SignSet::Zero)
      open = &surface;
  });
  throw NeedsRefinement("enclosures do not show which way " + describe(open->gap) + " goes",
                        open->obstacle);
}

void SurfaceTable::findExactRoots(bool solvesQuadratics) {
  for (Surface &surface : surfaces_) {
    auto terms = surface.keepsSign || !isStrict(surface.initial)
                     ? std::nullopt
                     : motion_.polynomialOf(surface.gap);
    if (!terms || terms->size() <= surface.zeros)
      continue;
    terms->erase(terms->begin(), terms->begin() + static_cast<long>(surface.zeros));
    if (terms->size() == 1) {
      surface.keepsSign = true;
    } else if (terms->size() == 2 && terms->back().isConstant()) {
      const SignSet slope = known_.signsOf(terms->back());
      surface.keepsSign = slope == surface.initial;
      // A term that may be zero has the sign of the next one, so here the first is not zero.
      if (slope == -surface.initial)
        surface.root = -terms->front() / terms->back();
    } else if (solvesQuadratics && terms->size() == 3 &&
               llvm::all_of(*terms, [](const Expr &term) { return term.isConstant(); })) {
      const std::vector<Expr> roots = algebra::realRoots(*terms);
      const auto first =
          llvm::find_if(roots, [](const Expr &root) { return algebra::sign(root) > 0; });
      surface.keepsSign = first == roots.end();
      if (first != roots.end())
        surface.root = *first;
    }
  }
}

} // namespace hydlac::verify::enclosure
