#include "algebra/validated/tape.h"

#include "algebra/validated/model_polynomial.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

using Function = Elementary::Kind;

/// A series that stands still is kept as its first coefficient alone.
const TaylorModel &termOf(const TaylorSeries &series, size_t order) {
  static const TaylorModel zero;
  return order < series.size() ? series[order] : zero;
}

/// The sum over j from 1 to `order` of weight(j) * a[j] * b[order - j].
TaylorModel convolve(const TaylorSeries &a, const TaylorSeries &b, size_t order,
                     llvm::function_ref<Ball(double)> weight) {
  TaylorModel sum;
  for (size_t j = 1; j <= order && j < a.size(); ++j) {
    if (a[j].isZero())
      continue;
    TaylorModel weighted = a[j];
    weighted *= weight(static_cast<double>(j));
    sum.addProduct(weighted, termOf(b, order - j));
  }
  return sum;
}

TaylorModel rootOf(TaylorSeries coefficients, unsigned index) {
  std::vector<Ball> ranges;
  for (const TaylorModel &coefficient : coefficients) {
    ranges.push_back(coefficient.range());
    if (!ranges.back().isFinite())
      return Ball::undefined();
  }
  const auto roots = isolateRealRoots(ranges);
  if (!roots || roots->size() < index)
    return Ball::undefined();
  const Ball &root = (*roots)[index - 1];
  return ModelPolynomial(std::move(coefficients)).zeroIn(root).value_or(root);
}

} // namespace

Tape::Tape(const std::vector<Expr> &outputs) {
  for (const Expr &output : outputs)
    outputs_.push_back(compile(output));
}

bool Tape::isAnalytic() const {
  return std::none_of(nodes_.begin(), nodes_.end(), [](const Node &node) {
    return node.kind == Node::Kind::Function &&
           (node.function.hasSteps() || node.function.kind == Function::Power);
  });
}

size_t Tape::add(Node node) {
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

size_t Tape::addFunction(Elementary function, std::vector<size_t> operands) {
  return add({Node::Kind::Function, std::move(operands), {}, std::move(function)});
}

size_t Tape::compile(const Expr &expr) {
  if (const auto found = compiled_.find(expr); found != compiled_.end())
    return found->second;
  const size_t node = expr.isConstant() ? add({Node::Kind::Constant, {}, {Ball::ofConstant(expr)}})
                                        : compileQuotient(expr);
  compiled_.emplace(expr, node);
  return node;
}

size_t Tape::compileQuotient(const Expr &expr) {
  const auto multiply = [&](std::optional<size_t> left, size_t right) {
    return left ? add({Node::Kind::Product, {*left, right}}) : right;
  };
  Node sum{Node::Kind::Sum};
  for (const Product &term : expr.terms()) {
    std::optional<size_t> product;
    for (const Power &power : term.powers)
      product = multiply(product, compilePower(power.atom, power.exponent));
    sum.operands.push_back(product ? *product : compile(1));
    sum.numbers.emplace_back(term.coefficient);
  }
  const bool isPlain = sum.operands.size() == 1 && (sum.numbers[0] - 1).isZero();
  size_t node = isPlain ? sum.operands[0] : add(std::move(sum));
  for (const Power &factor : expr.denominatorFactors())
    node = multiply(node, compilePower(factor.atom, -factor.exponent));
  return node;
}

size_t Tape::compilePower(Atom atom, const Rational &exponent) {
  for (const auto &[known, node] : powers_[atom.id()])
    if (known == exponent)
      return node;
  size_t node = 0;
  if (atom.isConstant()) {
    node = compile(Expr(atom, exponent));
  } else if (atom.kind() == Atom::Kind::Exp) {
    node = addFunction({Function::Exp}, {compile(atom.argument() * exponent)});
  } else if (exponent.isOne()) {
    node = compileAtom(atom);
  } else if (exponent.isInteger() && exponent.sign() > 0) {
    const Rational half = (exponent / 2).floor();
    node =
        add({Node::Kind::Product, {compilePower(atom, half), compilePower(atom, exponent - half)}});
  } else {
    node = addFunction({Function::Power, exponent}, {compilePower(atom, 1)});
  }
  powers_[atom.id()].emplace_back(exponent, node);
  return node;
}

size_t Tape::compileSineAndCosine(Atom atom) {
  const size_t angle = compile(atom.argument());
  const auto [entry, isNew] = sines_.try_emplace(angle, nodes_.size());
  const size_t sine = entry->second;
  if (isNew) {
    addFunction({Function::Sin}, {angle, sine + 1});
    addFunction({Function::Cos}, {angle, sine});
  }
  return atom.kind() == Atom::Kind::Sin ? sine : sine + 1;
}

size_t Tape::compileAtom(Atom atom) {
  const auto inverseFunction = [&](Function function, const Expr &base, const Rational &exponent) {
    const size_t argument = compile(atom.argument());
    const size_t slope = addFunction({Function::Power, exponent}, {compile(base)});
    return addFunction({function}, {argument, slope});
  };
  switch (atom.kind()) {
  case Atom::Kind::Symbol:
    inputs_.push_back(atom.symbol());
    return add({Node::Kind::Input, {inputs_.size() - 1}});
  case Atom::Kind::Sin:
  case Atom::Kind::Cos:
    return compileSineAndCosine(atom);
  case Atom::Kind::Log:
    return inverseFunction(Function::Log, atom.argument(), -1);
  case Atom::Kind::ArcTan:
    return inverseFunction(Function::ArcTan, 1 + atom.argument() * atom.argument(), -1);
  case Atom::Kind::ArcSin:
    return inverseFunction(Function::ArcSin, 1 - atom.argument() * atom.argument(), {-1, 2});
  case Atom::Kind::Floor:
    return addFunction({Function::Floor}, {compile(atom.argument())});
  case Atom::Kind::Sign:
    return addFunction({Function::Sign}, {compile(atom.argument())});
  case Atom::Kind::Power: {
    // It has no enclosure where the base may not be positive.
    const size_t logarithm = inverseFunction(Function::Log, atom.argument(), -1);
    return addFunction({Function::Exp},
                       {add({Node::Kind::Product, {compile(atom.exponent()), logarithm}})});
  }
  case Atom::Kind::Root: {
    Node root{Node::Kind::Root};
    root.rootIndex = atom.rootIndex();
    for (const Expr &coefficient : atom.coefficients())
      root.operands.push_back(compile(coefficient));
    return add(std::move(root));
  }
  default:
    return compile(atom.argument());
  }
}

TaylorModel Tape::startOf(const Node &node, const std::vector<TaylorSeries> &series) {
  if (node.kind == Node::Kind::Function)
    return apply(node.function, series[node.operands[0]][0]);
  TaylorSeries coefficients;
  for (const size_t operand : node.operands)
    coefficients.push_back(series[operand][0]);
  return rootOf(std::move(coefficients), node.rootIndex);
}

/// `inverse` keeps the reciprocal of a power's base from one order to the next.
TaylorModel Tape::nextOfFunction(const Node &node, const TaylorSeries &own,
                                 const std::vector<TaylorSeries> &series, TaylorModel &inverse) {
  const TaylorSeries &argument = series[node.operands[0]];
  const size_t order = own.size();
  const auto k = static_cast<double>(order);
  TaylorModel sum;
  if (node.function.hasSteps())
    return algebra::expand(node.function, argument[0].range(), 2)[1];
  if (node.function.kind == Function::Power) {
    if (order == 1)
      inverse = reciprocal(argument[0]);
    const Ball factor(node.function.exponent + 1);
    sum = inverse * convolve(argument, own, order, [&](double j) { return factor * j - k; });
  } else {
    const TaylorSeries &slope = node.operands.size() > 1 ? series[node.operands[1]] : own;
    sum = convolve(argument, slope, order, [](double j) { return Ball(j); });
  }
  sum *= Ball(node.function.kind == Function::Cos ? -1 : 1) / k;
  return sum;
}

TaylorModel Tape::coefficientOf(const Node &node, const TaylorSeries &own,
                                const std::vector<TaylorSeries> &series, TaylorModel &inverse) {
  const size_t order = own.size();
  TaylorModel result;
  if (node.kind == Node::Kind::Constant)
    return node.numbers[0];
  if (node.kind == Node::Kind::Sum) {
    for (size_t k = 0; k < node.operands.size(); ++k)
      result.addProduct(node.numbers[k], termOf(series[node.operands[k]], order));
  } else if (node.kind == Node::Kind::Product) {
    const TaylorSeries &left = series[node.operands[0]];
    const TaylorSeries &right = series[node.operands[1]];
    for (size_t j = order + 1 - std::min(order + 1, right.size()); j < left.size(); ++j)
      result.addProduct(left[j], right[order - j]);
  } else if (order == 0) {
    result = startOf(node, series);
  } else {
    result = node.kind == Node::Kind::Root ? Ball::undefined()
                                           : nextOfFunction(node, own, series, inverse);
  }
  return result;
}

std::vector<TaylorModel> Tape::evaluate(ValueOf valueOf) const {
  std::vector<TaylorModel> values;
  for (TaylorSeries &series : expand({}, valueOf, 1))
    values.push_back(std::move(series[0]));
  return values;
}

std::vector<TaylorSeries> Tape::expand(const std::vector<Symbol> &states, ValueOf valueOf,
                                       size_t count) const {
  std::vector<TaylorSeries> series(nodes_.size());
  std::vector<TaylorModel> inverses(nodes_.size());
  std::vector<bool> moves(nodes_.size());
  std::vector<size_t> rates(nodes_.size());
  for (size_t index = 0; index < nodes_.size(); ++index) {
    const Node &node = nodes_[index];
    if (node.kind == Node::Kind::Input) {
      const Symbol symbol = inputs_[node.operands[0]];
      const auto state = std::find(states.begin(), states.end(), symbol);
      moves[index] = state != states.end();
      if (moves[index])
        rates[index] = outputs_[static_cast<size_t>(state - states.begin())];
      series[index].push_back(valueOf(symbol));
    } else {
      moves[index] = std::any_of(node.operands.begin(), node.operands.end(),
                                 [&](size_t operand) { return moves[operand]; });
      series[index].push_back(coefficientOf(node, series[index], series, inverses[index]));
    }
  }
  for (size_t order = 1; order < count; ++order) {
    for (size_t index = 0; index < nodes_.size(); ++index) {
      if (!moves[index])
        continue;
      TaylorModel next;
      if (nodes_[index].kind == Node::Kind::Input)
        next.addProduct(Ball(1) / static_cast<double>(order),
                        termOf(series[rates[index]], order - 1));
      else
        next = coefficientOf(nodes_[index], series[index], series, inverses[index]);
      series[index].push_back(std::move(next));
    }
  }
  std::vector<TaylorSeries> result;
  for (const size_t output : outputs_)
    result.emplace_back(series[output]).resize(count);
  return result;
}

} // namespace hydlac::algebra
