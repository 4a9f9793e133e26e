// Arithmetic on many numbers at once. A number is an array of digits, lowest first, and a digit has one bit for each.
// `Bits` is an integer or a vector. All go by reference, since the way to pass a vector depends on the instructions.
#ifndef VIDTWIN_SLICED_H_
#define VIDTWIN_SLICED_H_

#include <cstdint>

#include "vectors.h"

#ifdef VIDTWIN_X86
#include <immintrin.h>
#endif
#ifdef VIDTWIN_NEON
#include <arm_neon.h>
#endif

namespace vidtwin {

// `sum` and `carry` may be any of the others.
template <typename Bits>
VIDTWIN_INLINE void AddDigits(const Bits& a, const Bits& b, const Bits& c, Bits& sum, Bits& carry) {
  const Bits odd = a ^ b, low = odd ^ c, high = (odd & c) | (~odd & a);
  sum = low;
  carry = high;
}

#ifdef VIDTWIN_X86
using Bits256 = uint64_t __attribute__((vector_size(32)));
using Bits512 = uint64_t __attribute__((vector_size(64)));

// One instruction gives any function of three bits, by its truth table.
VIDTWIN_AVX512 inline void AddDigits(const Bits512& a, const Bits512& b, const Bits512& c, Bits512& sum,
                                     Bits512& carry) {
  const __m512i x = (__m512i)a, y = (__m512i)b, z = (__m512i)c;
  sum = (Bits512)_mm512_ternarylogic_epi64(z, x, y, 0x96);
  carry = (Bits512)_mm512_ternarylogic_epi64(x, y, z, 0xe8);
}
#endif

// Each step of a sum waits for the last, so two sums side by side take hardly longer than one.
template <typename Bits>
struct Two {
  Bits one, other;
};

template <typename Bits>
VIDTWIN_INLINE void AddDigits(const Two<Bits>& a, const Two<Bits>& b, const Two<Bits>& c, Two<Bits>& sum,
                              Two<Bits>& carry) {
  AddDigits(a.one, b.one, c.one, sum.one, carry.one);
  AddDigits(a.other, b.other, c.other, sum.other, carry.other);
}

// Adds 2 to the power of `kDigits` single digits to `sum`, each from a call of `next` (Harley and Seal's method).
template <int kDigits, typename Bits, typename Next>
VIDTWIN_INLINE void Count(Next& next, Bits* sum, Bits& carry) {
  if constexpr (kDigits == 0) {
    next(carry);
  } else {
    Bits one, other;
    Count<kDigits - 1>(next, sum, one);
    Count<kDigits - 1>(next, sum, other);
    AddDigits(one, other, sum[kDigits - 1], sum[kDigits - 1], carry);
  }
}

}  // namespace vidtwin

#endif  // VIDTWIN_SLICED_H_
