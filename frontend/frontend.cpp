#include "frontend/frontend.h"

#include "frontend/expand/lower.h"
#include "frontend/syntax/parser.h"
#include "frontend/syntax/print.h"
#include "frontend/text/preprocessor.h"

#include <llvm/Support/Path.h>

namespace hydlac::frontend {

namespace {

class ParsedUnit : public Unit {
public:
  ParsedUnit(const std::string &path, ir::Diagnostics &diagnostics)
      : name_(llvm::sys::path::stem(path).str()), diagnostics_(diagnostics),
        preprocessor_(diagnostics, tree_->words, reporter_) {}

  bool read(const std::string &path, std::string_view bytes, const std::vector<Macro> &macros) {
    const auto parse = [&] {
      const std::vector<Token> tokens = preprocessor_.readProgram(path, bytes, macros);
      tree_->file = preprocessor_.mainFile();
      if (reporter_.errorCount() == 0)
        Parser(tokens, *tree_, reporter_).parseFile();
      return std::make_shared<Evaluator>(tree_, reporter_);
    };
    evaluator_ = reporting(parse).value_or(nullptr);
    return evaluator_ != nullptr;
  }

  [[nodiscard]] const Directives &directives() const override { return preprocessor_.directives(); }

  [[nodiscard]] std::string printSyntaxTree() const override { return printTree(*tree_); }

  std::optional<ir::Program> lower(StaleAssertions stale) override {
    return reporting([&] {
      evaluator_->resetBudget();
      ir::Program program = lowerProgram(*evaluator_, reporter_, stale);
      program.name = name_;
      return program;
    });
  }

  std::optional<ir::Formula> lowerGuard(const std::string &origin, std::string_view text,
                                        const ir::Program &program) override {
    return reporting(
        [&] { return lowerCondition(fragment(origin, text), program, *evaluator_, reporter_); });
  }

  std::optional<ir::Expr> lowerConstant(const std::string &origin, std::string_view text) override {
    return reporting([&] {
      const Node node = fragment(origin, text);
      const Operand term = evaluator_->term(node, nullptr);
      if (!term.value.isConstant() || term.infinity != 0)
        throw Failure("not-a-constant", "expected a finite constant, such as `10` or `2*Pi`",
                      node.range);
      return term.value;
    });
  }

private:
  Node fragment(const std::string &origin, std::string_view text) {
    evaluator_->resetBudget();
    return Parser(preprocessor_.readFragment(origin, text), *tree_, reporter_).parseFragment();
  }

  /// The result of `stage`, or nothing if it met an error. What it reported is passed on.
  template <typename Stage> auto reporting(const Stage &stage) -> std::optional<decltype(stage())> {
    std::optional<decltype(stage())> result;
    std::optional<ir::Diagnostic> last;
    try {
      result = located({}, stage);
    } catch (const Failure &failure) {
      last = failure.diagnostic();
    } catch (const FatalFailure &failure) {
      last = failure.diagnostic;
    }
    if (reporter_.errorCount() > 0)
      result.reset();
    for (ir::Diagnostic &diagnostic : reporter_.take())
      diagnostics_.report(std::move(diagnostic));
    if (last)
      diagnostics_.report(std::move(*last));
    return result;
  }

  std::string name_;
  ir::Diagnostics &diagnostics_;
  Reporter reporter_;
  std::shared_ptr<SyntaxTree> tree_ = std::make_shared<SyntaxTree>();
  Preprocessor preprocessor_;
  std::shared_ptr<Evaluator> evaluator_;
};

} // namespace

std::unique_ptr<Unit> Unit::parse(const std::string &path, std::string_view bytes,
                                  const std::vector<Macro> &macros, ir::Diagnostics &diagnostics) {
  auto unit = std::make_unique<ParsedUnit>(path, diagnostics);
  return unit->read(path, bytes, macros) ? std::move(unit) : nullptr;
}

} // namespace hydlac::frontend
