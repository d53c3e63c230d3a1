#include "frontend/expand/functions.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::frontend {

namespace {

using Arguments = llvm::ArrayRef<Expr>;
using X = const Expr &;

template <Expr (*function)(X)> Expr unary(Arguments arguments, SourceRange) {
  return function(arguments[0]);
}

template <Expr (*function)(X, X)> Expr binary(Arguments arguments, SourceRange) {
  return function(arguments[0], arguments[1]);
}

Expr power(Arguments arguments, SourceRange place) {
  return raise(arguments[0], arguments[1], place);
}

Expr square(X x, SourceRange place) { return raise(x, 2, place); }
Expr asinh(Arguments x, SourceRange place) { return log(x[0] + sqrt(square(x[0], place) + 1)); }
Expr acosh(Arguments x, SourceRange place) { return log(x[0] + sqrt(square(x[0], place) - 1)); }
Expr atanh(X x) { return log((1 + x) / (1 - x)) / 2; }
Expr sinh(X x) { return (exp(x) - exp(-x)) / 2; }
Expr cosh(X x) { return (exp(x) + exp(-x)) / 2; }
Expr tanh(X x) { return (exp(2 * x) - 1) / (exp(2 * x) + 1); }
Expr cot(X x) { return cos(x) / sin(x); }
Expr sec(X x) { return 1 / cos(x); }
Expr csc(X x) { return 1 / sin(x); }
Expr logToBase(X base, X x) { return log(x) / log(base); }
Expr log2(X x) { return logToBase(2, x); }
Expr log10(X x) { return logToBase(10, x); }
Expr ceiling(X x) { return -floor(-x); }
Expr maximum(X a, X b) { return (a + b + abs(a - b)) / 2; }
Expr minimum(X a, X b) { return (a + b - abs(a - b)) / 2; }
Expr modulo(X a, X b) { return a - b * floor(a / b); }

// These give terms that all have a value exactly where a call has one, given that its arguments do.

using Terms = std::vector<Expr>;

Terms everywhere(Arguments, X) { return {}; }
Terms whereReal(Arguments, X value) { return {value}; }
Terms ofModulo(Arguments x, X) { return {1 / x[1]}; }
Terms ofLogToBase(Arguments x, X) { return {1 / log(x[0]), log(x[1])}; }

struct Function {
  std::string_view name;
  std::string_view mathematicaName;
  size_t arity;
  Expr (*apply)(Arguments, SourceRange);
  Terms (*domain)(Arguments, X value) = everywhere;
};

constexpr Function functions[] = {
    {"sin", "Sin", 1, unary<algebra::sin>},
    {"cos", "Cos", 1, unary<algebra::cos>},
    {"tan", "Tan", 1, unary<algebra::tan>, whereReal},
    {"cot", "Cot", 1, unary<cot>, whereReal},
    {"sec", "Sec", 1, unary<sec>, whereReal},
    {"csc", "Csc", 1, unary<csc>, whereReal},
    {"asin", "ArcSin", 1, unary<algebra::asin>, whereReal},
    {"acos", "ArcCos", 1, unary<algebra::acos>, whereReal},
    {"atan", "ArcTan", 1, unary<algebra::atan>},
    {"sinh", "Sinh", 1, unary<sinh>},
    {"cosh", "Cosh", 1, unary<cosh>},
    {"tanh", "Tanh", 1, unary<tanh>},
    {"asinh", "ArcSinh", 1, asinh},
    {"acosh", "ArcCosh", 1, acosh, whereReal},
    {"atanh", "ArcTanh", 1, unary<atanh>, whereReal},
    {"exp", "Exp", 1, unary<algebra::exp>},
    {"log", "Log", 1, unary<algebra::log>, whereReal},
    {"ln", "Log", 1, unary<algebra::log>, whereReal},
    {"log", "Log", 2, binary<logToBase>, ofLogToBase},
    {"log2", "Log2", 1, unary<log2>, whereReal},
    {"log10", "Log10", 1, unary<log10>, whereReal},
    {"sqrt", "Sqrt", 1, unary<algebra::sqrt>, whereReal},
    {"pow", "Power", 2, power, whereReal},
    {"abs", "Abs", 1, unary<algebra::abs>},
    {"sign", "Sign", 1, unary<algebra::signum>},
    {"floor", "Floor", 1, unary<algebra::floor>},
    {"ceil", "Ceiling", 1, unary<ceiling>},
    {"max", "Max", 2, binary<maximum>},
    {"min", "Min", 2, binary<minimum>},
    {"mod", "Mod", 2, binary<modulo>, ofModulo},
};

bool isCalled(const Function &function, std::string_view name) {
  return function.name == name || function.mathematicaName == name;
}

Operand call(const Function &function, llvm::ArrayRef<Operand> arguments, SourceRange place) {
  Operand result;
  llvm::SmallVector<Expr, 2> values;
  for (const Operand &argument : arguments) {
    values.push_back(argument.finite());
    result.absorb(argument);
  }
  removeRepeats(result.mentions);
  result.value = function.apply(values, place);
  for (const Expr &term : function.domain(values, result.value))
    result.require(term);
  return result;
}

} // namespace

bool isFunction(std::string_view name) {
  return llvm::any_of(functions, [&](const Function &each) { return isCalled(each, name); });
}

Operand applyFunction(std::string_view name, llvm::ArrayRef<Operand> arguments, SourceRange place) {
  const Function *namesake = nullptr;
  for (const Function &function : functions) {
    if (isCalled(function, name) && function.arity == arguments.size())
      return call(function, arguments, place);
    if (isCalled(function, name) && namesake == nullptr)
      namesake = &function;
  }
  if (namesake != nullptr)
    throw Failure("argument-count",
                  quote(name) + " takes " + countOf(namesake->arity, "argument") +
                      " but is given " + std::to_string(arguments.size()),
                  place);
  std::vector<std::string_view> names;
  for (const Function &function : functions)
    names.insert(names.end(), {function.name, function.mathematicaName});
  const std::string hint = didYouMean(name, names);
  throw Failure("unknown-function",
                "there is no function " + quote(name) +
                    (hint.empty() && arguments.size() == 1 ? "; a product needs `*`" : hint),
                place);
}

} // namespace hydlac::frontend
