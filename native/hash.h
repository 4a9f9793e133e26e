// What the Hamming scan and its index both know of a hash.
#ifndef VIDTWIN_HASH_H_
#define VIDTWIN_HASH_H_

#include <algorithm>
#include <cstring>
#include <future>
#include <utility>
#include <vector>

#include "hamming.h"
#include "sieve.h"

namespace vidtwin {

constexpr int kFlips = 4;

struct Hash {
  uint64_t picture[kHalfWords], motion[kHalfWords];
};

// A query and an entry.
using Pairs = std::vector<std::pair<int32_t, int32_t>>;

VIDTWIN_INLINE Hash HashAt(Span<uint8_t> hashes, size_t index) {
  Hash hash;
  std::memcpy(&hash, hashes.data + index * sizeof(Hash), sizeof(Hash));
  return hash;
}

// The bits of one word in which two halves differ, once one of them is flipped.
VIDTWIN_INLINE uint64_t Differing(const uint64_t* a, const uint64_t* b, int word, int flip) {
  const int flips = word & flip;
  return a[word] ^ (flips == 1 || flips == 2 ? ~b[word] : b[word]);
}

inline int FlippedDistance(const uint64_t* a, const uint64_t* b, int flip) {
  int sum = 0;
  for (int word = 0; word < kHalfWords; word++) sum += CountBits(Differing(a, b, word, flip));
  return sum;
}

inline bool MeetsLimits(const Hash& a, const Hash& b, int flip, bool is_still, const HammingLimits& limits) {
  const int picture = FlippedDistance(a.picture, b.picture, flip);
  if (picture > (is_still ? limits.still : limits.picture)) return false;
  if (is_still) return true;
  const int motion = FlippedDistance(a.motion, b.motion, flip);
  return motion <= limits.motion && picture + motion <= limits.sum;
}

// The entries that any query wants, and how many pairs they make.
struct Extent {
  int lowest, highest;
  int64_t pairs;
};

// Throws std::invalid_argument for sizes that do not fit.
Extent CheckScan(const HammingScan& scan, int threads);

// Runs `work` on this many threads. Gives the distinct pairs of them all, as query and entry numbers in turn, in order.
template <typename Work>
std::vector<int32_t> Gather(int64_t threads, Work work) {
  std::vector<std::future<Pairs>> helpers;
  for (int i = 1; i < threads; i++) helpers.push_back(std::async(std::launch::async, work));
  Pairs pairs = work();
  for (auto& helper : helpers) {
    const Pairs more = helper.get();
    pairs.insert(pairs.end(), more.begin(), more.end());
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  std::vector<int32_t> flat;
  flat.reserve(2 * pairs.size());
  for (const auto& [query, entry] : pairs) flat.insert(flat.end(), {query, entry});
  return flat;
}

}  // namespace vidtwin

#endif  // VIDTWIN_HASH_H_
