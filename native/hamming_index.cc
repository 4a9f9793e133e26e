// For each mask in turn, the probes are sorted into buckets by their masked bits, and each entry meets only its bucket.
#include <array>
#include <atomic>

#include "hash.h"

namespace vidtwin {
namespace {

constexpr int kMaxBucketBits = 17;
// Each has its own table of the probes.
constexpr int kMaxIndexThreads = 16;

using Picture = std::array<uint64_t, kHalfWords>;

Picture PictureAt(const uint8_t* bytes) {
  Picture picture;
  std::memcpy(picture.data(), bytes, sizeof(Picture));
  return picture;
}

// Every table reads all the pictures, and none of the motion between them.
struct Job {
  const HammingScan& scan;
  Extent extent;
  std::vector<Picture> masks, probes, entries;
  int bucket_bits;
};

// Flips a picture so that the lowest masked bit of each odd word is 0. All four flips of it then look the same.
VIDTWIN_INLINE Picture Upright(const Picture& picture, const Picture& mask) {
  const auto inverter = [&](int word) { return uint64_t{0} - ((picture[word] & mask[word] & (~mask[word] + 1)) != 0); };
  const uint64_t across = inverter(1), down = inverter(2);
  return {picture[0], picture[1] ^ across, picture[2] ^ down, picture[3] ^ across ^ down};
}

VIDTWIN_INLINE uint32_t BucketOf(const Picture& upright, const Picture& mask, int level, int bits) {
  const uint64_t sum = (upright[0] & mask[0]) * 0x9e3779b97f4a7c15 + (upright[1] & mask[1]) * 0xc2b2ae3d27d4eb4f +
                       (upright[2] & mask[2]) * 0x165667b19e3779f9 + (upright[3] & mask[3]) * 0xd6e8feb86659fd93;
  return static_cast<uint32_t>((((sum ^ (sum >> 32)) + level) * 0xff51afd7ed558ccd) >> (kWordBits - bits));
}

bool Agree(const Hash& a, const Hash& b, const Picture& mask, int flip) {
  for (int word = 0; word < kHalfWords; word++) {
    if ((Differing(a.picture, b.picture, word, flip) & mask[word]) != 0) return false;
  }
  return true;
}

// A pair is taken only under the first mask that it agrees in, or a crowd of copies would come up under every one.
void Confirm(const Job& job, size_t mask, size_t probe, int entry, int level, Pairs& pairs) {
  const HammingScan& scan = job.scan;
  const size_t query = probe / scan.probe_levels.size;
  if (entry < scan.ranges[2 * query] || entry >= scan.ranges[2 * query + 1]) return;
  if (scan.probe_levels[probe % scan.probe_levels.size] != level) return;
  const Hash a = HashAt(scan.queries, probe), b = HashAt(scan.table, size_t(entry) * scan.levels + level);
  for (int flip = 0; flip < kFlips; flip++) {
    if (!Agree(a, b, job.masks[mask], flip)) continue;
    const auto agrees = [&](const Picture& earlier) { return Agree(a, b, earlier, flip); };
    if (MeetsLimits(a, b, flip, scan.still[entry] != 0 || scan.query_still[query] != 0, scan.limits) &&
        std::none_of(job.masks.begin(), job.masks.begin() + mask, agrees)) {
      pairs.emplace_back(static_cast<int32_t>(query), entry);
    }
  }
}

// The probes of bucket `i` are from `starts[i]` up to `starts[i + 1]`.
struct Table {
  std::vector<uint32_t> starts, buckets, probes;
  std::vector<Picture> pictures;
};

VIDTWIN_INLINE void Fill(const Job& job, const Picture& mask, Table& table) {
  const size_t count = job.probes.size(), per_query = job.scan.probe_levels.size;
  table.starts.assign((size_t{1} << job.bucket_bits) + 2, 0);
  table.buckets.resize(count);
  table.probes.resize(count);
  table.pictures.resize(count);
  for (size_t probe = 0, turn = 0; probe < count; probe++, turn = turn + 1 == per_query ? 0 : turn + 1) {
    const int level = job.scan.probe_levels[turn];
    table.buckets[probe] = BucketOf(Upright(job.probes[probe], mask), mask, level, job.bucket_bits);
    table.starts[table.buckets[probe] + 2]++;
  }
  for (size_t bucket = 2; bucket < table.starts.size(); bucket++) table.starts[bucket] += table.starts[bucket - 1];
  for (size_t probe = 0; probe < count; probe++) {
    const uint32_t at = table.starts[table.buckets[probe] + 1]++;
    table.probes[at] = static_cast<uint32_t>(probe);
    table.pictures[at] = Upright(job.probes[probe], mask);
  }
}

VIDTWIN_INLINE void Join(const Job& job, size_t number, Table& table, Pairs& pairs) {
  const Picture mask = job.masks[number];
  const int loosest = std::max(job.scan.limits.picture, job.scan.limits.still), levels = job.scan.levels;
  Fill(job, mask, table);
  const Picture* next = job.entries.data();
  for (int entry = job.extent.lowest; entry < job.extent.highest; entry++) {
    for (int level = 0; level < levels; level++) {
      const Picture own = Upright(*next++, mask);
      const uint32_t bucket = BucketOf(own, mask, level, job.bucket_bits);
      for (uint32_t at = table.starts[bucket], end = table.starts[bucket + 1]; at < end; at++) {
        int distance = 0;
        for (int word = 0; word < kHalfWords; word++) distance += CountBits(own[word] ^ table.pictures[at][word]);
        if (distance <= loosest) Confirm(job, number, table.probes[at], entry, level, pairs);
      }
    }
  }
}

void JoinPortable(const Job& job, size_t mask, Table& table, Pairs& pairs) { Join(job, mask, table, pairs); }

#ifdef VIDTWIN_X86
// For the instruction that counts bits.
VIDTWIN_AVX2 void JoinAvx2(const Job& job, size_t mask, Table& table, Pairs& pairs) { Join(job, mask, table, pairs); }
#endif

}  // namespace

std::vector<int32_t> ScanIndexed([[maybe_unused]] Vectors vectors, const HammingScan& scan, Span<uint8_t> masks,
                                 int threads) {
  Job job{scan, CheckScan(scan, threads), {}, {}, {}, 1};
  Require(masks.size % sizeof(Picture) == 0, "masks must hold the bits of whole pictures");
  Require(scan.queries.size / sizeof(Hash) < INT32_MAX, "too many entries");
  for (size_t at = 0; at < masks.size; at += sizeof(Picture)) {
    job.masks.push_back(PictureAt(masks.data + at));
    Require(job.masks.back()[1] != 0 && job.masks.back()[2] != 0, "a mask must have bits that are odd each way");
  }
  for (size_t at = 0; at < scan.queries.size; at += sizeof(Hash))
    job.probes.push_back(PictureAt(scan.queries.data + at));
  for (size_t i = size_t(job.extent.lowest) * scan.levels; i < size_t(job.extent.highest) * scan.levels; i++) {
    job.entries.push_back(PictureAt(scan.table.data + i * sizeof(Hash)));
  }
  while (job.bucket_bits < kMaxBucketBits && (size_t{1} << job.bucket_bits) < job.probes.size()) job.bucket_bits++;

  auto join = JoinPortable;
#ifdef VIDTWIN_X86
  if (vectors != Vectors::kPortable) join = JoinAvx2;
#endif
  std::atomic<size_t> next{0};
  return Gather(std::min(threads, kMaxIndexThreads), [&] {
    Table table;
    Pairs pairs;
    for (size_t mask; (mask = next++) < job.masks.size();) join(job, mask, table, pairs);
    return pairs;
  });
}

}  // namespace vidtwin
