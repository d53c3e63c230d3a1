#pragma once

#include <cstddef>

// What hydlac refuses to read. docs/limits.md lists these for users.
namespace hydlac::frontend {

/// Of a file together with all that it includes.
inline constexpr size_t maxFileBytes = size_t{16} << 20;
/// After macros are expanded.
inline constexpr size_t maxTokens = 3'000'000;
inline constexpr size_t maxIncludeDepth = 32;
/// Of brackets, of operators that nest, and of macros.
inline constexpr size_t maxNesting = 256;
inline constexpr size_t maxNameLength = 1'000;
inline constexpr size_t maxDigits = 10'000;
inline constexpr size_t maxParameters = 1'000;
inline constexpr size_t maxDerivativeOrder = 64;
inline constexpr size_t maxListLength = 1'000'000;
/// Of terms, constraints and calls inside one another, after definitions are expanded.
inline constexpr size_t maxExpansionDepth = 2'000;
/// A step is about one name, number or operator of the expanded program.
inline constexpr size_t maxExpansionSteps = 10'000'000;
/// Of a numerator or a denominator that the program computes.
inline constexpr size_t maxValueBits = 65'536;
/// Of a base that is not a rational number.
inline constexpr long maxExponent = 1'000;
/// Of a product or a power once it is multiplied out.
inline constexpr size_t maxProductTerms = 20'000;
/// Different quotients, roots and logarithms in one sum or product.
inline constexpr size_t maxPartialTerms = 4'000;

} // namespace hydlac::frontend
