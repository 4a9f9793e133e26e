#include "hamming.h"

#include <atomic>

#include "hash.h"

namespace vidtwin {
namespace {

constexpr int kMaxLevels = 8;
constexpr int kMaxThreads = 256;
constexpr int kMaxLimit = 512;
// Starting a thread costs about as much as scanning this many pairs.
constexpr int64_t kPairsPerThread = 50000;

bool MeetsLimitsSomehow(const Hash& a, const Hash& b, bool is_still, const HammingLimits& limits) {
  for (int flip = 0; flip < kFlips; flip++) {
    if (MeetsLimits(a, b, flip, is_still, limits)) return true;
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
        if (!MeetsLimitsSomehow(hash, HashAt(scan.table, size_t(entry) * scan.levels + level), is_still, scan.limits))
          continue;
        pairs.emplace_back(static_cast<int32_t>(query), entry);
        open &= ~lowest;
      }
    }
  }
}

}  // namespace

Extent CheckScan(const HammingScan& scan, int threads) {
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
  Extent extent{static_cast<int>(scan.still.size), 0, 0};
  for (size_t i = 0; i < scan.ranges.size; i += 2) {
    if (scan.ranges[i] >= scan.ranges[i + 1]) continue;
    extent.lowest = std::min(extent.lowest, scan.ranges[i]);
    extent.highest = std::max(extent.highest, scan.ranges[i + 1]);
    extent.pairs += scan.ranges[i + 1] - scan.ranges[i];
  }
  return extent;
}

std::vector<int32_t> ScanHamming(Vectors vectors, const HammingScan& scan, int threads) {
  const Extent extent = CheckScan(scan, threads);
  std::vector<Hash> queries(scan.queries.size / sizeof(Hash));
  for (size_t i = 0; i < queries.size(); i++) queries[i] = HashAt(scan.queries, i);
  std::atomic<int> next{extent.lowest};
  return Gather(std::min<int64_t>(threads, extent.pairs / kPairsPerThread), [&, sieve = ChooseSieve(vectors)] {
    Pairs pairs;
    for (int first; (first = next.fetch_add(kTileEntries)) < extent.highest;) {
      ScanTile(sieve, scan, queries, first, pairs);
    }
    return pairs;
  });
}

}  // namespace vidtwin
