// For each level and mask in turn, the probes and the entries are sorted into buckets by their masked bits. Only those
// in one bucket meet.
#include <array>
#include <atomic>
#include <numeric>

#include "hash.h"

namespace vidtwin {
namespace {

constexpr int kMaxBucketBits = 16;
// How many pictures ahead to ask for. Waiting for memory would otherwise take most of the time.
constexpr size_t kLookAhead = 24;
// Each has its own buckets.
constexpr int kMaxIndexThreads = 16;

// None lies across two lines of the processor's cache.
struct alignas(32) Picture : std::array<uint64_t, kHalfWords> {};

Picture PictureAt(const uint8_t* bytes) {
  Picture picture;
  std::memcpy(picture.data(), bytes, sizeof(Picture));
  return picture;
}

// The pictures of one level, without the motion between them, and the probe or entry that each belongs to.
struct Side {
  std::vector<Picture> pictures;
  std::vector<uint32_t> owners;

  void Add(Span<uint8_t> hashes, size_t index, size_t owner) {
    pictures.push_back(PictureAt(hashes.data + index * sizeof(Hash)));
    owners.push_back(static_cast<uint32_t>(owner));
  }
};

struct Job {
  const HammingScan& scan;
  const std::vector<Picture>& masks;
  int level;
  Side probes, entries;
  int bucket_bits;
};

// Flips a picture so that the lowest masked bit of each odd word is 0. All four flips of it then look the same.
VIDTWIN_INLINE Picture Upright(const Picture& picture, const Picture& mask) {
  const auto inverter = [&](int word) { return uint64_t{0} - ((picture[word] & mask[word] & (~mask[word] + 1)) != 0); };
  const uint64_t across = inverter(1), down = inverter(2);
  return {{{picture[0], picture[1] ^ across, picture[2] ^ down, picture[3] ^ across ^ down}}};
}

VIDTWIN_INLINE uint32_t BucketOf(const Picture& upright, const Picture& mask, int bits) {
  const uint64_t sum = (upright[0] & mask[0]) * 0x9e3779b97f4a7c15 + (upright[1] & mask[1]) * 0xc2b2ae3d27d4eb4f +
                       (upright[2] & mask[2]) * 0x165667b19e3779f9 + (upright[3] & mask[3]) * 0xd6e8feb86659fd93;
  return static_cast<uint32_t>(((sum ^ (sum >> 32)) * 0xff51afd7ed558ccd) >> (kWordBits - bits));
}

bool Agree(const Hash& a, const Hash& b, const Picture& mask, int flip) {
  for (int word = 0; word < kHalfWords; word++) {
    if ((Differing(a.picture, b.picture, word, flip) & mask[word]) != 0) return false;
  }
  return true;
}

// A pair is taken only under the first mask that it agrees in, or a crowd of copies would come up under every one.
void Confirm(const Job& job, size_t mask, size_t probe, int entry, Pairs& pairs) {
  const HammingScan& scan = job.scan;
  const size_t query = probe / scan.probe_levels.size;
  if (entry < scan.ranges[2 * query] || entry >= scan.ranges[2 * query + 1]) return;
  const Hash a = HashAt(scan.queries, probe), b = HashAt(scan.table, size_t(entry) * scan.levels + job.level);
  for (int flip = 0; flip < kFlips; flip++) {
    if (!Agree(a, b, job.masks[mask], flip)) continue;
    const auto agrees = [&](const Picture& earlier) { return Agree(a, b, earlier, flip); };
    if (MeetsLimits(a, b, flip, scan.still[entry] != 0 || scan.query_still[query] != 0, scan.limits) &&
        std::none_of(job.masks.begin(), job.masks.begin() + mask, agrees)) {
      pairs.emplace_back(static_cast<int32_t>(query), entry);
    }
  }
}

// The pictures of bucket `i` are those of `order` from `starts[i]` up to `starts[i + 1]`.
struct Buckets {
  std::vector<uint32_t> starts, order;
  std::vector<uint16_t> numbers;
};

// What one thread works in.
struct Desk {
  Buckets probes, entries;
  // The probes of one bucket.
  std::vector<Picture> held;
  Pairs pairs;
};

VIDTWIN_INLINE void Sort(const Side& side, const Picture& mask, int bits, Buckets& buckets) {
  const size_t count = side.pictures.size();
  buckets.starts.assign((size_t{1} << bits) + 2, 0);
  buckets.numbers.resize(count);
  buckets.order.resize(count + kLookAhead);
  std::fill(buckets.order.begin() + count, buckets.order.end(), 0);
  const Picture* pictures = side.pictures.data();
  uint16_t* numbers = buckets.numbers.data();
  uint32_t *starts = buckets.starts.data(), *order = buckets.order.data();
  for (size_t i = 0; i < count; i++) {
    numbers[i] = static_cast<uint16_t>(BucketOf(Upright(pictures[i], mask), mask, bits));
    starts[numbers[i] + 2]++;
  }
  std::partial_sum(buckets.starts.begin(), buckets.starts.end(), buckets.starts.begin());
  for (size_t i = 0; i < count; i++) order[starts[numbers[i] + 1]++] = static_cast<uint32_t>(i);
}

VIDTWIN_INLINE Picture Take(const Side& side, const Buckets& buckets, size_t at, const Picture& mask) {
  VIDTWIN_PREFETCH(&side.pictures[buckets.order[at + kLookAhead]]);
  return Upright(side.pictures[buckets.order[at]], mask);
}

VIDTWIN_INLINE void Join(const Job& job, size_t number, Desk& desk) {
  const Picture mask = job.masks[number];
  const int loosest = std::max(job.scan.limits.picture, job.scan.limits.still);
  const Buckets &probes = desk.probes, &entries = desk.entries;
  Sort(job.probes, mask, job.bucket_bits, desk.probes);
  Sort(job.entries, mask, job.bucket_bits, desk.entries);
  for (size_t bucket = 0; bucket < size_t{1} << job.bucket_bits; bucket++) {
    const size_t first = probes.starts[bucket], count = probes.starts[bucket + 1] - first;
    if (desk.held.size() < count) desk.held.resize(count);
    Picture* held = desk.held.data();
    for (size_t i = 0; i < count; i++) held[i] = Take(job.probes, probes, first + i, mask);
    for (size_t at = entries.starts[bucket], end = entries.starts[bucket + 1]; at < end; at++) {
      const Picture own = Take(job.entries, entries, at, mask);
      for (size_t i = 0; i < count; i++) {
        int distance = 0;
        for (int word = 0; word < kHalfWords; word++) distance += CountBits(own[word] ^ held[i][word]);
        if (distance > loosest) continue;
        const int entry = static_cast<int>(job.entries.owners[entries.order[at]]);
        Confirm(job, number, job.probes.owners[probes.order[first + i]], entry, desk.pairs);
      }
    }
  }
}

void JoinPortable(const Job& job, size_t mask, Desk& desk) { Join(job, mask, desk); }

#ifdef VIDTWIN_X86
// For the instruction that counts bits.
VIDTWIN_AVX2 void JoinAvx2(const Job& job, size_t mask, Desk& desk) { Join(job, mask, desk); }
#endif

Job JobFor(const HammingScan& scan, const Extent& extent, const std::vector<Picture>& masks, int level) {
  Job job{scan, masks, level, {}, {}, 1};
  for (size_t probe = 0; probe < scan.queries.size / sizeof(Hash); probe++) {
    if (scan.probe_levels[probe % scan.probe_levels.size] == level) job.probes.Add(scan.queries, probe, probe);
  }
  for (int entry = extent.lowest; entry < extent.highest; entry++)
    job.entries.Add(scan.table, size_t(entry) * scan.levels + level, entry);
  while (job.bucket_bits < kMaxBucketBits && (size_t{1} << job.bucket_bits) < job.probes.owners.size())
    job.bucket_bits++;
  return job;
}

}  // namespace

std::vector<int32_t> ScanIndexed([[maybe_unused]] Vectors vectors, const HammingScan& scan, Span<uint8_t> masks,
                                 int threads) {
  const Extent extent = CheckScan(scan, threads);
  Require(masks.size % sizeof(Picture) == 0, "masks must hold the bits of whole pictures");
  Require(scan.queries.size / sizeof(Hash) < INT32_MAX, "too many entries");
  std::vector<Picture> all_masks;
  for (size_t at = 0; at < masks.size; at += sizeof(Picture)) {
    all_masks.push_back(PictureAt(masks.data + at));
    Require(all_masks.back()[1] != 0 && all_masks.back()[2] != 0, "a mask must have bits that are odd each way");
  }
  std::vector<Job> jobs;
  for (int level = 0; level < scan.levels; level++) jobs.push_back(JobFor(scan, extent, all_masks, level));

  auto join = JoinPortable;
#ifdef VIDTWIN_X86
  if (vectors != Vectors::kPortable) join = JoinAvx2;
#endif
  std::atomic<size_t> next{0};
  return Gather(std::min(threads, kMaxIndexThreads), [&] {
    Desk desk;
    for (size_t turn; (turn = next++) < jobs.size() * all_masks.size();)
      join(jobs[turn / all_masks.size()], turn % all_masks.size(), desk);
    return std::move(desk.pairs);
  });
}

}  // namespace vidtwin
