#include "verify/enclosure/parameter_cell.h"

#include <llvm/ADT/STLExtras.h>

#include <climits>
#include <cmath>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Bounds;
using algebra::Rational;
using algebra::Relation;
using algebra::Undecided;
using CellBounds = std::vector<std::pair<Symbol, Bounds>>;

constexpr long boundBits = 128;
/// Otherwise events that pile up on the time limit itself would be run at every precision in turn.
constexpr double zenoResolution = 0x1p-40;
constexpr size_t mostCornerDimensions = 3;

std::vector<Symbol> parametersThatMatter(const Checkpoint &from) {
  std::vector<Symbol> used = from.parameters;
  llvm::erase_if(used, [&](Symbol parameter) {
    const auto hasIt = [&](const std::optional<Expr> &value) {
      return value && value->dependsOn(parameter);
    };
    return !hasIt(from.time) && llvm::none_of(from.parts, [&](const Checkpoint::Component &part) {
      return llvm::any_of(part.values, hasIt);
    });
  });
  return used;
}

Bounds *sideOf(CellBounds &box, Symbol parameter) {
  const auto side = llvm::find_if(box, [&](const auto &entry) { return entry.first == parameter; });
  return side == box.end() ? nullptr : &side->second;
}

CellBounds boxOf(const algebra::Cell &cell) {
  CellBounds box;
  const auto boundsOf = [&](const std::optional<algebra::Bound> &bound, Symbol parameter) {
    std::optional<Bounds> bounds;
    if (bound && bound->value.isConstant())
      bounds = algebra::enclose(bound->value, boundBits);
    else if (bound)
      bounds = algebra::encloseOver(
          bound->value, [&](Symbol other) { return *sideOf(box, other); }, boundBits);
    if (!bounds)
      throw Undecided(Undecided::Cause::Unsupported,
                      "enclosures need bounds on both sides of " + parameter.toString());
    return *bounds;
  };
  for (const algebra::Range &range : cell)
    box.emplace_back(range.parameter, Bounds{boundsOf(range.lower, range.parameter).lower,
                                             boundsOf(range.upper, range.parameter).upper});
  return box;
}

/// Higher degrees follow a wider box, but their terms multiply with the parameters.
unsigned degreeFor(size_t parameters) {
  return parameters == 1 ? 4 : parameters == 2 ? 3 : parameters <= 5 ? 2 : 1;
}

} // namespace

ParameterCell ParameterCell::of(const Checkpoint &from, const algebra::Region &region) {
  ParameterCell cell{region};
  const std::vector<Symbol> used = parametersThatMatter(from);
  if (used.empty())
    return cell;
  const std::vector<algebra::Cell> cells = region.cells(used);
  for (const algebra::Cell &ranges : cells) {
    for (const auto &side : boxOf(ranges)) {
      if (Bounds *known = sideOf(cell.box, side.first))
        ir::widen(*known, side.second);
      else
        cell.box.push_back(side);
    }
  }
  for (size_t k = used.size(); cells.size() == 1 && k-- > 0;) {
    if (cells[0][k].isPoint()) {
      cell.fixed.emplace_back(cells[0][k].parameter, cells[0][k].lower->value);
      cell.box.erase(cell.box.begin() + static_cast<long>(k));
    }
  }
  return cell;
}

std::vector<ParameterCell> ParameterCell::halves() const {
  const size_t side = depth % box.size();
  const auto &[lower, upper] = box[side].second;
  const Rational middle =
      shortDecimalBetween((lower * 5 + upper * 3) / 8, (lower * 3 + upper * 5) / 8);
  std::vector<ParameterCell> halves;
  for (const Relation relation : {Relation::LessEqual, Relation::Greater}) {
    ParameterCell half = *this;
    half.region = region.restrictedTo(Formula::compare(box[side].first, relation, middle));
    (relation == Relation::Greater ? half.box[side].second.lower : half.box[side].second.upper) =
        middle;
    ++half.depth;
    if (!half.region.isEmpty())
      halves.push_back(std::move(half));
  }
  return halves;
}

std::vector<ParameterCell> ParameterCell::cutBy(const Checkpoint &from, const Expr &value) const {
  std::vector<ParameterCell> parts;
  for (const Relation relation : {Relation::Less, Relation::Equal, Relation::Greater}) {
    const algebra::Region part = region.restrictedTo(Formula::compare(value, relation));
    if (!part.isEmpty())
      parts.emplace_back(of(from, part)).depth = depth + 1;
  }
  return parts;
}

std::vector<ParameterCell> ParameterCell::corners() const {
  std::vector<ParameterCell> corners;
  if (box.empty() || box.size() > mostCornerDimensions)
    return corners;
  for (unsigned choice = 0; choice < 1U << box.size(); ++choice) {
    ParameterCell corner{region, fixed};
    for (size_t k = 0; k < box.size(); ++k) {
      const Expr value = (choice >> k & 1U) != 0 ? box[k].second.upper : box[k].second.lower;
      corner.fixed.emplace_back(box[k].first, value);
      corner.region =
          corner.region.restrictedTo(Formula::compare(box[k].first, Relation::Equal, value));
    }
    if (!corner.region.isEmpty())
      corners.push_back(std::move(corner));
  }
  return corners;
}

std::optional<ParameterCell> ParameterCell::sample(const Checkpoint &from,
                                                   algebra::Point &point) const {
  const std::optional<algebra::Point> found = region.sample(from.parameters);
  if (!found)
    return std::nullopt;
  point = *found;
  ParameterCell cell{region};
  const std::vector<Symbol> used = parametersThatMatter(from);
  for (const auto &[parameter, value] : point) {
    if (llvm::is_contained(used, parameter)) {
      cell.fixed.emplace_back(parameter, value);
      cell.region = cell.region.restrictedTo(Formula::compare(parameter, Relation::Equal, value));
    }
  }
  return cell;
}

long ParameterCell::usefulBits() const {
  if (box.empty())
    return LONG_MAX;
  double widest = -HUGE_VAL;
  for (const auto &side : box) {
    const Ball range(side.second);
    widest =
        std::max(widest, range.radius().log2Magnitude() - std::max(0.0, range.log2Magnitude()));
  }
  return static_cast<long>(std::clamp(14 - 3 * widest, 28.0, 1e6));
}

Path ParameterCell::start(const semantics::System &system, const Checkpoint &from) const {
  // Each fixed value may use the parameters that are fixed after it.
  const auto atFixed = [&](Expr value) {
    for (const auto &[parameter, replacement] : fixed)
      value = value.substitute(parameter, replacement);
    return value;
  };
  Path path{&system, EnclosureEnvironment(region), atFixed(from.time)};
  for (size_t k = 0; k < box.size(); ++k)
    path.known.bind(box[k].first, TaylorModel::parameter(Ball(box[k].second), k, box.size(),
                                                         degreeFor(box.size())));
  for (const Checkpoint::Component &part : from.parts)
    for (std::optional<Expr> &value : path.parts.emplace_back(Path::Component{part}).values)
      if (value)
        value = atFixed(*value);
  path.stage = from.isInstant ? Path::Stage::Arrive : Path::Stage::ResolveIntervals;
  path.number = from.isInstant ? from.number - 1 : from.number;
  if (from.number == 1) {
    path.stage = Path::Stage::ResolveInstants;
    path.number = 1;
    for (Path::Component &part : path.parts)
      part.hasEvent = true;
  }
  path.reached = path.known.enclose(path.time).range();
  path.earliest = isBelow(0, path.reached) ? path.reached.lower() : Ball();
  path.zeno = semantics::ZenoDetector<Ball>(path.centralTime(), zenoResolution);
  return path;
}

} // namespace hydlac::verify::enclosure
