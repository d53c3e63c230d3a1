#include "verify/engine.h"

namespace hydlac::verify {
namespace {

class SingleStep : public Engine {
public:
  explicit SingleStep(std::function<StepResult()> attempt) : attempt_(std::move(attempt)) {}

  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings & /*known*/) const override {
    return attempt_ ? std::optional<Work>(0) : std::nullopt;
  }
  StepResult step(const ir::Findings & /*known*/) override {
    return std::exchange(attempt_, nullptr)();
  }

private:
  std::function<StepResult()> attempt_;
};

} // namespace

Work workDone(const Task &task) {
  size_t phases = 0;
  for (const auto &component : task.subject->system().components)
    phases += component->statistics().phases;
  return static_cast<Work>(phases);
}

std::unique_ptr<Engine> singleStep(std::function<StepResult()> attempt) {
  return std::make_unique<SingleStep>(std::move(attempt));
}

ir::Findings nothingDecided(const Task &task, std::string reason, ir::RunBound checked) {
  return {.program = task.subject->system().program,
          .question = task.query.text,
          .bound = task.query.bound,
          .undecided = algebra::Region(),
          .reason = std::move(reason),
          .checked = std::move(checked)};
}

ir::Verdict provedForAllTime(const Task &task, ir::Proof proof, std::vector<std::string> warnings) {
  return ir::Verdict::proved(task.query.kind,
                             {.program = task.subject->system().program,
                              .question = task.query.text,
                              .warnings = std::move(warnings)},
                             std::move(proof));
}

} // namespace hydlac::verify
