// A call that gets its body by renaming an earlier one must mean what it means if it is lowered.

#include "reading.h"

namespace hydlac::frontend {
namespace {

/// The second call of D is the prototype of the third. A definition with one call has none.
void expectRenamedLikeLowered(const std::string &body) {
  std::string definitions;
  for (const char *name : {"D", "First", "Second"})
    definitions.append(name).append("(a, b) <=> ").append(body).append(".");
  for (const char *last :
       {"D(u, v).", "D(v, u).", "D(s, r).", "D(u, u).", "D(g, v).", "D(2*u, v).", "D(u + 0*v, w)."})
    EXPECT_EQ(meaning(definitions + "D(p, q), D(r, s), " + last),
              meaning(definitions + "First(p, q), Second(r, s), " + last))
        << body << " in " << last;
}

TEST(Prototypes, GiveWhatLoweringWould) {
  expectRenamedLikeLowered("[](a- - 2*b- >= g | !(a = 1) => a' = b'- & b' = (a'- + g)/2)");
  expectRenamedLikeLowered("[](a^2 + b^2 < 4 & a*b > g => [](b'' = -a))");
  expectRenamedLikeLowered("[](a/b = b/b & a^0.5 = g)");
}

TEST(Prototypes, DoNotServeOtherNumbers) {
  EXPECT_EQ(meaning("D(a, k) <=> a = k. D(p, 1), D(q, 1), D(r, 1), D(s, 2), D(u, v)."),
            meaning("p = 1, q = 1, r = 1, s = 2, u = v."));
}

TEST(Prototypes, DoNotRenameAGlobalThatWasAlsoAnArgument) {
  EXPECT_EQ(meaning("D(a) <=> a' = g. D(p), D(g), D(q)."), meaning("p' = g, g' = g, q' = g."));
}

TEST(Prototypes, LeaveEqualBodiesOneModule) {
  Reading reading("D(a) <=> a = 1. D(p), D(q), D(r), r = 1, 2*r = 2.");
  EXPECT_EQ(reading.lowered().modules.size(), 4U);
}

} // namespace
} // namespace hydlac::frontend
