#include "hamming.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <future>
#include <utility>

#include "sieve.h"

namespace vidtwin {
namespace {

constexpr int kMaxLevels = 8;
constexpr int kMaxThreads = 256;
constexpr int kMaxLimit = 512;
// Starting a thread costs about as much as scanning this many pairs.
constexpr int64_t kPairsPerThread = 50000;

struct Hash {
  uint64_t picture[kHalfWords], motion[kHalfWords];
};

using Pairs = std::vector<std::pair<int32_t, int32_t>>;

Hash HashAt(Span<uint8_t> hashes, size_t index) {
  Hash hash;
  std::memcpy(&hash, hashes.data + index * sizeof(Hash), sizeof(Hash));
  return hash;
}

int FlippedDistance(const uint64_t* a, const uint64_t* b, int flip) {
  int sum = 0;
  for (int word = 0; word < kHalfWords; word++) {
    const int differing = CountBits(a[word] ^ b[word]), flips = word & flip;
    sum += flips == 1 || flips == 2 ? kWordBits - differing : differing;
  }
  return sum;
}

bool MeetsLimits(const Hash& a, const Hash& b, bool is_still, const HammingLimits& limits) {
  for (int flip = 0; flip < 4; flip++) {
    const int picture = FlippedDistance(a.picture, b.picture, flip);
    if (picture > (is_still ? limits.still : limits.picture)) continue;
    if (is_still) return true;
    const int motion = FlippedDistance(a.motion, b.motion, flip);
    if (motion <= limits.motion && picture + motion <= limits.sum) return true;
  }
  return false;
}

uint64_t LowBits(int count) { return count >= kTileEntries ? ~uint64_t{0} : (uint64_t{1} << std::max(count, 0)) - 1; }

// Every query meets 64 entries while those are in the fastest cache.
void ScanTile(Sieve sieve, const HammingScan& scan, const std::vector<Hash>& queries, int first, Pairs& pairs) {
  Tile tiles[kMaxLevels];
  const int count = static_cast<int>(std::min<size_t>(kTileEntries, scan.still.size - first));
  for (int level = 0; level < scan.levels; level++) {
    for (int i = 0; i < kTileEntries; i++) {
      const Hash hash = i < count ? HashAt(scan.table, size_t(first + i) * scan.levels + level) : Hash{};
      for (int word = 0; word < kHalfWords; word++) tiles[level].words[word][i] = hash.picture[word];
    }
  }
  const int loosest = std::max(scan.limits.picture, scan.limits.still);
  for (size_t query = 0; query < scan.query_still.size; query++) {
    uint64_t open = LowBits(scan.ranges[2 * query + 1] - first) & ~LowBits(scan.ranges[2 * query] - first);
    for (size_t probe = 0; open != 0 && probe < scan.probe_levels.size; probe++) {
      const Hash& hash = queries[query * scan.probe_levels.size + probe];
      const int level = scan.probe_levels[probe];
      for (uint64_t near = sieve(tiles[level], hash.picture, loosest) & open; near != 0; near &= near - 1) {
        const uint64_t lowest = near & (~near + 1);
        const int entry = first + CountBits(lowest - 1);
        const bool is_still = scan.still[entry] != 0 || scan.query_still[query] != 0;
        if (!MeetsLimits(hash, HashAt(scan.table, size_t(entry) * scan.levels + level), is_still, scan.limits))
          continue;
        pairs.emplace_back(static_cast<int32_t>(query), entry);
        open &= ~lowest;
      }
    }
  }
}

void Check(const HammingScan& scan, int threads) {
  Require(threads >= 1 && threads <= kMaxThreads, "threads must be from 1 to 256");
  Require(scan.levels >= 1 && scan.levels <= kMaxLevels, "levels must be from 1 to 8");
  Require(scan.still.size < INT32_MAX / 2 && scan.query_still.size < INT32_MAX / 2, "too many entries");
  Require(scan.table.size == scan.still.size * scan.levels * sizeof(Hash), "table must hold a hash for each level");
  Require(scan.queries.size == scan.query_still.size * scan.probe_levels.size * sizeof(Hash),
          "queries must hold a hash for each probe");
  Require(scan.ranges.size == 2 * scan.query_still.size, "ranges must hold two numbers for each query");
  for (size_t i = 0; i < scan.probe_levels.size; i++) Require(scan.probe_levels[i] < scan.levels, "no such level");
  for (size_t i = 0; i < scan.ranges.size; i++) {
    Require(scan.ranges[i] >= 0 && size_t(scan.ranges[i]) <= scan.still.size, "ranges must lie within the table");
  }
  for (const int limit : {scan.limits.picture, scan.limits.motion, scan.limits.sum, scan.limits.still}) {
    Require(limit >= 0 && limit <= kMaxLimit, "limits must be from 0 to 512");
  }
}

}  // namespace

std::vector<int32_t> ScanHamming(Vectors vectors, const HammingScan& scan, int threads) {
  Check(scan, threads);
  std::vector<Hash> queries(scan.queries.size / sizeof(Hash));
  for (size_t i = 0; i < queries.size(); i++) queries[i] = HashAt(scan.queries, i);
  int lowest = static_cast<int>(scan.still.size), highest = 0;
  int64_t work = 0;
  for (size_t i = 0; i < scan.ranges.size; i += 2) {
    if (scan.ranges[i] >= scan.ranges[i + 1]) continue;
    lowest = std::min(lowest, scan.ranges[i]);
    highest = std::max(highest, scan.ranges[i + 1]);
    work += scan.ranges[i + 1] - scan.ranges[i];
  }

  std::atomic<int> next{lowest};
  const auto scan_tiles = [&, sieve = ChooseSieve(vectors)] {
    Pairs pairs;
    for (int first; (first = next.fetch_add(kTileEntries)) < highest;) ScanTile(sieve, scan, queries, first, pairs);
    return pairs;
  };
  std::vector<std::future<Pairs>> helpers;
  for (int i = 1; i < std::min<int64_t>(threads, work / kPairsPerThread); i++) {
    helpers.push_back(std::async(std::launch::async, scan_tiles));
  }
  Pairs pairs = scan_tiles();
  for (auto& helper : helpers) {
    const Pairs more = helper.get();
    pairs.insert(pairs.end(), more.begin(), more.end());
  }

  std::sort(pairs.begin(), pairs.end());
  std::vector<int32_t> flat;
  flat.reserve(2 * pairs.size());
  for (const auto& [query, entry] : pairs) flat.insert(flat.end(), {query, entry});
  return flat;
}

}  // namespace vidtwin
