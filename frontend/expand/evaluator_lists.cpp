#include "frontend/expand/evaluator.h"

#include "frontend/expand/functions.h"

#include <fmt/core.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>

namespace hydlac::frontend {

namespace {

using Kind = Node::Kind;

/// What it costs to make a variable or to keep an element, against one step for an operator.
constexpr size_t stepsPerName = 20;
constexpr size_t stepsPerElement = 3;

void checkLength(size_t length, SourceRange place) {
  if (length > maxListLength)
    exceedLimit("this list", maxListLength, "elements", place);
}

size_t lengthOfRange(long first, long last, SourceRange place) {
  const size_t length = last < first ? 0 : static_cast<size_t>(last - first) + 1;
  checkLength(length, place);
  return length;
}

void append(List &list, Value element, SourceRange place) {
  checkLength(++list.size, place);
  list.elements.emplace_back(std::move(element));
}

/// Splits `x12` into `x` and 12.
std::optional<List::Range> splitNumberedName(llvm::StringRef name) {
  const llvm::StringRef prefix = name.rtrim("0123456789");
  const llvm::StringRef digits = name.drop_front(prefix.size());
  long number = 0;
  if (digits.size() > 18 || digits.getAsInteger(10, number))
    return std::nullopt;
  return List::Range{prefix.str(), number, digits.front() == '0' ? digits.size() : 1};
}

std::string nameAt(const List::Range &range, size_t index) {
  return fmt::format("{}{:0{}}", range.prefix, range.first + static_cast<long>(index),
                     range.digits);
}

} // namespace

bool Evaluator::isList(const Node &node, const Scope &scope) const {
  if (node.kind != Kind::Name)
    return node.kind >= Kind::List;
  const Value *value = lookUp(scope, node.word);
  if (value == nullptr)
    return definitions_.findList(node.word) != nullptr;
  return value->deferred != nullptr && isList(*value->deferred, value->scope);
}

Evaluator::ListPointer Evaluator::list(const Node &node, const Scope &scope) {
  const DepthGuard guard = enter(node);
  if (const std::optional<Value> value = alias(node, scope)) {
    if (value->deferred != nullptr)
      return list(*value->deferred, value->scope);
    // A parameter hides variables, not lists.
    if (node.kind == Kind::Element || definitions_.findList(node.word) == nullptr)
      throw Failure("wrong-sort", "expected a list but this is " + quote(value->term.toString()),
                    node.range);
  }
  switch (node.kind) {
  case Kind::Name:
    return namedList(node);
  case Kind::Range:
    return range(node, scope);
  case Kind::Union:
  case Kind::Intersection:
    return combine(node, scope);
  case Kind::List:
  case Kind::Comprehension: {
    auto result = std::make_shared<List>();
    forEachElement(node, scope, [&](Value element) {
      spend(stepsPerElement, node.range);
      append(*result, std::move(element), node.range);
      return true;
    });
    return result;
  }
  default:
    throw Failure("wrong-sort",
                  std::string("expected a list, such as `{1..3}` or `{x, y}`") +
                      (node.kind >= Kind::Comparison ? "; a constraint is defined with `<=>`" : ""),
                  node.range);
  }
}

Evaluator::ListPointer Evaluator::namedList(const Node &node) {
  if (const auto known = lists_.find(node.word); known != lists_.end()) {
    if (known->second == nullptr)
      throw Failure("circular-definition",
                    "the list " + quote(spelling(node.word)) + " is defined by itself", node.range);
    return known->second;
  }
  const Statement *definition = definitions_.findList(node.word);
  if (definition == nullptr && isFunction(spelling(node.word)))
    throw Failure("undefined-list", "the argument of a function stands in parentheses", node.range);
  if (definition == nullptr)
    throw definitions_.noSuchList(node.word, node.range);
  lists_[node.word] = nullptr;
  auto forget = llvm::make_scope_exit([&] { lists_.erase(node.word); });
  ListPointer result = list(definition->body, nullptr);
  forget.release();
  return lists_[node.word] = std::move(result);
}

Evaluator::ListPointer Evaluator::range(const Node &node, const Scope &scope) {
  if (std::optional<List> names = rangeOfNames(node, scope))
    return std::make_shared<List>(std::move(*names));
  const long first = integer(node.children[0], scope, "the start of a range");
  const long last = integer(node.children[1], scope, "the end of a range");
  return std::make_shared<List>(
      List{lengthOfRange(first, last, node.range), List::Range{.first = first}});
}

std::optional<List> Evaluator::rangeOfNames(const Node &node, const Scope &scope) {
  const auto numberedName = [&](const Node &end) {
    const Value *bound = lookUp(scope, end.word);
    const bool isNumber = bound && !bound->deferred && bound->term.mentions.empty();
    return end.kind == Kind::Name && !isNumber ? splitNumberedName(spelling(end.word))
                                               : std::nullopt;
  };
  const std::optional<List::Range> first = numberedName(node.children[0]);
  const std::optional<List::Range> last = first ? numberedName(node.children[1]) : std::nullopt;
  if (!first)
    return std::nullopt;
  if (!last || first->prefix != last->prefix)
    throw Failure("bad-range",
                  "the ends of a range of names differ only in their numbers, as in `{x1..x9}`",
                  node.range);
  List result{lengthOfRange(first->first, last->first, node.range), first};
  for (const NameBinding *binding = scope.get(); binding != nullptr;
       binding = binding->outer.get()) {
    // Parameters hide the variables of a range as they hide any other.
    const std::optional<List::Range> own = splitNumberedName(spelling(binding->name));
    if (!own || own->first < first->first || own->first > last->first)
      continue;
    const auto index = static_cast<size_t>(own->first - first->first);
    if (nameAt(*first, index) == spelling(binding->name)) {
      elementAt(result, index, node.range);
      result.elements[index] = *lookUp(scope, binding->name);
    }
  }
  return result;
}

/// `X or Y` is X, then what is new in Y. `X and Y` is what Y shares with X, in the order of Y.
Evaluator::ListPointer Evaluator::combine(const Node &node, const Scope &scope) {
  auto result = std::make_shared<List>();
  llvm::StringSet<> present;
  for (const Node &operand : node.children) {
    const bool isFirst = &operand == node.children.begin();
    llvm::StringSet<> earlier;
    if (node.kind == Kind::Intersection) {
      *result = {};
      std::swap(earlier, present);
    }
    forEachElement(operand, scope, [&](Value element) {
      spend(stepsPerName, node.range);
      const std::string text = textOf(element, node.range);
      if (isFirst ||
          (node.kind == Kind::Union ? !present.contains(text) : earlier.contains(text))) {
        present.insert(text);
        append(*result, std::move(element), node.range);
      }
      return true;
    });
  }
  return result;
}

void Evaluator::forEachElement(const Node &node, const Scope &scope,
                               llvm::function_ref<bool(Value)> visit) {
  if (node.kind == Kind::Comprehension) {
    comprehend(node, 1, scope, visit);
  } else if (node.kind == Kind::List) {
    for (const Node &child : node.children)
      if (!visit(value(child, scope)))
        return;
  } else {
    const ListPointer elements = list(node, scope);
    for (size_t index = 0; index < elements->size; ++index)
      if (!visit(elementAt(*elements, index, node.range)))
        return;
  }
}

bool Evaluator::comprehend(const Node &node, size_t condition, const Scope &scope,
                           llvm::function_ref<bool(Value)> visit) {
  const DepthGuard guard = enter(node);
  if (condition == node.children.size())
    return visit(value(node.children[0], scope));
  const Node &clause = node.children[condition];
  if (clause.kind == Kind::Distinct) {
    const std::string left = textOf(value(clause.children[0], scope), clause.range);
    return left == textOf(value(clause.children[1], scope), clause.range) ||
           comprehend(node, condition + 1, scope, visit);
  }
  bool goesOn = true;
  forEachElement(clause.children[0], scope, [&](Value element) {
    const Scope inner = frontend::bind(scope, clause.word, std::move(element));
    return goesOn = comprehend(node, condition + 1, inner, visit);
  });
  return goesOn;
}

Value Evaluator::elementAt(List &list, size_t index, SourceRange place) {
  spend(1, place);
  if (!list.range)
    return *list.elements[index];
  if (list.range->prefix.empty())
    return {{list.range->first + static_cast<long>(index)}};
  if (index >= list.elements.size()) {
    spend(index + 1 - list.elements.size(), place);
    list.elements.resize(index + 1);
  }
  std::optional<Value> &element = list.elements[index];
  if (!element) {
    spend(stepsPerName, place);
    element = Value{Operand::of(Symbol::variable(nameAt(*list.range, index)))};
  }
  return *element;
}

Value Evaluator::element(const Node &node, const Scope &scope) {
  const ListPointer elements = list(node.children[0], scope);
  const long index = integer(node.children[1], scope, "an index");
  if (index < 1 || static_cast<size_t>(index) > elements->size)
    throw Failure("index-out-of-range",
                  fmt::format("index {} is out of range: the list has {}{}", index,
                              countOf(elements->size, "element"),
                              index < 1 ? ", counted from 1" : ""),
                  node.range);
  return elementAt(*elements, static_cast<size_t>(index - 1), node.range);
}

/// For `X[i]`, where X is a range of names that has made this one already; else null. Calls in
/// nested loops have little else for arguments.
const Operand *Evaluator::knownElement(const Node &node, const Scope &scope) {
  if (node.kind != Kind::Element || node.children[0].kind != Kind::Name ||
      node.children[1].kind != Kind::Name || lookUp(scope, node.children[0].word) != nullptr)
    return nullptr;
  const auto named = lists_.find(node.children[0].word);
  const Value *index = lookUp(scope, node.children[1].word);
  if (named == lists_.end() || named->second == nullptr || !named->second->range ||
      index == nullptr || index->term.value.asRational() == nullptr)
    return nullptr;
  // A deferred or infinite index reads as 0.
  const long position = index->term.value.asRational()->toLong().value_or(0);
  const std::vector<std::optional<Value>> &made = named->second->elements;
  if (position < 1 || static_cast<size_t>(position) > made.size())
    return nullptr;
  const std::optional<Value> &element = made[static_cast<size_t>(position - 1)];
  if (!element || element->deferred != nullptr)
    return nullptr;
  spend(stepsPerElement + 1, node.range);
  return &element->term;
}

Value Evaluator::value(const Node &node, const Scope &scope) {
  if (std::optional<Value> other = alias(node, scope))
    return std::move(*other);
  const bool namesDefinition =
      (node.kind == Kind::Name || node.kind == Kind::Call) &&
      (definitions_.isCallable(node.word) || definitions_.findList(node.word) != nullptr);
  const bool isUnknownCall = node.kind == Kind::Call && !namesDefinition &&
                             node.word != Word::Sum && node.word != Word::Mul &&
                             !isFunction(spelling(node.word));
  if (node.kind >= Kind::Comparison || namesDefinition || isUnknownCall)
    return {{}, &node, scope};
  return {term(node, scope)};
}

} // namespace hydlac::frontend
