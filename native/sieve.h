// Tells which of 512 pictures are near another. It counts for all of them at once, one binary digit at a time.
#ifndef VIDTWIN_SIEVE_H_
#define VIDTWIN_SIEVE_H_

#include <cstddef>
#include <cstdint>

#include "vectors.h"

namespace vidtwin {

constexpr int kWordBits = 64;
constexpr int kHalfWords = 4;
constexpr int kPlaneLanes = 8;
constexpr int kTileEntries = kPlaneLanes * kWordBits;
constexpr int kCountDigits = 7;

// A bit for each entry of a tile.
struct alignas(64) Plane {
  uint64_t lanes[kPlaneLanes];
};

// The pictures of one level of 512 entries.
struct Tile {
  struct Word {
    // Plane `i` is set where bit `i` is clear. A plane of zeros and a plane of ones follow.
    Plane planes[kWordBits + 2];
    // How many bits are set, and that plus one, lowest digit first.
    Plane counts[2][kCountDigits];
  } words[kHalfWords];
};

// A picture, as the planes to add up for each of its words.
struct Probe {
  struct Word {
    // How many bytes into the planes each lies. Preparing it may write up to 8 past the 32 that count.
    uint16_t picks[kWordBits / 2 + 8];
    uint8_t addend, inverter;
  } words[kHalfWords];
};

Probe ToProbe(const uint64_t* picture);

struct Sieve {
  // Takes `count` pictures that lie `stride` bytes apart.
  void (*fill)(const uint8_t* pictures, size_t stride, int count, Tile& tile);
  // Marks at least the entries that are within `limit` bits of the probe under some flip.
  void (*sift)(const Tile& tile, const Probe& probe, int limit, Plane& near);
};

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
