#pragma once

#include "verify/enclosure/enclosure.h"
#include "verify/enclosure/piece.h"
#include "verify/enclosure/runner.h"

#include <climits>

namespace hydlac::verify::enclosure {

/// The run of one piece, as its watcher saw it.
struct Attempt {
  Piece piece;
  std::unique_ptr<Watcher> watcher;
  RunReport report;

  [[nodiscard]] bool isSettled() const { return watcher->isSettled(report.doubt.has_value()); }
};

/// When to stop splitting. Work is that of `TaylorModel::work`, so results do not depend on the
/// machine.
struct Budget {
  size_t pieces = 0;
  size_t work = 0;
  /// Splits of each parameter.
  unsigned depth = 0;
};

/// Runs a task from a checkpoint, at rising precision and in ever smaller pieces.
class Refinement {
public:
  using MakeWatcher = std::function<std::unique_ptr<Watcher>()>;
  Refinement(ir::System &system, const Checkpoint &from, const RunOptions &options,
             const EnclosureOptions &settings, MakeWatcher makeWatcher);

  /// May be changed before a run.
  Task task;
  /// Points are first run with no more than this accuracy.
  long firstBits = LONG_MAX;

  /// Pieces that partition the checkpoint's region, in order. `onceFound` replaces `budget` when a
  /// watcher has found its goal. Throws `Undecided` if the region has no box.
  std::vector<Attempt> cover(const Budget &budget, const Budget &onceFound);
  /// A piece that is a point is run again until it is settled and tight, or more bits do not help.
  Attempt attempt(const Piece &piece);
  /// The bits that the digits asked for take.
  [[nodiscard]] double wantedBits() const { return wantedBits_; }

private:
  Attempt runOnce(const Piece &piece, long bits);
  [[nodiscard]] std::vector<Piece> split(const Attempt &attempt) const;

  ir::System &system_;
  const Checkpoint &from_;
  MakeWatcher makeWatcher_;
  double wantedBits_;
};

} // namespace hydlac::verify::enclosure
