#include "passes/urgency/numeric_network.h"

#include "algebra/number/numeric.h"
#include "ir/network/shapes.h"
#include "ir/network/walk.h"

#include <cmath>

namespace hydlac::passes {
namespace {

using algebra::approximate;
using ir::Expr;
using ir::Symbol;

NumericBounds boundsOf(const ir::Formula &conjunction, const VariableIndices &indices) {
  NumericBounds bounds;
  if (conjunction.isFalse())
    bounds.push_back({{1, indices}});
  conjunction.forEachComparison([&](const ir::Formula &each) {
    for (const int side : {1, -1})
      if (!admits(each.relation(), side))
        bounds.push_back({{each.difference() * side, indices}, !admits(each.relation(), 0)});
  });
  return bounds;
}

std::vector<NumericAssignment> numeric(const std::vector<ir::Assignment> &assignments,
                                       const VariableIndices &indices) {
  std::vector<NumericAssignment> result;
  result.reserve(assignments.size());
  for (const auto &[target, value] : assignments)
    result.push_back({indices.at(target), {value, indices}});
  return result;
}

NumericLocation numeric(const ir::Location &location, const NumericNetwork &network) {
  std::vector<ir::Assignment> moving = location.flow;
  std::erase_if(moving, [](const ir::Assignment &rate) { return rate.value.isZero(); });
  NumericLocation result{.flow = numeric(moving, network.indices)};
  for (const ir::Assignment &rate : moving)
    for (const algebra::Atom radicand : ir::radicandsOf(rate.value))
      result.radicands.emplace_back(radicand.argument(), network.indices);
  for (NumericBound &bound : boundsOf(location.invariant, network.indices)) {
    const bool readsInput =
        llvm::any_of(bound.excess.read(), [&](size_t index) { return index >= network.firstFree; });
    (readsInput ? result.inputBounds : result.invariant).push_back(std::move(bound));
  }
  if (llvm::all_of(result.flow, [](const auto &rate) { return rate.value.isAffine(); }))
    result.stiffness = stiffnessOf(result.flow, Valuation(network.indices.size()));
  return result;
}

} // namespace

NumericTerm::NumericTerm(const Expr &value, const VariableIndices &indices) {
  if (!ir::hasAffineForm(value)) {
    curved_ = value;
    symbols_ = value.symbols();
  } else {
    const double divisor = approximate(value.denominator());
    for (const algebra::Product &product : value.terms()) {
      const Expr term(product);
      const double factor = approximate(term, [](Symbol) { return 1.0; }) / divisor;
      if (term.isConstant()) {
        offset_ += factor;
      } else {
        symbols_.push_back(term.symbols().front());
        slopes_.push_back(factor);
      }
    }
  }
  for (const Symbol symbol : symbols_)
    read_.push_back(indices.at(symbol));
}

double NumericTerm::at(const Valuation &values) const {
  if (!isAffine())
    return approximate(curved_, [&](Symbol symbol) {
      return values[read_[static_cast<size_t>(llvm::find(symbols_, symbol) - symbols_.begin())]];
    });
  double sum = offset_;
  for (size_t position = 0; position < read_.size(); ++position)
    sum += slopes_[position] * values[read_[position]];
  return sum;
}

double NumericTerm::slope(size_t position, const Valuation &values) const {
  if (isAffine())
    return slopes_[position];
  Valuation nearby = values;
  const double shift = 1e-7 * (std::abs(values[read_[position]]) + 1e-7);
  nearby[read_[position]] += shift;
  return (at(nearby) - at(values)) / shift;
}

size_t NumericTerm::cost() const {
  constexpr size_t costOfACurvedTerm = 8;
  return 1 + (isAffine() ? read_.size() : costOfACurvedTerm * curved_.termCount());
}

NumericNetwork::NumericNetwork(const ir::Network &network) {
  for (const Symbol variable : ir::variablesOf(network))
    indices.emplace(variable, indices.size());
  for (const ir::Process &process : network.processes)
    firstFree += process.variables.size();
  for (const ir::ProcessId id : ir::processIds(network)) {
    const ir::Process &process = network.process(id);
    std::vector<NumericLocation> &own = locations.emplace_back();
    for (const ir::Location &location : process.locations)
      own.push_back(numeric(location, *this));
    for (const ir::Transition &each : process.transitions) {
      const bool isEvent = !each.assignments.empty() ||
                           process.location(each.source).flow != process.location(each.target).flow;
      own[indexOf(each.source)].transitions.push_back(
          {&each, boundsOf(each.guard, indices), numeric(each.assignments, indices), isEvent});
      if (each.label && !llvm::is_contained(processesWith[*each.label], id))
        processesWith[*each.label].push_back(id);
    }
  }
  for (const ir::StatePredicate &states : network.forbidden)
    forbidden.push_back(boundsOf(states.condition, indices));
}

double stiffnessOf(const std::vector<NumericAssignment> &flow, const Valuation &values) {
  struct Entry {
    size_t row;
    size_t column;
    double size;
  };
  std::vector<Entry> jacobian;
  for (const auto &[target, rate] : flow)
    for (size_t position = 0; position < rate.read().size(); ++position)
      jacobian.push_back({target, rate.read()[position], std::abs(rate.slope(position, values))});
  // Power iteration. The first powers are left out, since they show the units of the variables.
  constexpr int powers = 6;
  Valuation vector(values.size(), 1);
  double growth = 1;
  for (int power = 0; power < 2 * powers; ++power) {
    Valuation next(values.size());
    double norm = 0;
    for (const Entry &entry : jacobian) {
      next[entry.row] += entry.size * vector[entry.column];
      norm += entry.size * vector[entry.column];
    }
    if (norm == 0)
      return 0;
    for (size_t index = 0; index < next.size(); ++index)
      vector[index] = next[index] / norm;
    if (power >= powers)
      growth *= norm;
  }
  return std::pow(growth, 1.0 / powers);
}

} // namespace hydlac::passes
