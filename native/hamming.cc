#include "hamming.h"

#include <atomic>
#include <memory>

#include "hash.h"

namespace vidtwin {
namespace {

constexpr int kMaxLevels = 8;
constexpr int kMaxThreads = 256;
constexpr int kMaxLimit = 512;
// Starting a thread costs about as much as scanning this many pairs.
constexpr int64_t kPairsPerThread = 100000;

bool MeetsLimitsSomehow(const Hash& a, const Hash& b, bool is_still, const HammingLimits& limits) {
  for (int flip = 0; flip < kFlips; flip++) {
    if (MeetsLimits(a, b, flip, is_still, limits)) return true;
  }
  return false;
}

uint64_t LowBits(int count) { return count >= kWordBits ? ~uint64_t{0} : (uint64_t{1} << std::max(count, 0)) - 1; }

// What one thread works in.
struct Desk {
  Tile tile;
  // For each query, the entries of the tile that it wants and has not matched.
  std::vector<Plane> open;
  Pairs pairs;
};

void Confirm(const HammingScan& scan, size_t query, size_t probe, int first, const Plane& near, Desk& desk) {
  const Hash hash = HashAt(scan.queries, query * scan.probe_levels.size + probe);
  for (int lane = 0; lane < kPlaneLanes; lane++) {
    uint64_t& open = desk.open[query].lanes[lane];
    for (uint64_t left = near.lanes[lane] & open; left != 0; left &= left - 1) {
      const uint64_t lowest = left & (~left + 1);
      const int entry = first + lane * kWordBits + CountBits(lowest - 1);
      const Hash other = HashAt(scan.table, size_t(entry) * scan.levels + scan.probe_levels[probe]);
      if (!MeetsLimitsSomehow(hash, other, scan.still[entry] != 0 || scan.query_still[query] != 0, scan.limits))
        continue;
      desk.pairs.emplace_back(static_cast<int32_t>(query), entry);
      open &= ~lowest;
    }
  }
}

bool Meet(const Plane& one, const Plane& other) {
  uint64_t both = 0;
  for (int lane = 0; lane < kPlaneLanes; lane++) both |= one.lanes[lane] & other.lanes[lane];
  return both != 0;
}

// Every query meets one level of 512 entries while that is in the fastest cache.
void ScanTile(Sieve sieve, const HammingScan& scan, const std::vector<Probe>& probes, int first, Desk& desk) {
  const size_t queries = scan.query_still.size, per_query = scan.probe_levels.size;
  for (size_t query = 0; query < queries; query++) {
    for (int lane = 0, start = first; lane < kPlaneLanes; lane++, start += kWordBits) {
      desk.open[query].lanes[lane] =
          LowBits(scan.ranges[2 * query + 1] - start) & ~LowBits(scan.ranges[2 * query] - start);
    }
  }
  const int count = static_cast<int>(std::min<size_t>(kTileEntries, scan.still.size - first));
  const int loosest = std::max(scan.limits.picture, scan.limits.still);
  for (int level = 0; level < scan.levels; level++) {
    sieve.fill(scan.table.data + (size_t(first) * scan.levels + level) * sizeof(Hash), scan.levels * sizeof(Hash),
               count, desk.tile);
    for (size_t probe = 0; probe < per_query; probe++) {
      if (scan.probe_levels[probe] != level) continue;
      for (size_t query = 0; query < queries; query++) {
        if (scan.ranges[2 * query] >= first + count || scan.ranges[2 * query + 1] <= first) continue;
        Plane near;
        sieve.sift(desk.tile, probes[probe * queries + query], loosest, near);
        if (Meet(near, desk.open[query])) Confirm(scan, query, probe, first, near, desk);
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
  const size_t queries = scan.query_still.size, per_query = scan.probe_levels.size;
  std::vector<Probe> probes;
  probes.reserve(queries * per_query);
  for (size_t probe = 0; probe < per_query; probe++) {
    for (size_t query = 0; query < queries; query++)
      probes.push_back(ToProbe(HashAt(scan.queries, query * per_query + probe).picture));
  }
  std::atomic<int> next{extent.lowest};
  return Gather(std::min<int64_t>(threads, extent.pairs / kPairsPerThread), [&, sieve = ChooseSieve(vectors)] {
    const auto desk = std::make_unique<Desk>();
    desk->open.resize(queries);
    for (int first; (first = next.fetch_add(kTileEntries)) < extent.highest;) {
      ScanTile(sieve, scan, probes, first, *desk);
    }
    return std::move(desk->pairs);
  });
}

}  // namespace vidtwin
