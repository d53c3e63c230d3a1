#include "frontend/expand/prototype.h"

#include "algebra/logic/linear_terms.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::frontend {

namespace {

using ir::Constraint;
using Kind = Node::Kind;
using Renaming = llvm::function_ref<Symbol(Symbol)>;

/// Other terms have conditions and mentions in an order that follows the names in them.
bool isPolynomial(const Node &term, const Evaluator &evaluator) {
  const auto isPolynomialPart = [&](const Node &part) {
    return part.joiner == TokenKind::Divide ? part.kind == Kind::Number
                                            : isPolynomial(part, evaluator);
  };
  switch (term.kind) {
  case Kind::Number:
  case Kind::Name:
    return true;
  case Kind::Derivative:
    return term.children[0].kind == Kind::Name;
  case Kind::Power:
    return term.children[1].kind == Kind::Number &&
           evaluator.spelling(term.children[1].word).find('.') == std::string_view::npos &&
           isPolynomial(term.children[0], evaluator);
  case Kind::LeftLimit:
  case Kind::Negation:
  case Kind::Sum:
  case Kind::Product:
    return llvm::all_of(term.children, isPolynomialPart);
  default:
    return false;
  }
}

/// True for a constraint with no call, list or `\x.`, that compares polynomials.
bool isPlain(const Node &node, const Evaluator &evaluator) {
  return node.kind >= Kind::Comparison && node.kind <= Kind::Implies &&
         llvm::all_of(node.children, [&](const Node &child) {
           return node.kind == Kind::Comparison ? isPolynomial(child, evaluator)
                                                : isPlain(child, evaluator);
         });
}

void addGlobals(const Node &node, const Statement &definition, const Evaluator &evaluator,
                std::vector<Symbol> &globals) {
  if (node.kind == Kind::Name && !llvm::is_contained(definition.parameters, node.word))
    globals.push_back(Symbol::variable(evaluator.spelling(node.word)));
  for (const Node &child : node.children)
    addGlobals(child, definition, evaluator, globals);
}

/// Empty unless `argument` is a variable and nothing more.
Symbol variableIn(const Operand &argument) {
  const Symbol symbol = argument.value.asSymbol();
  return symbol && symbol.kind() == Symbol::Kind::Variable && symbol.order() == 0 &&
                 argument.mentions.size() == 1 && argument.partialTerms.empty()
             ? symbol
             : Symbol();
}

bool isNumber(const Operand &argument) {
  return argument.value.asRational() != nullptr && argument.mentions.empty() &&
         argument.infinity == 0 && argument.partialTerms.empty();
}

void copyRenamed(const Constraint &from, Renaming newName, Constraint &to) {
  to.kind = from.kind;
  to.range = from.range;
  if (!from.formula.isTrue())
    to.formula = algebra::renamed(from.formula, newName);
  if (!from.mentions.empty())
    to.mentions = std::vector<Symbol>(from.mentions.size());
  llvm::transform(from.mentions, to.mentions.begin(), newName);
  if (!from.children.empty())
    to.children = std::vector<Constraint>(from.children.size());
  for (size_t child = 0; child < from.children.size(); ++child)
    copyRenamed(from.children[child], newName, to.children[child]);
}

} // namespace

std::optional<Prototype> Prototype::of(const DefinitionCall &call, const LoweredBody &body,
                                       size_t steps, const Evaluator &evaluator) {
  const Statement &definition = *call.definition;
  if (!isPlain(definition.body, evaluator))
    return std::nullopt;
  Prototype prototype;
  prototype.arguments_ = call.arguments;
  addGlobals(definition.body, definition, evaluator, prototype.globals_);
  if (!prototype.fits(call))
    return std::nullopt;
  ir::forEachMention(body.constraint, [&](Symbol symbol, const Constraint &) {
    const auto *argument = llvm::find_if(call.arguments, [&](const Operand &each) {
      return variableIn(each) == symbol.present().withOrder(0);
    });
    if (argument != call.arguments.end() &&
        prototype.useOf_.try_emplace(symbol.id(), prototype.uses_.size()).second)
      prototype.uses_.push_back({symbol, static_cast<size_t>(argument - call.arguments.begin())});
  });
  prototype.body_ = body;
  prototype.steps_ = steps;
  return prototype;
}

bool Prototype::fits(const DefinitionCall &call) const {
  llvm::SmallVector<Symbol, 4> passed;
  for (size_t index = 0; index < arguments_.size(); ++index) {
    const Operand &own = arguments_[index];
    const Operand &other = call.arguments[index];
    if (isNumber(own) && isNumber(other) && own.value == other.value)
      continue;
    const Symbol variable = variableIn(other);
    if (!variable || !variableIn(own) || llvm::is_contained(passed, variable) ||
        llvm::is_contained(globals_, variable))
      return false;
    passed.push_back(variable);
  }
  return true;
}

std::optional<LoweredBody> Prototype::instantiate(const DefinitionCall &call,
                                                  Evaluator &evaluator) const {
  std::optional<LoweredBody> body;
  if (!fits(call))
    return body;
  evaluator.spend(steps_, call.range);
  llvm::SmallVector<Symbol, 8> images;
  for (const auto &[symbol, argument] : uses_) {
    const Symbol image = call.arguments[argument].value.asSymbol().withOrder(symbol.order());
    images.push_back(ir::isLeftLimit(symbol) ? image.leftLimit() : image);
  }
  const auto newName = [&](Symbol symbol) {
    const auto use = useOf_.find(symbol.id());
    return use == useOf_.end() ? symbol : images[use->second];
  };
  copyRenamed(body_.constraint, newName, body.emplace().constraint);
  body->sides.reserve(body_.sides.size());
  for (const Expr &side : body_.sides)
    body->sides.push_back(side.asSymbol()
                              ? Expr(newName(side.asSymbol()))
                              : side.substitute([&](Symbol old) { return Expr(newName(old)); }));
  return body;
}

} // namespace hydlac::frontend
