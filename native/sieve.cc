#include "sieve.h"

#include <array>
#include <cstring>

#include "sliced.h"

namespace vidtwin {
namespace {

constexpr int kZeros = kWordBits, kOnes = kWordBits + 1;
constexpr int kPicks = kWordBits / 2;
// From here on, most pictures are near under some flip.
constexpr int kLoosestLimit = 127;

constexpr uint16_t PickOf(int plane) { return static_cast<uint16_t>(plane * sizeof(Plane)); }

struct SetBits {
  uint16_t picks[8];
  int count;
};

// For each value of a word's lowest byte.
constexpr auto kSetBits = [] {
  std::array<SetBits, 256> table{};
  for (int byte = 0; byte < 256; byte++) {
    for (int bit = 0; bit < 8; bit++) {
      if ((byte >> bit) & 1) table[byte].picks[table[byte].count++] = PickOf(bit);
    }
  }
  return table;
}();

// A vector holds the lanes of a plane from `lane` on.
template <typename Bits>
VIDTWIN_INLINE void Load(const Plane& plane, int lane, Bits& bits) {
  std::memcpy(&bits, plane.lanes + lane, sizeof(Bits));
}

template <typename Bits>
VIDTWIN_INLINE void Store(const Bits& bits, int lane, Plane& plane) {
  std::memcpy(plane.lanes + lane, &bits, sizeof(Bits));
}

// Swaps the rows and columns of the 64 by 64 bits in each lane.
template <typename Bits>
VIDTWIN_INLINE void Transpose(Plane* rows, int lane) {
  uint64_t mask = 0xffffffff;
  for (int gap = kWordBits / 2; gap > 0; gap /= 2, mask ^= mask << gap) {
    for (int row = 0; row < kWordBits; row = (row + gap + 1) & ~gap) {
      Bits upper, lower;
      Load(rows[row], lane, upper);
      Load(rows[row + gap], lane, lower);
      const Bits swapped = ((upper >> gap) ^ lower) & mask;
      Store<Bits>(upper ^ (swapped << gap), lane, rows[row]);
      Store<Bits>(lower ^ swapped, lane, rows[row + gap]);
    }
  }
}

template <typename Bits>
struct EachSetBit {
  const Plane* plane;
  int lane;
  VIDTWIN_INLINE void operator()(Bits& bits) {
    Load(*plane++, lane, bits);
    bits = ~bits;
  }
};

template <typename Bits>
struct EachPick {
  const Tile::Word* words;
  const Probe::Word* probes;
  int lane, pick;
  VIDTWIN_INLINE void Take(int word, Bits& bits) const {
    const auto* planes = reinterpret_cast<const uint8_t*>(words[word].planes) + lane * sizeof(uint64_t);
    std::memcpy(&bits, planes + probes[word].picks[pick], sizeof(Bits));
  }
  VIDTWIN_INLINE void operator()(Two<Bits>& bits) {
    Take(0, bits.one);
    Take(1, bits.other);
    pick++;
  }
};

template <typename Bits>
VIDTWIN_INLINE void Fill(const uint8_t* pictures, size_t stride, int count, Tile& tile) {
  for (int i = 0; i < kTileEntries; i++) {
    uint64_t picture[kHalfWords] = {};
    if (i < count) std::memcpy(picture, pictures + i * stride, sizeof(picture));
    for (int word = 0; word < kHalfWords; word++)
      tile.words[word].planes[i % kWordBits].lanes[i / kWordBits] = ~picture[word];
  }
  for (Tile::Word& word : tile.words) {
    std::memset(&word.planes[kZeros], 0, sizeof(Plane));
    std::memset(&word.planes[kOnes], 0xff, sizeof(Plane));
    for (int lane = 0; lane < kPlaneLanes; lane += sizeof(Bits) / sizeof(uint64_t)) {
      Transpose<Bits>(word.planes, lane);
      for (int addend = 0; addend < 2; addend++) {
        Bits digits[kCountDigits] = {};
        Load(word.planes[kZeros + addend], lane, digits[0]);
        EachSetBit<Bits> next{word.planes, lane};
        Count<kCountDigits - 1>(next, digits, digits[kCountDigits - 1]);
        for (int digit = 0; digit < kCountDigits; digit++) Store(digits[digit], lane, word.counts[addend][digit]);
      }
    }
  }
}

// The differing bits of two words, each plus 32. If the probe has m bits set and an entry has n, and k of the probe's
// are clear in the entry, they differ in n + 2k - m. So only the m planes are added up, and padding makes up 32 - m.
template <typename Bits>
VIDTWIN_INLINE void Differing(const Tile::Word* words, const Probe::Word* probes, int lane, Two<Bits>* digits) {
  VIDTWIN_UNROLL
  for (int digit = 0; digit < kCountDigits; digit++) {
    Load(words[0].counts[probes[0].addend][digit], lane, digits[digit].one);
    Load(words[1].counts[probes[1].addend][digit], lane, digits[digit].other);
  }
  EachPick<Bits> next{words, probes, lane, 0};
  Two<Bits> carry, inverter;
  Count<kCountDigits - 2>(next, digits + 1, carry);
  digits[kCountDigits - 1].one ^= carry.one;
  digits[kCountDigits - 1].other ^= carry.other;
  Load(words[0].planes[probes[0].inverter], lane, inverter.one);
  Load(words[1].planes[probes[1].inverter], lane, inverter.other);
  VIDTWIN_UNROLL
  for (int digit = 0; digit < kCountDigits; digit++) {
    digits[digit].one ^= inverter.one;
    digits[digit].other ^= inverter.other;
  }
}

// Works out p = a + b and q = c + d, and whether `p < q` or `p + q < 256`, from their digits, lowest first.
template <typename Bits>
struct Comparison {
  Bits p_carry, q_carry, is_less, overflows;
  VIDTWIN_INLINE void Take(const Bits& a, const Bits& b, const Bits& c, const Bits& d) {
    Bits p, q, unused;
    AddDigits(a, b, p_carry, p, p_carry);
    AddDigits(c, d, q_carry, q, q_carry);
    AddDigits(overflows, p, q, unused, overflows);
    const Bits not_p = ~p;
    AddDigits(is_less, not_p, q, unused, is_less);
  }
  VIDTWIN_INLINE void Mark(Bits& near) const { near |= (is_less | ~overflows) & ~p_carry; }
};

// With 32 + x0 to 32 + x3 differing bits in the four words, the least distance over the four flips is the lesser of
// 128 + x0 + x1 - |x2 + x3| and 128 + x0 - x1 - |x2 - x3|. So with p = 255 - limit + x0 + x1 and q = 128 + x2 + x3, or
// the same with x1 and x3 taken away, an entry is near if p - 127 <= |q - 128|.
template <typename Bits>
VIDTWIN_INLINE void Sift(const Tile& tile, const Probe& probe, int limit, Plane& near) {
  const Plane* planes = tile.words[0].planes;
  if (limit > kLoosestLimit) return void(near = planes[kOnes]);
  for (int lane = 0; lane < kPlaneLanes; lane += sizeof(Bits) / sizeof(uint64_t)) {
    Two<Bits> first[kCountDigits], last[kCountDigits];
    Differing(tile.words, probe.words, lane, first);
    Differing(tile.words + 2, probe.words + 2, lane, last);
    const Bits none{}, all = ~none;
    Comparison<Bits> added{none, none, none, none}, taken{all, all, none, none};
    Bits raised, carry{}, found{};
    VIDTWIN_UNROLL
    for (int digit = 0; digit < kCountDigits; digit++) {
      Load(planes[kZeros + (((kLoosestLimit - limit) >> digit) & 1)], lane, raised);
      AddDigits(first[digit].one, raised, carry, raised, carry);
      added.Take(raised, first[digit].other, last[digit].one, last[digit].other);
      taken.Take(raised, ~first[digit].other, last[digit].one, ~last[digit].other);
    }
    added.Take(carry, none, none, none);
    taken.Take(carry, none, none, none);
    added.Mark(found);
    taken.Mark(found);
    Store(found, lane, near);
  }
}

#ifdef VIDTWIN_X86
VIDTWIN_AVX2 void FillAvx2(const uint8_t* pictures, size_t stride, int count, Tile& tile) {
  Fill<Bits256>(pictures, stride, count, tile);
}

VIDTWIN_AVX2 void SiftAvx2(const Tile& tile, const Probe& probe, int limit, Plane& near) {
  Sift<Bits256>(tile, probe, limit, near);
}

VIDTWIN_AVX512 VIDTWIN_FLATTEN void FillAvx512(const uint8_t* pictures, size_t stride, int count, Tile& tile) {
  Fill<Bits512>(pictures, stride, count, tile);
}

VIDTWIN_AVX512 VIDTWIN_FLATTEN void SiftAvx512(const Tile& tile, const Probe& probe, int limit, Plane& near) {
  Sift<Bits512>(tile, probe, limit, near);
}
#endif

}  // namespace

Probe ToProbe(const uint64_t* picture) {
  Probe probe;
  for (int i = 0; i < kHalfWords; i++) {
    Probe::Word& word = probe.words[i];
    // A word with most bits set is inverted, and so is its count: one less than the count, inverted, is 128 less it.
    const bool is_inverted = CountBits(picture[i]) > kPicks;
    const uint64_t bits = is_inverted ? ~picture[i] : picture[i];
    int count = 0;
    for (int first = 0; first < kWordBits; first += 8) {
      const SetBits set = kSetBits[(bits >> first) & 0xff];
      for (int at = 0; at < 8; at++) word.picks[count + at] = static_cast<uint16_t>(set.picks[at] + PickOf(first));
      count += set.count;
    }
    const int padding = kPicks - count - is_inverted;
    for (int pad = 0; count + pad < kPicks; pad++) word.picks[count + pad] = PickOf(pad < padding / 2 ? kOnes : kZeros);
    word.addend = static_cast<uint8_t>(padding % 2);
    word.inverter = is_inverted ? kOnes : kZeros;
  }
  return probe;
}

Sieve ChooseSieve([[maybe_unused]] Vectors vectors) {
#ifdef VIDTWIN_X86
  if (vectors == Vectors::kAvx512) return {FillAvx512, SiftAvx512};
  if (vectors == Vectors::kAvx2) return {FillAvx2, SiftAvx2};
#endif
#ifdef VIDTWIN_NEON
  if (vectors == Vectors::kNeon) return {Fill<uint64x2_t>, Sift<uint64x2_t>};
#endif
  return {Fill<uint64_t>, Sift<uint64_t>};
}

}  // namespace vidtwin
