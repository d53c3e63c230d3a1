#include "frontend/expand/evaluator.h"

#include "algebra/stop.h"
#include "frontend/expand/functions.h"
#include "frontend/syntax/print.h"
#include "ir/program/local_name.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::frontend {

namespace {

using Kind = Node::Kind;

constexpr size_t stepsBetweenInterrupts = 4096;
/// Texts and values are charged by size, so that sharing cannot hide an exponential.
constexpr size_t charactersPerStep = 8;
constexpr size_t wordsPerStep = 8;

size_t stepsFor(const Operand &term) {
  return term.mentions.size() / wordsPerStep + term.value.size() / wordsPerStep +
         term.partialTerms.size();
}

} // namespace

Evaluator::Evaluator(std::shared_ptr<SyntaxTree> tree, Reporter &reporter)
    : tree_(std::move(tree)), definitions_(*tree_, reporter) {}

void Evaluator::checkBudget(SourceRange place) {
  if (steps_ > maxExpansionSteps)
    exceedLimit("the expansion of definitions and lists", maxExpansionSteps, "steps", place);
  algebra::checkInterrupt();
  nextCheck_ = std::min(steps_ + stepsBetweenInterrupts, maxExpansionSteps);
}

Operand Evaluator::term(const Node &node, const Scope &scope) {
  const DepthGuard guard = enter(node);
  Operand result = located(node.range, [&] { return compute(node, scope); });
  spend(stepsFor(result), node.range);
  return result;
}

Operand Evaluator::compute(const Node &node, const Scope &scope) {
  switch (node.kind) {
  case Kind::Number:
    return atom(node.word);
  case Kind::Name:
    return name(node, scope);
  case Kind::Call:
    return call(node, scope);
  case Kind::Derivative:
  case Kind::LeftLimit:
  case Kind::Negation: {
    Operand result = term(node.children[0], scope);
    if (node.kind == Kind::LeftLimit && hasSteps(result))
      markedSteps_.push_back(node.range);
    if (node.kind == Kind::Derivative)
      differentiate(result, node.count, node.range);
    else if (node.kind == Kind::LeftLimit)
      takeLeftLimit(result);
    else
      negate(result);
    return result;
  }
  case Kind::Sum:
    return sum(node, scope);
  case Kind::Product:
    return product(node, scope);
  case Kind::Power: {
    Operand base = term(node.children[0], scope);
    raise(base, term(node.children[1], scope), node.range);
    return base;
  }
  case Kind::Length:
    if (!isList(node.children[0], scope))
      throw Failure("wrong-sort",
                    "`|...|` is the length of a list, and this is not one; an absolute value is "
                    "written `abs(x)`",
                    node.children[0].range);
    return {static_cast<long>(list(node.children[0], scope)->size)};
  case Kind::Element:
    return termOf(element(node, scope), node.range);
  default:
    throw Failure("wrong-sort",
                  node.kind >= Kind::List       ? "expected a number but found a list"
                  : node.kind == Kind::Parallel ? "expected a number but found several"
                                                : "expected a number but found a constraint",
                  node.range);
  }
}

Operand Evaluator::termOf(Value value, SourceRange use) {
  if (value.deferred == nullptr)
    return std::move(value.term);
  try {
    return term(*value.deferred, value.scope);
  } catch (Failure &failure) {
    throw std::move(failure).withNote("it is used as a number here", use);
  }
}

Operand Evaluator::name(const Node &node, const Scope &scope) {
  if (const Value *value = lookUp(scope, node.word))
    return value->deferred == nullptr ? value->term : termOf(*value, node.range);
  if (const Statement *list = definitions_.findList(node.word); list && node.word > Word::Infinity)
    throw Failure("wrong-sort",
                  "expected a number but " + quote(spelling(node.word)) + " is a list", node.range)
        .withNote("it is defined here; a name for a number is made with `#define`", list->range);
  return atom(node.word);
}

const Operand &Evaluator::atom(Word word) {
  if (static_cast<size_t>(word) >= atoms_.size())
    atoms_.resize(tree_->words.size());
  std::optional<Operand> &atom = atoms_[static_cast<size_t>(word)];
  if (atom)
    return *atom;
  const std::string_view text = spelling(word);
  if (word == Word::Infinity)
    return atom.emplace(Operand{.infinity = 1});
  if (llvm::isDigit(text.front()))
    return atom.emplace(Operand{algebra::Rational::parse(text).value()});
  return atom.emplace(Operand::of(word == Word::Time ? Expr(Symbol::time())
                                  : word == Word::Pi ? algebra::pi()
                                  : word == Word::E  ? algebra::exp(1)
                                                     : Expr(Symbol::variable(text))));
}

Operand Evaluator::sum(const Node &node, const Scope &scope) {
  llvm::SmallVector<Operand, 4> terms;
  for (const Node &child : node.children) {
    terms.push_back(term(child, scope));
    if (child.joiner == TokenKind::Minus)
      negate(terms.back());
  }
  return add(terms, node.range);
}

Operand Evaluator::product(const Node &node, const Scope &scope) {
  Operand result = term(node.children[0], scope);
  for (const Node &child : node.children.drop_front()) {
    const Operand factor = term(child, scope);
    if (child.joiner == TokenKind::Divide)
      located(child.range, [&] { divide(result, factor, node.range); });
    else
      multiply(result, factor, node.range);
    spend(stepsFor(result), node.range);
  }
  return result;
}

Operand Evaluator::call(const Node &node, const Scope &scope) {
  if (node.word == Word::Sum || node.word == Word::Mul)
    return fold(node, scope);
  const std::string_view function = spelling(node.word);
  if (!isFunction(function) && definitions_.isCallable(node.word))
    throw Failure("wrong-sort", "expected a number but " + quote(function) + " is a constraint",
                  node.range);
  if (definitions_.findList(node.word) != nullptr && !isFunction(function))
    throw definitions_.noSuchDefinition(node.word, node.children.size(), node.range);
  llvm::SmallVector<Operand, 2> arguments;
  for (const Node &child : node.children)
    arguments.push_back(term(child, scope));
  return applyFunction(function, arguments, node.range);
}

/// `sum(list)` and `mul(list)`.
Operand Evaluator::fold(const Node &call, const Scope &scope) {
  if (call.children.size() != 1)
    throw Failure("argument-count", quote(spelling(call.word)) + " takes one list", call.range);
  std::vector<Operand> terms;
  Operand product{1};
  forEachElement(call.children[0], scope, [&](Value element) {
    Operand each = termOf(std::move(element), call.range);
    if (call.word == Word::Sum)
      terms.push_back(std::move(each));
    else
      multiply(product, each, call.range);
    spend(product.mentions.size() + product.value.size() / wordsPerStep, call.range);
    return true;
  });
  return call.word == Word::Sum ? add(terms, call.range) : product;
}

long Evaluator::integer(const Node &node, const Scope &scope, std::string_view role) {
  const Operand result = term(node, scope);
  const algebra::Rational *number = result.value.asRational();
  if (number == nullptr || !number->isInteger() || result.infinity != 0)
    throw Failure("not-an-integer",
                  std::string(role) + " must be an integer, but this is " +
                      quote(result.toString()),
                  node.range);
  const std::optional<long> value = number->toLong();
  if (!value)
    exceedLimit(role, 62, "bits", node.range);
  return *value;
}

std::optional<Value> Evaluator::alias(const Node &node, const Scope &scope) {
  if (node.kind == Kind::Element)
    return element(node, scope);
  const Value *value = node.kind == Kind::Name ? lookUp(scope, node.word) : nullptr;
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

DefinitionCall Evaluator::invocation(const Node &node, const Scope &scope) {
  DefinitionCall result{definitions_.find(node.word, node.children.size()), {}, node.range};
  if (result.definition == nullptr)
    throw definitions_.noSuchDefinition(node.word, node.children.size(), node.range);
  definitions_.markUsed(*result.definition);
  for (const Node &child : node.children)
    if (const Operand *known = knownElement(child, scope))
      result.arguments.push_back(*known);
    else
      result.arguments.push_back(term(child, scope));
  return result;
}

DefinitionCall Evaluator::invocation(const Operand &variable, SourceRange use) {
  const Symbol symbol = variable.value.asSymbol();
  if (!symbol || symbol.kind() != Symbol::Kind::Variable || symbol.order() > 0)
    throw Failure("wrong-sort", "expected a constraint but this is " + quote(variable.toString()),
                  use);
  return invocation({.word = tree_->words.intern(symbol.name()), .range = use}, nullptr);
}

Scope Evaluator::scopeOf(const DefinitionCall &invocation) {
  Scope scope;
  for (size_t index = 0; index < invocation.arguments.size(); ++index)
    scope = frontend::bind(std::move(scope), invocation.definition->parameters[index],
                           {invocation.arguments[index]});
  return scope;
}

std::string Evaluator::textOf(const Value &value, SourceRange place) {
  std::string text = value.deferred != nullptr
                         ? textOf(*value.deferred, value.scope)
                         : located(place, [&] { return value.term.toString(); });
  spend(text.size() / charactersPerStep, place);
  return text;
}

std::string Evaluator::textOf(const Node &node, const Scope &scope) {
  const DepthGuard guard = enter(node);
  std::string text = sourceText(node, tree_->words, [&](const Node &part) {
    std::optional<std::string> other;
    try {
      if (const std::optional<Value> value = alias(part, scope))
        other = textOf(*value, part.range);
    } catch (const Failure &) {
      // It stays as written. Expanding it reports the error, unless a false guard hides it.
      spend(stepsPerExcusedError, part.range);
      return other;
    }
    if (other && &part != &node && !part.isParenthesised &&
        other->find_first_of("+-*/^,<=>&|") != std::string::npos)
      other = "(" + *other + ")";
    return other;
  });
  spend(text.size() / charactersPerStep, node.range);
  return text;
}

std::string Evaluator::textOf(const DefinitionCall &invocation) {
  std::string text(spelling(invocation.definition->name));
  for (const Operand &argument : invocation.arguments) {
    text += &argument == invocation.arguments.begin() ? '(' : ',';
    text += located(invocation.range, [&] { return argument.toString(); });
  }
  if (!invocation.arguments.empty())
    text += ')';
  spend(text.size() / charactersPerStep, invocation.range);
  return text;
}

Symbol Evaluator::freshLocal(Word name) {
  return ir::LocalName(spelling(name), ++localCounts_[name]).symbol();
}

} // namespace hydlac::frontend
