#include "verify/enclosure/surface_table.h"

#include "algebra/logic/domain.h"
#include "algebra/ode/lie_chain.h"
#include "algebra/validated/integrator.h"
#include "verify/enclosure/kinks.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

/// The start of a flow. Integration divides the leading terms of a surface out, so the chain must
/// go on to a derivative that an enclosure alone shows not to be zero.
class StartOracle final : public algebra::LieOracle {
public:
  StartOracle(const FlowSystem &motion, StateEvaluator &start) : motion_(motion), start_(start) {}

  /// The sign of the first derivative that is not zero, if only exact reasoning shows it.
  [[nodiscard]] SignSet exactSide() const { return exactSide_; }
  /// The first derivative, at the start, whose sign would help.
  [[nodiscard]] const std::optional<Expr> &obstacle() const { return obstacle_; }

  std::optional<Expr> rateOf(const Expr &derivative) override {
    // A step has no Taylor coefficient past this order to divide by. An input may jump.
    if (++order_ > (motion_.inputs().empty() ? algebra::Integrator::leastOrder - 1 : 1))
      return std::nullopt;
    return motion_.rateOf(derivative);
  }

  SignSet signsOf(const Expr &derivative) override {
    const bool hasInput = motion_.hasInput(derivative);
    const SignSet enclosed = motion_.encloseOverInputs(derivative, start_).range().signs();
    if (isStrict(enclosed))
      return enclosed;
    if (hasInput)
      return SignSet::Any;
    const SignSet signs = start_.signsOf(derivative);
    if (isFlat_ && isStrict(signs))
      exactSide_ = signs;
    else if (!obstacle_ && signs != SignSet::Zero)
      obstacle_ = start_.valueOf(derivative);
    isFlat_ = isFlat_ && signs == SignSet::Zero;
    return signs | SignSet::Zero;
  }

  bool isNonzero(const Expr &denominator) override {
    return !isWithin(SignSet::Zero, start_.signsOf(denominator));
  }

private:
  const FlowSystem &motion_;
  StateEvaluator &start_;
  size_t order_ = 0;
  /// All derivatives so far are zero.
  bool isFlat_ = true;
  SignSet exactSide_ = SignSet::Any;
  std::optional<Expr> obstacle_;
};

/// Is the rate of `gap` a smooth multiple of it?
bool isInvariant(const Expr &gap, const FlowSystem &motion) {
  const Expr rate = motion.rateOf(gap);
  const std::optional<Expr> gain =
      rate.hasDenominator() || gap.hasDenominator() ? std::nullopt : divideExactly(rate, gap);
  return gain && algebra::isPolynomial(*gain);
}

} // namespace

const Condition::Factors &Condition::factorsOf(const Formula &comparison) const {
  return factors_.find(comparison.difference().data())->second;
}

Truth Condition::truth(llvm::function_ref<SignSet(FlowSurfaceId)> signsOf) const {
  return formula_.truth([&](const Formula &comparison) {
    const Factors &factors = factorsOf(comparison);
    SignSet product = factors.unit;
    for (const auto &[surface, isEven] : factors.surfaces)
      product = product * (isEven ? squared(signsOf(surface)) : signsOf(surface));
    return truthOf(comparison.relation(), product);
  });
}

void Condition::forEachSurface(llvm::function_ref<void(FlowSurfaceId)> visit) const {
  formula_.forEachComparison([&](const Formula &comparison) {
    for (const auto &factor : factorsOf(comparison).surfaces)
      visit(factor.first);
  });
}

SurfaceTable::SurfaceTable(const FlowSystem &motion, const EnclosureEnvironment &known,
                           std::vector<Expr> conserved, const BoundaryLayer *layer)
    : motion_(motion), known_(known), layer_(layer),
      start_(known, [&motion](Symbol symbol) { return motion.startOf(symbol); }),
      conserved_(std::move(conserved)) {
  for (Expr &expr : conserved_)
    expr = motion.reduce(expr);
}

Condition SurfaceTable::compile(const Formula &formula) {
  Condition condition;
  condition.formula_ = formula.mapComparisons([&](const Formula &comparison) {
    return withoutKinks(motion_.reduce(comparison.difference()), comparison.relation());
  });
  condition.formula_.forEachComparison([&](const Formula &comparison) {
    condition.factors_[comparison.difference().data()] = factorise(comparison.difference());
  });
  return condition;
}

Condition::Factors SurfaceTable::factorise(const Expr &difference) {
  if (!motion_.moves(difference))
    return {SignSet::Positive, {{add(difference), false}}};
  const algebra::Factorization product = algebra::factor(difference);
  Condition::Factors factors{algebra::signSetOf(product.unit.leadingCoefficient().sign())};
  for (const auto &[factor, multiplicity] : product.factors)
    factors.surfaces.emplace_back(add(factor), multiplicity % 2 == 0);
  return factors;
}

FlowSurfaceId SurfaceTable::add(const Expr &gap) {
  const auto [entry, isNew] = ids_.try_emplace(gap, surfaces_.nextId());
  if (isNew)
    findDeparture(surfaces_.emplace_back(Surface{gap}));
  return entry->second;
}

void SurfaceTable::findDeparture(Surface &surface) {
  if (!motion_.moves(surface.gap)) {
    surface.initial = start_.signsOf(surface.gap);
    surface.obstacle = start_.valueOf(surface.gap);
    surface.keepsSign = true;
    return;
  }
  if (layer_ != nullptr) {
    surface.initial = layer_->signsOf(surface.gap);
    return;
  }
  surface.isDefined = algebra::isPolynomial(surface.gap) || motion_.hasInput(surface.gap) ||
                      start_.enclose(surface.gap).range().isFinite();
  if (!surface.isDefined)
    return;
  StartOracle oracle(motion_, start_);
  const algebra::LeadingDerivative leading = followLieChain(surface.gap, oracle, conserved_);
  surface.keepsSign = leading.signs == SignSet::Zero;
  surface.initial =
      surface.keepsSign || isStrict(leading.signs) ? leading.signs : oracle.exactSide();
  surface.order = isStrict(leading.signs) ? leading.order : 0;
  surface.zeros = leading.zeros;
  surface.obstacle = oracle.obstacle();
  // Runs that start arbitrarily near a surface which no run crosses are not told from it otherwise.
  if (!isStrict(leading.signs) && isStrict(surface.initial) && surface.zeros == 0)
    surface.keepsSign = isInvariant(surface.gap, motion_);
}

bool SurfaceTable::holdsAtFirst(const Condition &condition) const {
  const Truth truth = condition.truth([&](FlowSurfaceId id) { return surfaces_[id].initial; });
  if (truth != Truth::Unknown)
    return truth == Truth::True;
  const Surface *open = nullptr;
  condition.forEachSurface([&](FlowSurfaceId id) {
    const Surface &surface = surfaces_[id];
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
