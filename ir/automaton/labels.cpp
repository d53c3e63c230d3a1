#include "ir/automaton/labels.h"

namespace hydlac::ir {
namespace {

void addLabels(const Constraint &node, uint32_t guardDepth, std::vector<ConstraintLabel> &labels) {
  if (node.kind != Constraint::Kind::Conjunction)
    labels.push_back({node.kind, node.timing, guardDepth, node.range,
                      node.mentions.empty() && (node.formula.isTrue() || node.formula.isFalse())});
  for (const Constraint &child : node.children)
    addLabels(child, guardDepth + (node.kind == Constraint::Kind::Guarded ? 1U : 0U), labels);
}

} // namespace

ModuleLabel labelOf(const Module &module) {
  ModuleLabel label{module.name, module.range};
  addLabels(module.body, 0, label.constraints);
  return label;
}

} // namespace hydlac::ir
