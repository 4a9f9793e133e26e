#ifndef VIDTWIN_SIEVE_H_
#define VIDTWIN_SIEVE_H_

#include <cstddef>
#include <cstdint>

#include "vectors.h"

namespace vidtwin {

constexpr int kWordBits = 64;
constexpr int kHalfWords = 4;
constexpr int kTileEntries = 64;

// The picture words of one level of 64 entries, laid out so that a vector holds the same word of several entries.
struct alignas(64) Tile {
  uint64_t words[kHalfWords][kTileEntries];
};

// Sets bit i when entry i is within `limit` bits of the four words of `query` under some flip.
using Sieve = uint64_t (*)(const Tile& tile, const uint64_t* query, int limit);

Sieve ChooseSieve(Vectors vectors);

VIDTWIN_INLINE int CountBits(uint64_t bits) {
#if defined(__GNUC__) && !defined(__x86_64__)
  return __builtin_popcountll(bits);
#else
  // Plain x86-64 has no instruction for it.
  bits -= (bits >> 1) & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
  return static_cast<int>((((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
#endif
}

}  // namespace vidtwin

#endif  // VIDTWIN_SIEVE_H_
