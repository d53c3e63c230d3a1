// Reads back what print.cpp writes. Programs have their own parser in the front end.

#include "algebra/budgets.h"
#include "algebra/term/print.h"

#include <cctype>
#include <stdexcept>

namespace hydlac::algebra {
namespace {

bool isDigit(char letter) { return std::isdigit(static_cast<unsigned char>(letter)) != 0; }
bool isWordLetter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '$' ||
         letter == '#';
}

class Reader {
public:
  explicit Reader(std::string_view text) : text_(text) {}

  void finish() {
    if (peek() != '\0')
      fail();
  }

  Formula disjunction() {
    std::vector<Formula> options;
    do {
      std::vector<Formula> parts;
      do
        parts.push_back(condition());
      while (take("&"));
      options.push_back(Formula::all(std::move(parts)));
    } while (take("|"));
    return Formula::any(std::move(options));
  }

  Expr expression() {
    std::vector<Expr> terms{product()};
    while (peek() == '+' || peek() == '-')
      terms.push_back(text_[at_++] == '+' ? product() : -product());
    return sum(terms);
  }

private:
  [[noreturn]] void fail() const {
    throw std::invalid_argument("cannot read an expression at `" +
                                std::string(text_.substr(at_, 30)) + "`");
  }

  char peek() {
    while (at_ < text_.size() && text_[at_] == ' ')
      ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool take(std::string_view token) {
    peek();
    const bool found = text_.substr(at_).starts_with(token);
    at_ += found ? token.size() : 0;
    return found;
  }

  void expect(std::string_view token) {
    if (!take(token))
      fail();
  }

  std::string_view word() {
    peek();
    const size_t begin = at_;
    const bool isNumber = at_ < text_.size() && isDigit(text_[at_]);
    while (at_ < text_.size() && (isWordLetter(text_[at_]) || (isNumber && text_[at_] == '.')))
      ++at_;
    if (at_ == begin)
      fail();
    return text_.substr(begin, at_ - begin);
  }

  unsigned smallNumber() {
    const std::string digits(word());
    if (digits.size() > 9 || !isDigit(digits[0]))
      fail();
    return static_cast<unsigned>(std::stoul(digits));
  }

  /// Does the parenthesis ahead hold a formula rather than an expression?
  [[nodiscard]] bool opensFormula() const {
    int depth = 0;
    for (size_t i = at_; i < text_.size(); ++i) {
      depth += static_cast<int>(text_[i] == '(') - static_cast<int>(text_[i] == ')');
      if (depth == 0)
        return false;
      if (text_[i] == '=' || text_[i] == '<' || text_[i] == '>')
        return true;
    }
    return false;
  }

  std::optional<Relation> relation() {
    for (const Relation candidate :
         {Relation::LessEqual, Relation::GreaterEqual, Relation::NotEqual, Relation::Less,
          Relation::Greater, Relation::Equal})
      if (take(spelling(candidate)))
        return candidate;
    return std::nullopt;
  }

  Formula condition() {
    if (peek() == '(' && opensFormula()) {
      ++at_;
      if (++nesting_ > budgets::maxTextNesting)
        fail();
      Formula inner = disjunction();
      --nesting_;
      expect(")");
      return inner;
    }
    if (take("true"))
      return {};
    if (take("false"))
      return Formula::constant(false);
    std::vector<Formula> chain;
    Expr left = expression();
    while (const std::optional<Relation> next = relation()) {
      Expr right = expression();
      chain.push_back(Formula::compare(left, *next, right));
      left = std::move(right);
    }
    if (chain.empty())
      fail();
    return Formula::all(std::move(chain));
  }

  Expr product() {
    Expr result = power();
    while (peek() == '*' || peek() == '/')
      result = text_[at_++] == '*' ? result * power() : result / power();
    return result;
  }

  Expr power() {
    if (++nesting_ > budgets::maxTextNesting)
      fail();
    const bool negative = take("-");
    Expr result = negative ? -power() : leaf();
    if (!negative && take("^"))
      result = pow(result, power());
    --nesting_;
    return result;
  }

  Expr leaf() {
    if (take("(")) {
      Expr inner = expression();
      expect(")");
      return inner;
    }
    const std::string_view name = word();
    if (const std::optional<Rational> number = Rational::parse(name))
      return *number;
    if (peek() == '(' || peek() == '[') {
      const std::string_view closing = text_[at_++] == '(' ? ")" : "]";
      Expr result = call(name);
      expect(closing);
      return result;
    }
    if (name == "Pi" || name == "E")
      return name == "Pi" ? pi() : exp(Expr(1));
    if (name == "t")
      return Symbol::time();
    return name[0] == '$' || name == "#" ? Symbol::auxiliary(name) : variable(name);
  }

  Symbol variable(std::string_view name) {
    unsigned order = 0;
    while (take("'"))
      ++order;
    const Symbol symbol = Symbol::variable(name, order);
    // A minus sign that no factor follows marks a left limit.
    const size_t before = at_;
    if (take("-") && !isWordLetter(peek()) && peek() != '(')
      return symbol.leftLimit();
    at_ = before;
    return symbol;
  }

  Expr call(std::string_view name) {
    if (name == "p") {
      const std::string_view variableName = word();
      expect(",");
      const unsigned order = smallNumber();
      expect(",");
      return Symbol::parameter(variableName, order, smallNumber());
    }
    const Expr argument = expression();
    if (name == "Root") {
      expect("&");
      expect(",");
      const auto coefficients = argument.coefficientsIn(Symbol::auxiliary("#"));
      if (!coefficients || coefficients->size() < 2)
        fail();
      return root(*coefficients, smallNumber());
    }
    const struct {
      std::string_view plain;
      std::string_view capital;
      Expr (*apply)(const Expr &);
    } functions[] = {{"sin", "Sin", sin},       {"cos", "Cos", cos},      {"tan", "Tan", tan},
                     {"asin", "ArcSin", asin},  {"acos", "ArcCos", acos}, {"atan", "ArcTan", atan},
                     {"exp", "Exp", exp},       {"log", "Log", log},      {"sqrt", "Sqrt", sqrt},
                     {"floor", "Floor", floor}, {"abs", "Abs", abs},      {"sign", "Sign", signum}};
    for (const auto &function : functions)
      if (name == function.plain || name == function.capital)
        return function.apply(argument);
    fail();
  }

  std::string_view text_;
  size_t at_ = 0;
  size_t nesting_ = 0;
};

} // namespace

Expr parseExpr(std::string_view text) {
  Reader reader(text);
  Expr result = reader.expression();
  reader.finish();
  return result;
}

Formula parseFormula(std::string_view text) {
  Reader reader(text);
  Formula result = reader.disjunction();
  reader.finish();
  return result;
}

} // namespace hydlac::algebra
