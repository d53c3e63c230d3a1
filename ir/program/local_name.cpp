#include "ir/program/local_name.h"

namespace hydlac::ir {

namespace {
constexpr std::string_view integerPartStem = "floor$i";
} // namespace

LocalName::LocalName(std::string_view written, size_t ordinal)
    : stem_(std::string(written) + mark + std::to_string(ordinal)) {}

LocalName::LocalName(algebra::Symbol binder) : stem_(binder.name()) {
  HYDLAC_ASSERT(names(binder), "a binder's variable has a local name");
}

bool LocalName::names(algebra::Symbol symbol) {
  return symbol.kind() != algebra::Symbol::Kind::Auxiliary &&
         symbol.name().find(mark) != std::string::npos;
}

algebra::Symbol LocalName::integerPart(size_t ordinal) {
  return algebra::Symbol::variable(std::string(integerPartStem) + std::to_string(ordinal));
}

bool LocalName::isIntegerPart(algebra::Symbol symbol) {
  return symbol.name().starts_with(integerPartStem);
}

LocalName LocalName::copy(size_t ordinal) const { return {text(), ordinal}; }

LocalName LocalName::nested(size_t ordinal) const {
  LocalName inner = *this;
  if (ordinal == 1) {
    ++inner.generation_;
  } else {
    inner.stem_ = text() + mark + 'b' + std::to_string(ordinal);
    inner.generation_ = 1;
  }
  return inner;
}

std::string LocalName::written() const { return stem_.substr(0, stem_.find(mark)); }

std::string LocalName::text() const {
  return generation_ == 1 ? stem_ : stem_ + '_' + std::to_string(generation_);
}

} // namespace hydlac::ir
