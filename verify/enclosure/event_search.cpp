#include "verify/enclosure/event_search.h"

#include "algebra/stop.h"
#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

#include <cmath>

namespace hydlac::verify::enclosure {
namespace {

/// Brackets stop short of the end of a segment, past which its remainder is not valid.
constexpr double lastBracketEnd = 1 - 0x1p-16;

/// The surfaces without a known sign in those of the first `count` watches that may change on a
/// stretch; nothing if none may.
std::optional<std::vector<FlowSurfaceId>> suspectsOver(const FlowpipeSegment &segment, size_t count,
                                                       double low, double high) {
  Stretch signs(segment, low, high);
  std::optional<std::vector<FlowSurfaceId>> suspects;
  for (size_t k = 0; k < count; ++k) {
    const FlowPlan::CompiledWatch &watch = segment.plan().watches()[k];
    if (watch.condition.truth(signs) == (watch.holds ? Truth::True : Truth::False))
      continue;
    if (!suspects)
      suspects.emplace();
    watch.condition.forEachSurface([&](FlowSurfaceId surface) {
      if (!segment.plan().surfaces()[surface].keepsSign && !isStrict(signs(surface)) &&
          !llvm::is_contained(*suspects, surface))
        suspects->push_back(surface);
    });
  }
  return suspects;
}

/// Walks along a segment for as long as the watches are proved to keep their truth.
class SearchFront {
public:
  SearchFront(const FlowpipeSegment &segment, size_t watches, long bits)
      : segment_(segment), watches_(watches),
        narrowest_(std::exp2(-std::min<double>(900, 2.0 * static_cast<double>(bits)))) {}

  /// False if it stops before a stretch that is unsettled, though narrower than `resolution` times
  /// the way so far.
  bool advance(double resolution) {
    for (; position < 1; ++stretches_) {
      end = std::min(1.0, position + width_);
      auto open = suspectsOver(segment_, watches_, position, end);
      if (!open) {
        position = end;
        width_ *= 2;
        continue;
      }
      suspects = std::move(*open);
      if (width_ <= position * resolution || isExhausted())
        return false;
      width_ /= position == 0 && width_ < 0x1p-8 ? 16 : 2;
    }
    return true;
  }
  [[nodiscard]] bool isExhausted() const {
    return width_ < narrowest_ || stretches_ > budgets::eventStretches;
  }

  double position = 0;
  double end = 0;
  std::vector<FlowSurfaceId> suspects;

private:
  const FlowpipeSegment &segment_;
  size_t watches_;
  double narrowest_;
  double width_ = 1;
  int stretches_ = 0;
};

class EventSearch {
public:
  EventSearch(const FlowpipeSegment &segment, const Ball &elapsed, size_t freshNoise, long bits,
              bool ignoresTimeLimit)
      : segment_(segment), plan_(segment.plan()), elapsed_(elapsed), freshNoise_(freshNoise),
        bits_(bits), watches_(plan_.watches().size() - (ignoresTimeLimit ? 1 : 0)),
        finest_(std::exp2(-std::clamp(static_cast<double>(bits) / 2, 12.0, 44.0))) {}

  std::variant<Clear, EventHit, Stall> run() {
    SearchFront frontier(segment_, watches_, bits_);
    for (double resolution = 0x1p-4; !frontier.advance(resolution);) {
      algebra::checkInterrupt();
      if (std::optional<EventHit> hit = isolate(frontier))
        return std::move(*hit);
      if (resolution <= finest_ || frontier.isExhausted())
        return stallAt(frontier);
      resolution = std::max(finest_, resolution * resolution / 4);
    }
    return Clear{};
  }

private:
  [[nodiscard]] std::optional<EventHit> isolate(const SearchFront &frontier) const {
    std::vector<EventHit> candidates;
    for (const FlowSurfaceId surface : frontier.suspects) {
      std::optional<EventHit> hit = exactZero(surface);
      if (!hit)
        hit = enclosedZero(surface, frontier.position, frontier.end);
      if (hit && isFirst(*hit, watches_))
        return hit;
      if (hit)
        candidates.push_back(std::move(*hit));
    }
    // An event that cannot be told from the time limit is followed, since it may come first.
    if (plan_.hasTimeLimit())
      for (EventHit &hit : candidates)
        if (!plan_.isTimeLimitAmong(hit.surfaces) && isFirst(hit, plan_.watches().size() - 1))
          return std::move(hit);
    return std::nullopt;
  }

  [[nodiscard]] bool isFirst(const EventHit &hit, size_t watches) const {
    return SearchFront(hit.segment, watches, bits_).advance(finest_);
  }

  [[nodiscard]] EventHit hitAt(TaylorModel fraction, std::vector<FlowSurfaceId> surfaces) const {
    fraction.nameRemainder(freshNoise_);
    FlowpipeSegment segment = segment_.upTo(fraction);
    for (const FlowSurfaceId surface : surfaces)
      segment.tracks[surface].endsAtZero = true;
    return {std::move(segment), std::move(fraction), std::move(surfaces)};
  }

  [[nodiscard]] std::optional<EventHit> exactZero(FlowSurfaceId surface) const {
    const auto &all = plan_.surfaces();
    if (!all[surface].root)
      return std::nullopt;
    const Expr &root = *all[surface].root;
    TaylorModel fraction = plan_.known.enclose(root) - elapsed_;
    fraction *= Ball(1) / segment_.step().length;
    const bool isAhead = elapsed_.isZero() || fraction.range().signs() == SignSet::Positive;
    if (!isAhead || !isWithin((fraction.range() - 1).signs(), SignSet::Negative | SignSet::Zero))
      return std::nullopt;
    std::vector<FlowSurfaceId> tied;
    for (const FlowSurfaceId other : all.ids())
      if (all[other].root && plan_.known.signsOf(*all[other].root - root) == SignSet::Zero)
        tied.push_back(other);
    EventHit hit = hitAt(std::move(fraction), std::move(tied));
    for (const FlowSurfaceId other : all.ids())
      if (all[other].root &&
          isWithin(plan_.known.signsOf(*all[other].root - root), SignSet::Zero | SignSet::Positive))
        hit.segment.tracks[other].throughout = all[other].initial;
    hit.root = root;
    return hit;
  }

  [[nodiscard]] std::optional<EventHit> enclosedZero(FlowSurfaceId surface, double low,
                                                     double high) const {
    const std::optional<size_t> output = segment_.tracks[surface].output;
    if (!output || low == 0)
      return std::nullopt;
    const SignSet before = segment_.signsOver(surface, low, low);
    if (!isStrict(before))
      return std::nullopt;
    high = std::min(high, lastBracketEnd);
    while (high > low && segment_.signsOver(surface, high, high) != -before) {
      if (high == lastBracketEnd)
        return std::nullopt;
      high = std::min(lastBracketEnd, low + 1.5 * (high - low) + low * 0x1p-50);
    }
    const Ball bracket = algebra::hull(low, high);
    if (high <= low || bracket.signs() != SignSet::Positive)
      return std::nullopt;
    std::optional<TaylorModel> zero = segment_.step().outputs[*output].zeroIn(bracket);
    if (!zero)
      return std::nullopt;
    EventHit hit = hitAt(std::move(*zero), {surface});
    if (keepsSign(surface, before, 0, low, 4))
      hit.segment.tracks[surface].throughout = before;
    return hit;
  }

  [[nodiscard]] bool keepsSign(FlowSurfaceId surface, SignSet sign, double low, double high,
                               int depth) const {
    const double middle = (low + high) / 2;
    return segment_.signsOver(surface, low, high) == sign ||
           (depth > 0 && keepsSign(surface, sign, middle, high, depth - 1) &&
            keepsSign(surface, sign, low, middle, depth - 1));
  }

  /// Extends the unsettled stretch until each suspect has a sign again, or one has changed it.
  [[nodiscard]] Stall stallAt(const SearchFront &frontier) const {
    Stall stall{frontier.position, frontier.end};
    for (;; stall.to = std::min(1.0, stall.from + 2 * (stall.to - stall.from))) {
      stall.suspects =
          suspectsOver(segment_, watches_, stall.from, stall.to).value_or(frontier.suspects);
      Stretch after(segment_, stall.to, stall.to);
      stall.isCrossed = llvm::any_of(stall.suspects, [&](FlowSurfaceId surface) {
        return segment_.tracks[surface].output && isStrict(after(surface)) &&
               signBefore(segment_, surface, stall.from) == -after(surface);
      });
      const auto hasSign = [&](FlowSurfaceId surface) { return isStrict(after(surface)); };
      if (stall.isCrossed || stall.to == 1 || llvm::all_of(stall.suspects, hasSign))
        return stall;
    }
  }

  const FlowpipeSegment &segment_;
  const FlowPlan &plan_;
  const Ball &elapsed_;
  size_t freshNoise_;
  long bits_;
  size_t watches_;
  double finest_;
};

} // namespace

SignSet signBefore(const FlowpipeSegment &segment, FlowSurfaceId surface, double position) {
  const SignSet signs = position == 0 ? segment.tracks[surface].entering
                                      : segment.signsOver(surface, position, position);
  return isStrict(signs) ? signs : SignSet::Any;
}

std::variant<Clear, EventHit, Stall> findFirstEvent(const FlowpipeSegment &segment,
                                                    const Ball &elapsed, size_t freshNoise,
                                                    long bits, bool ignoresTimeLimit) {
  return EventSearch(segment, elapsed, freshNoise, bits, ignoresTimeLimit).run();
}

} // namespace hydlac::verify::enclosure
