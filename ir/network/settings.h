#pragma once

#include "algebra/term/expr.h"

namespace hydlac::ir {

/// The analysis that a network is made for.
enum class Analysis : uint8_t {
  Polyhedra,        ///< SpaceEx's `phaver`: exact on constant rates, and it keeps bounds strict.
  SupportFunctions, ///< SpaceEx's `supp`: affine flows from bounded sets.
  ThroughHyst,      ///< A model in SpaceEx's format that is not affine, which Hyst gives to Flow*.
  TaylorModels,     ///< Flow*.
  Satisfiability,   ///< dReach.
};

/// What another tool is told beside the model. Each number is a short decimal.
struct ToolSettings {
  Analysis analysis = Analysis::Polyhedra;
  /// How long runs are followed. It lies beyond a time bound that the invariants have.
  algebra::Rational horizon;
  /// SpaceEx's iterations, or the jumps of one run for the other tools. Nothing is no limit.
  std::optional<size_t> searchLimit;
  algebra::Rational step;
  /// For Taylor models: how short a step may get, and the first guess at its remainder.
  algebra::Rational leastStep;
  algebra::Rational remainder;
  /// If runs take a radicand to 0: how far from that a step still stays clear of it.
  std::optional<algebra::Rational> rootMargin;
  /// For support functions: the template is an octagon or a box, with these linear forms added.
  bool isOctagonal = false;
  std::vector<algebra::Expr> directions;
};

} // namespace hydlac::ir
