#include "automata.h"
#include "ir/network/check.h"

#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>

namespace hydlac {
namespace {

using namespace support;
using ir::Network;

/// After `pass`, the counter passes the checker, and fails it with `fault` once it is damaged.
void expectFault(const char *pass, const char *fault, llvm::function_ref<void(Network &)> damage) {
  Network network = after(pass, automatonOf({counter()}, {"n <= 1"}));
  EXPECT_EQ(ir::checkNetwork(network), std::vector<std::string>{});
  damage(network);
  const std::string faults = llvm::join(ir::checkNetwork(network), "\n");
  EXPECT_NE(faults.find(fault), std::string::npos) << "no `" << fault << "` in: " << faults;
}

ir::Process &plant(Network &network) { return network.processes.at(0); }
ir::Process &monitor(Network &network) { return network.processes.at(1); }
ir::Location &location(Network &network) { return plant(network).locations.at(0); }
ir::Transition &transition(Network &network) { return plant(network).transitions.at(0); }

constexpr const char *convex = "convex-sets";

TEST(CheckNetwork, RejectsIdsOutOfRange) {
  expectFault(convex, "has no source",
              [](Network &n) { transition(n).source = ir::LocationId{7}; });
  expectFault(convex, "has no target",
              [](Network &n) { transition(n).target = ir::LocationId{7}; });
  expectFault(convex, "unknown label", [](Network &n) { n.labels.clear(); });
  expectFault(convex, "an initial set names a location that does not exist",
              [](Network &n) { n.initial.at(0).locations.at(1).process = ir::ProcessId{2}; });
  expectFault(convex, "leaves out a process",
              [](Network &n) { n.initial.at(0).locations.pop_back(); });
}

TEST(CheckNetwork, RejectsBadNames) {
  expectFault(convex, "has a bad name", [](Network &n) { location(n).name = "a b"; });
  expectFault(convex, "process plant has the name of another",
              [](Network &n) { monitor(n).name = "plant"; });
  expectFault(convex, "location below has the name of another",
              [](Network &n) { monitor(n).locations.at(1).name = "below"; });
}

TEST(CheckNetwork, RejectsAWrongUseOfAVariable) {
  expectFault(convex, "is not the only owner of x",
              [](Network &n) { monitor(n).variables = {variable("x")}; });
  expectFault(convex, "changes x, which its process does not own", [](Network &n) {
    monitor(n).transitions.at(0).assignments = {{variable("x"), 0}};
  });
  expectFault(convex, "gives x two values", [](Network &n) {
    location(n).flow.push_back({variable("x"), 2});
  });
  expectFault(convex, "the flow of run uses the left limit x-",
              [](Network &n) { location(n).flow.at(0).value = variable("x").leftLimit(); });
}

TEST(CheckNetwork, HoldsEachFormToItsPromises) {
  expectFault("lower-to-network", "is not on a surface",
              [](Network &n) { transition(n).guard = formula("x >= 4"); });
  expectFault("lower-to-network", "is still urgent",
              [](Network &n) { n.form = Network::Form::May; });
  expectFault("split-at-surfaces", "invariant that is not convex",
              [](Network &n) { location(n).invariant = formula("x != 4"); });
  expectFault("convex-guards", "guard that is not convex",
              [](Network &n) { transition(n).guard = formula("x = 4 | n = 0"); });
  expectFault("convex-guards", "still has starts",
              [](Network &n) { n.form = Network::Form::Convex; });
  expectFault(convex, "a forbidden set is not convex",
              [](Network &n) { n.forbidden.at(0).condition = formula("n != 1"); });
}

TEST(CheckNetwork, RejectsRunsThatTheKindsRuleOut) {
  expectFault(convex, "does not stop time",
              [](Network &n) { location(n).kind = ir::Location::Kind::Transient; });
  expectFault(convex, "leaves a final location",
              [](Network &n) { location(n).kind = ir::Location::Kind::Final; });
  expectFault(convex, "moves a monitor with no plant",
              [](Network &n) { transition(n).label.reset(); });
}

TEST(CheckNetwork, AFaultIsAnInternalErrorThatNamesThePass) {
  try {
    passes::requireWellFormed({}, "some-pass");
    FAIL() << "an empty network passed";
  } catch (const algebra::InternalError &error) {
    EXPECT_STREQ(error.what(), "the pass some-pass broke the network: the network has no process");
  }
}

} // namespace
} // namespace hydlac
