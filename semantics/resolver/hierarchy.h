#pragma once

#include "semantics/resolver/rules.h"

namespace hydlac::semantics::resolver {

/// The priorities among the modules of one component.
class Hierarchy {
public:
  Hierarchy(const ir::Program &program, const ir::Component &component);

  /// Optional modules that are dropped together share a cluster; a required module has `none`.
  [[nodiscard]] uint32_t clusterOf(ModuleId module) const;
  [[nodiscard]] size_t clusterCount() const { return optional_.size(); }
  [[nodiscard]] bool isOptional(ModuleId module) const { return clusterOf(module) != none; }
  /// For an optional module.
  [[nodiscard]] bool hasWeaker(ModuleId module) const;
  /// `dropped` with the optional `module` and all that is weaker.
  [[nodiscard]] ModuleSet alsoDropping(ModuleSet dropped, ModuleId module) const;
  /// Fewer dropped modules first, then by their sorted names.
  [[nodiscard]] bool prefers(const ModuleSet &a, const ModuleSet &b) const;

private:
  struct Optional {
    uint32_t cluster;
    /// The priorities in which it is the stronger side.
    std::vector<uint32_t> above;
  };

  const ir::Program &program_;
  llvm::DenseMap<uint32_t, Optional> optional_;
};

void insert(ModuleSet &set, ModuleId module);
void insertAll(ModuleSet &set, const ModuleSet &modules);
bool contains(const ModuleSet &set, ModuleId module);

} // namespace hydlac::semantics::resolver
