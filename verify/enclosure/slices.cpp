#include "verify/enclosure/slices.h"

#include "ir/results/bindings.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

/// Beyond this many in one interval, neighbours are merged.
constexpr size_t mostSlices = 2048;

/// A few digits are enough for a slice, and keep it small.
algebra::Bounds roughBounds(const Ball &range) {
  const algebra::WorkingPrecision precision(56);
  return range.bounds();
}

void mergePairs(std::vector<ir::Slice> &slices) {
  for (size_t k = 0; k < slices.size(); k += 2) {
    ir::Slice slice = slices[k];
    const ir::Slice &next = slices[std::min(k + 1, slices.size() - 1)];
    ir::widen(slice.time, next.time);
    for (size_t value = 0; value < slice.values.size(); ++value)
      ir::widen(slice.values[value], next.values[value]);
    slices[k / 2] = std::move(slice);
  }
  slices.resize((slices.size() + 1) / 2);
}

} // namespace

Slicer::Slicer(const FlowPlan &plan) {
  for (size_t k = 0; k < plan.values().size(); ++k) {
    const Expr &value = plan.values()[k];
    if (llvm::any_of(plan.motion().inputs(), [&](const auto &input) {
          return !input.second.isFinite() && value.dependsOn(input.first);
        }))
      continue;
    indices_.push_back(k);
    ir::Quantity &quantity = values.emplace_back(ir::Binding{plan.variables()[k]}).value;
    if (llvm::all_of(value.symbols(),
                     [](Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; }))
      quantity.exact = value;
  }
}

void Slicer::goOnWith(const FlowPlan &plan) {
  for (size_t k = 0; k < values.size(); ++k)
    if (values[k].value.exact != plan.values()[indices_[k]])
      values[k].value.exact.reset();
}

void Slicer::add(const FlowpipeSegment &segment) {
  // Polynomial flows take few and long steps, which need more slices to draw.
  const int count = segment.step().holdsForEver || ++segments_ <= 4 ? 8 : segments_ <= 32 ? 2 : 1;
  for (int k = 0; k < count; ++k) {
    const double low = segment.from + (segment.to - segment.from) * k / count;
    const double high =
        k + 1 == count ? segment.to : segment.from + (segment.to - segment.from) * (k + 1) / count;
    const std::vector<Ball> ranges = segment.valuesOver(low, high);
    ir::Slice slice{roughBounds(segment.time().rangeOver(low, high))};
    for (const size_t index : indices_) {
      if (!ranges[index].isFinite())
        throw NeedsRefinement(segment.plan().variables()[index].toString() +
                              " may be undefined at " + describeTime(Ball(slice.time)));
      slice.values.push_back(roughBounds(ranges[index]));
    }
    slices.push_back(std::move(slice));
  }
  if (slices.size() > mostSlices)
    mergePairs(slices);
}

void Slicer::encloseValues() {
  for (size_t k = 0; k < values.size() && !slices.empty(); ++k) {
    ir::Quantity &quantity = values[k].value;
    if (quantity.exact)
      continue;
    quantity.enclosure = slices[0].values[k];
    for (const ir::Slice &slice : slices)
      ir::widen(*quantity.enclosure, slice.values[k]);
  }
}

} // namespace hydlac::verify::enclosure
