#include "verify/query/findings.h"
#include "verify/query/jump_log.h"
#include "verify/query/meeting.h"
#include "verify/query/reading.h"

#include <fmt/core.h>

namespace hydlac::verify {
namespace {

using algebra::Region;
using algebra::Undecided;

/// All that comes before `phase`.
ir::RunBound boundBefore(const PhaseView &phase) {
  ir::RunBound bound{phase.number - 1, std::nullopt};
  if (phase.start.isConstant()) {
    bound.time = phase.start;
    return bound;
  }
  const auto boxOf = [&](ir::Symbol parameter) { return phase.region.boundsOf(parameter); };
  const std::vector<ir::Symbol> symbols = phase.start.symbols();
  if (std::all_of(symbols.begin(), symbols.end(), boxOf))
    if (const auto times = algebra::encloseOver(
            phase.start, [&](ir::Symbol parameter) { return boxOf(parameter).value(); }, 64))
      bound.time = std::max(algebra::Rational(), (times->lower * 1000).floor() / 1000);
  return bound;
}

/// Tests the query's target in each phase, and lets a path go on only where it has not been met.
class Surveyor {
public:
  Surveyor(ir::System &system, const Query &query)
      : system_(system), query_(query), target_(query.target()),
        verdict_(blankVerdict(*system.program, query)) {}

  Continuation observe(const PhaseView &phase) {
    if (phase.number == 1) {
      verdict_.domain = verdict_.domain.unitedWith(phase.region);
      addParameters(verdict_, phase.parameters);
    }
    if (!hasValues(phase))
      return failAt(phase, reasonOfEnding(*system_.program, phase), phase.cause);
    if (const auto from = handoverAt(phase, query_, std::nullopt))
      return enclose(*from, "enclosures were asked for");
    try {
      return test(phase);
    } catch (const Undecided &failure) {
      return failAt(phase, fmt::format("{} ({})", failure.what(), placeOf(phase)), failure.cause());
    }
  }

  ir::Verdict finish() {
    for (auto &[jumps, region] : behaviours_)
      verdict_.behaviours.push_back({jumps, std::move(region)});
    return std::move(verdict_);
  }

private:
  Continuation test(const PhaseView &phase) {
    const Reading reading(target_, phase);
    const TimeSpan span = TimeSpan::of(phase);
    const auto meetings =
        firstMeetings(reading.sure, span, phase.region, phase.parameters, query_.arithmetic);
    Continuation next{phase.parent};
    if (!meetings.empty()) {
      const Region met = unionOf(meetings);
      record(phase, met);
      next.region = phase.region.without(met);
      // With no parameters there is nothing more to learn.
      next.stopsRun = verdict_.parameters.empty();
      if (next.region->isEmpty())
        return {0, true, next.stopsRun};
    }
    const Region &rest = next.region ? *next.region : phase.region;
    if (reading.undetermined)
      noteUndetermined(phase, reading, rest);
    if (phase.ending == ir::Ending::Zeno)
      giveUp(phase, rest, reasonOfEnding(*system_.program, phase));
    if (phase.ending == ir::Ending::StepLimit)
      verdict_.reachesPhaseBound = true;
    if (phase.isInstant && phase.number > 1)
      next.token = log_.extended(phase.parent, phase.fired());
    return next;
  }

  void record(const PhaseView &phase, const Region &met) {
    addParameters(verdict_, phase.parameters);
    const auto [place, isNew] = behaviours_.try_emplace(log_.jumps(phase.parent), met);
    if (!isNew)
      place->second = place->second.unitedWith(met);
    verdict_.region = verdict_.region.unitedWith(met);
  }

  void noteUndetermined(const PhaseView &phase, const Reading &reading, const Region &rest) {
    const TimeSpan span = TimeSpan::of(phase);
    if (satisfiable(rest.formula() && span.formula() && reading.bounded) ==
        algebra::Satisfiable::No)
      return;
    const auto meetings =
        firstMeetings(reading.possible, span, rest, phase.parameters, query_.arithmetic);
    if (!meetings.empty())
      giveUp(phase, unionOf(meetings),
             fmt::format("the program does not determine {} {}", reading.undetermined.toString(),
                         placeOf(phase)));
  }

  void giveUp(const PhaseView &phase, const Region &region, const std::string &reason) {
    addParameters(verdict_, phase.parameters);
    leaveUndecided(verdict_, region, reason, boundBefore(phase));
  }

  Continuation failAt(const PhaseView &phase, const std::string &reason,
                      std::optional<Undecided::Cause> cause) {
    if (const auto from = cause ? handoverAt(phase, query_, cause) : std::nullopt)
      return enclose(*from, reason);
    giveUp(phase, phase.region, reason);
    return {0, true};
  }

  Continuation enclose(const Checkpoint &from, const std::string &reason) {
    const EnclosedGoal found =
        encloseGoal(system_, from, target_, runOptionsOf(query_), query_.enclosure);
    addParameters(verdict_, from.parameters);
    verdict_.usesEnclosures = true;
    verdict_.reachesPhaseBound = verdict_.reachesPhaseBound || found.reachesPhaseBound;
    if (verdict_.warnings.empty())
      addWarning(verdict_, handoverWarning(from, reason));
    verdict_.region = verdict_.region.unitedWith(found.met);
    if (!found.reason.empty())
      leaveUndecided(verdict_, found.undecided, found.reason, found.checked);
    return {0, true, found.witness && verdict_.parameters.empty()};
  }

  ir::System &system_;
  const Query &query_;
  ir::Formula target_;
  ir::Verdict verdict_;
  JumpLog log_;
  std::map<std::vector<ir::ModuleSet>, Region> behaviours_;
};

} // namespace

ir::Verdict survey(ir::System &system, const Query &query) {
  Surveyor surveyor(system, query);
  RunOptions options = runOptionsOf(query);
  options.arithmetic = query.arithmetic;
  query.explore(system, options, [&](const PhaseView &phase) { return surveyor.observe(phase); });
  return surveyor.finish();
}

} // namespace hydlac::verify
