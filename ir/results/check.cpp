#include "ir/results/check.h"

#include <algorithm>

namespace hydlac::ir {
namespace {

using algebra::Region;

bool isWithin(const Region &part, const Region &whole) {
  return part.formula() == whole.formula() || part.without(whole).isEmpty();
}

/// False only if both are exact and differ somewhere in `region`.
bool maybeSame(const Quantity &a, const Quantity &b, const Region &region) {
  if (!a.exact || !b.exact || *a.exact == *b.exact)
    return true;
  return region.restrictedTo(Formula::compare(*a.exact, algebra::Relation::NotEqual, *b.exact))
      .isEmpty();
}

class TraceChecker {
public:
  explicit TraceChecker(const Trace &trace) : trace_(trace), depths_(trace.phases.size(), 0) {}

  std::vector<std::string> check() {
    for (const uint32_t root : trace_.roots)
      if (adopt(root, 1))
        require(trace_.phases[root].isInstant, root, "starts a run but is no instant");
    for (uint32_t index = 0; index < trace_.phases.size(); ++index) {
      checkPhase(index);
      for (const uint32_t child : trace_.phases[index].children)
        if (require(child > index, child, "comes before its parent") &&
            adopt(child, depths_[index] + (continues(index, child) ? 0 : 1)))
          checkStep(trace_.phases[index], child);
    }
    return std::move(faults_);
  }

private:
  bool require(bool isFine, uint32_t index, const char *fault) {
    if (!isFine)
      faults_.push_back("phase " + std::to_string(index + 1) + " " + fault);
    return isFine;
  }

  [[nodiscard]] bool continues(uint32_t parent, uint32_t child) const {
    return child < trace_.phases.size() &&
           continuesInterval(trace_.phases[parent], trace_.phases[child]);
  }

  bool adopt(uint32_t index, size_t depth) {
    return require(index < depths_.size(), index, "does not exist") &&
           require(std::exchange(depths_[index], depth) == 0, index, "has two parents");
  }

  void checkPhase(uint32_t index) {
    const Phase &phase = trace_.phases[index];
    require(depths_[index] != 0, index, "has no parent");
    require(depths_[index] <= trace_.bound.phases.value_or(depths_[index]), index,
            "is past the bound");
    require(phase.ending == Ending::None || phase.children.empty(), index,
            "ends its path but has children");
    require(phase.ending != Ending::None || !phase.children.empty(), index,
            "has neither children nor an ending");
    require(!phase.isEndless || !phase.end, index, "is endless but has an end");
    require(std::is_sorted(phase.parameters.begin(), phase.parameters.end()), index,
            "has unsorted parameters");
    for (const Binding &binding : phase.values)
      require(!binding.value.enclosure ||
                  binding.value.enclosure->lower <= binding.value.enclosure->upper,
              index, "has an empty enclosure");
    for (const Slice &slice : phase.slices)
      require(slice.values.size() == phase.values.size(), index, "has a slice of the wrong size");
  }

  void checkStep(const Phase &parent, uint32_t index) {
    const Phase &phase = trace_.phases[index];
    require(!phase.isInstant || !parent.isInstant, index, "is an instant, and so is its parent");
    require(isWithin(phase.region, parent.region), index, "is valid outside its parent's region");
    const std::optional<Quantity> before = parent.isInstant ? parent.start : parent.end;
    require(before && maybeSame(*before, phase.start, phase.region), index,
            "does not start where its parent ends");
  }

  const Trace &trace_;
  /// From 1; 0 until a parent is met.
  std::vector<size_t> depths_;
  std::vector<std::string> faults_;
};

Region pointRegion(const algebra::Point &point) {
  Region region;
  for (const auto &[parameter, value] : point)
    region = region.restrictedTo(Formula::compare(parameter, algebra::Relation::Equal, value));
  return region;
}

} // namespace

std::vector<std::string> checkTrace(const Trace &trace) { return TraceChecker(trace).check(); }

std::vector<std::string> checkVerdict(const Verdict &verdict) {
  std::vector<std::string> faults;
  const auto require = [&](bool isFine, const char *fault) {
    if (!isFine)
      faults.emplace_back(fault);
  };
  const Findings &found = verdict.findings();
  if (const Witness *witness = verdict.witness())
    require(isWithin(pointRegion(witness->parameters), found.region),
            "the witness is not in the region");
  require(isWithin(found.region, found.domain), "the region is not within the domain");
  require(found.region.restrictedTo(found.undecided.formula()).isEmpty(),
          "some values are both decided and undecided");
  for (const Behaviour &behaviour : found.behaviours)
    require(isWithin(behaviour.region, found.region), "a behaviour is not within the region");
  return faults;
}

} // namespace hydlac::ir
