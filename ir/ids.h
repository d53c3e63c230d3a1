// Typed indices. An id is an `enum class ... : uint32_t {}` that numbers the entries of one kind of
// table from 0, so that it cannot be used with another kind. None of this costs anything at run
// time.
#pragma once

#include <cstdint>
#include <iterator>
#include <type_traits>
#include <vector>

namespace hydlac {

template <class Id>
concept TypedId = std::is_enum_v<Id> && std::is_same_v<std::underlying_type_t<Id>, uint32_t>;

template <TypedId Id> constexpr uint32_t indexOf(Id id) { return static_cast<uint32_t>(id); }
template <TypedId Id> constexpr Id idAt(size_t index) { return static_cast<Id>(index); }
template <TypedId Id> constexpr Id successorOf(Id id) { return Id{indexOf(id) + 1}; }

/// Consecutive ids.
template <TypedId Id> class IdRange {
public:
  class Iterator {
  public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Id;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = Id;

    constexpr explicit Iterator(Id id) : id_(id) {}
    constexpr Id operator*() const { return id_; }
    constexpr Iterator &operator++() {
      id_ = successorOf(id_);
      return *this;
    }
    friend bool operator==(Iterator, Iterator) = default;

  private:
    Id id_;
  };

  constexpr explicit IdRange(size_t count) : IdRange(Id{}, count) {}
  constexpr IdRange(Id first, size_t count)
      : first_(first), end_(idAt<Id>(indexOf(first) + count)) {}

  [[nodiscard]] constexpr Iterator begin() const { return Iterator(first_); }
  [[nodiscard]] constexpr Iterator end() const { return Iterator(end_); }

private:
  Id first_;
  Id end_;
};

/// A vector that only an `Id` can index.
template <TypedId Id, class T> class IdVector : private std::vector<T> {
  using Base = std::vector<T>;

public:
  using typename Base::const_iterator;
  using typename Base::const_reference;
  using typename Base::iterator;
  using typename Base::reference;
  using typename Base::value_type;

  IdVector() = default;
  explicit IdVector(size_t count) : Base(count) {}
  IdVector(size_t count, const T &value) : Base(count, value) {}

  using Base::assign;
  using Base::back;
  using Base::begin;
  using Base::clear;
  using Base::emplace_back;
  using Base::empty;
  using Base::end;
  using Base::front;
  using Base::push_back;
  using Base::reserve;
  using Base::resize;
  using Base::size;

  reference operator[](Id id) { return Base::operator[](indexOf(id)); }
  const_reference operator[](Id id) const { return Base::operator[](indexOf(id)); }
  /// The entry, or `T()` past the end.
  [[nodiscard]] const_reference lookup(Id id) const {
    if (covers(id))
      return (*this)[id];
    static const T absent{};
    return absent;
  }

  [[nodiscard]] bool covers(Id id) const { return indexOf(id) < size(); }
  /// Those of the present entries, even if more are added during a loop.
  [[nodiscard]] IdRange<Id> ids() const { return IdRange<Id>(size()); }
  /// The id that the next entry will get.
  [[nodiscard]] Id nextId() const { return idAt<Id>(size()); }

  friend bool operator==(const IdVector &a, const IdVector &b) { return a.base() == b.base(); }
  friend bool operator<(const IdVector &a, const IdVector &b) { return a.base() < b.base(); }

private:
  [[nodiscard]] const Base &base() const { return *this; }
};

} // namespace hydlac
