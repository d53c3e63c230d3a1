#include "passes/automaton/lone_surfaces.h"

namespace hydlac::passes {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;

bool isTest(const Formula &comparison) {
  return comparison.relation() == mirrored(comparison.relation());
}

} // namespace

LoneSurfaces::LoneSurfaces(const semantics::ModeFlow &flow, const std::vector<Expr> &surfaces)
    : flow_(flow), surfaces_(surfaces) {
  for (size_t index = 0; index < surfaces.size(); ++index) {
    indexOf_.emplace(surfaces[index], index);
    forms_.push_back(algebra::offsetOf(surfaces[index]).form);
  }
}

bool LoneSurfaces::isOther(const Expr &difference, size_t surface) const {
  return difference != surfaces_[surface] && indexOf_.contains(difference);
}

Formula LoneSurfaces::atEnd(size_t surface, const Formula &invariant) const {
  std::vector<Formula> parts;
  Formula known = invariant.mapComparisons([&](const Formula &part) {
    if (!isOther(part.difference(), surface))
      return flow_.mayHoldBefore(part);
    // `apart` answers tests for equality, so the solver need not hear of them.
    if (isTest(part))
      return Formula();
    parts.push_back(Formula::compare(part.difference(), Relation::NotEqual));
    return part;
  });
  parts.push_back(std::move(known));
  return Formula::all(std::move(parts));
}

Formula LoneSurfaces::apart(size_t surface, const Formula &question) const {
  return question.mapComparisons([&](const Formula &part) {
    return isTest(part) && isOther(part.difference(), surface)
               ? Formula::constant(admits(part.relation(), 1))
               : part;
  });
}

Formula LoneSurfaces::meetings(size_t surface) const {
  std::vector<Formula> others;
  for (size_t other = surface + 1; other < surfaces_.size(); ++other)
    if (forms_[other] != forms_[surface])
      others.push_back(Formula::compare(surfaces_[other], Relation::Equal));
  return Formula::any(std::move(others));
}

} // namespace hydlac::passes
