#include "algebra/validated/taylor_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hydlac::algebra {
namespace {

using Vector = std::vector<double>;

double dot(const Vector &a, const Vector &b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A direction, and how far each column goes along it.
struct Direction {
  Vector unit;
  Vector shares;
};

/// Gram-Schmidt, the longest column first. Floating point only proposes the directions: whatever
/// they miss is added to the remainders.
std::vector<Direction> orthogonalise(std::vector<Vector> columns, size_t dimension) {
  std::vector<Direction> directions;
  while (directions.size() < dimension) {
    Vector unit = *std::max_element(columns.begin(), columns.end(),
                                    [](auto &a, auto &b) { return dot(a, a) < dot(b, b); });
    const double length = std::sqrt(dot(unit, unit));
    if (length < 0x1p-400)
      break;
    for (double &entry : unit)
      entry /= length;
    Vector shares;
    for (Vector &column : columns) {
      shares.push_back(dot(unit, column));
      for (size_t row = 0; row < dimension; ++row)
        column[row] -= shares.back() * unit[row];
    }
    directions.push_back({std::move(unit), std::move(shares)});
  }
  return directions;
}

/// The row of errors of one model, along `directions` whose total shares are `lengths`.
std::vector<Ball> project(const std::vector<Ball> &errors, size_t row,
                          const std::vector<Direction> &directions,
                          const std::vector<Ball> &lengths, long scale, Ball &remainder) {
  for (size_t column = 0; column < directions[0].shares.size(); ++column) {
    Ball missed = column < errors.size() ? errors[column].timesPowerOfTwo(-scale) : Ball();
    for (const Direction &direction : directions)
      if (direction.unit[row] != 0 && direction.shares[column] != 0)
        missed.addProduct(-direction.unit[row], direction.shares[column]);
    remainder.widen(missed.timesPowerOfTwo(scale));
  }
  std::vector<Ball> projected;
  projected.reserve(directions.size());
  for (size_t k = 0; k < directions.size(); ++k)
    projected.push_back(lengths[k] * directions[k].unit[row]);
  while (!projected.empty() && projected.back().isZero())
    projected.pop_back();
  return projected;
}

} // namespace

void recondition(const std::vector<TaylorModel *> &models) {
  std::vector<TaylorModel *> rows;
  size_t count = 0;
  double largest = -HUGE_VAL;
  for (TaylorModel *model : models) {
    const Ball error = model->error();
    if (!model->range().isFinite()) {
      *model = Ball::undefined();
    } else if (error.isZero()) {
      model->noise_.clear();
    } else {
      rows.push_back(model);
      count = std::max(count, model->noise_.size());
      largest = std::max(largest, error.log2Magnitude());
    }
  }
  if (rows.empty())
    return;
  for (TaylorModel *model : rows) {
    for (Ball &term : model->terms_) {
      model->constant_.widen(term.radius());
      term = term.midpoint();
    }
    model->nameRemainder(count++);
  }

  const auto scale = static_cast<long>(std::clamp(largest, -1e15, 1e15));
  std::vector<Vector> columns(count, Vector(rows.size()));
  for (size_t row = 0; row < rows.size(); ++row)
    for (size_t column = 0; column < rows[row]->noise_.size(); ++column)
      columns[column][row] = rows[row]->noise_[column].timesPowerOfTwo(-scale).estimate();
  const std::vector<Direction> directions = orthogonalise(std::move(columns), rows.size());
  if (directions.empty())
    return;
  std::vector<Ball> lengths;
  for (const Direction &direction : directions) {
    Ball length;
    for (const double share : direction.shares)
      length += std::abs(share);
    lengths.push_back(length.upper().timesPowerOfTwo(scale));
  }
  for (size_t row = 0; row < rows.size(); ++row)
    rows[row]->noise_ =
        project(rows[row]->noise_, row, directions, lengths, scale, rows[row]->constant_);
}

} // namespace hydlac::algebra
