#include "sieve.h"

#include <algorithm>
#include <cstdlib>

#ifdef VIDTWIN_X86
#include <immintrin.h>
#endif
#ifdef VIDTWIN_NEON
#include <arm_neon.h>
#endif

// With d0 to d3 differing bits in the four words, the least distance over the four flips is
//   d0 + 64 + min(d1 - |d2 + d3 - 64|, 64 - d1 - |d2 - d3|).
namespace vidtwin {
namespace {

uint64_t SievePortable(const Tile& tile, const uint64_t* query, int limit) {
  uint64_t near = 0;
  for (int i = 0; i < kTileEntries; i++) {
    int d[kHalfWords];
    for (int word = 0; word < kHalfWords; word++) d[word] = CountBits(tile.words[word][i] ^ query[word]);
    const int rest = std::min(d[1] - std::abs(d[2] + d[3] - kWordBits), kWordBits - d[1] - std::abs(d[2] - d[3]));
    if (d[0] + kWordBits + rest <= limit) near |= uint64_t{1} << i;
  }
  return near;
}

#ifdef VIDTWIN_X86
// Counts by table look-up on each half byte. Each count lands in the low half of a 64-bit lane.
VIDTWIN_AVX2 inline __m256i DifferingAvx2(const uint64_t* words, uint64_t query) {
  const __m256i counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const __m256i nibble = _mm256_set1_epi8(0x0f);
  const __m256i bits = _mm256_xor_si256(_mm256_load_si256(reinterpret_cast<const __m256i*>(words)),
                                        _mm256_set1_epi64x(static_cast<int64_t>(query)));
  const __m256i low = _mm256_shuffle_epi8(counts, _mm256_and_si256(bits, nibble));
  const __m256i high = _mm256_shuffle_epi8(counts, _mm256_and_si256(_mm256_srli_epi16(bits, 4), nibble));
  return _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}

VIDTWIN_AVX2 uint64_t SieveAvx2(const Tile& tile, const uint64_t* query, int limit) {
  const __m256i full = _mm256_set1_epi64x(kWordBits), bound = _mm256_set1_epi32(limit - kWordBits + 1);
  uint64_t near = 0;
  for (int i = 0; i < kTileEntries; i += 4) {
    __m256i d[kHalfWords];
    for (int word = 0; word < kHalfWords; word++) d[word] = DifferingAvx2(&tile.words[word][i], query[word]);
    const __m256i same = _mm256_abs_epi32(_mm256_sub_epi32(_mm256_add_epi32(d[2], d[3]), full));
    const __m256i opposed = _mm256_abs_epi32(_mm256_sub_epi32(d[2], d[3]));
    const __m256i rest =
        _mm256_min_epi32(_mm256_sub_epi32(d[1], same), _mm256_sub_epi32(_mm256_sub_epi32(full, d[1]), opposed));
    const __m256i within = _mm256_slli_epi64(_mm256_cmpgt_epi32(bound, _mm256_add_epi32(d[0], rest)), 32);
    near |= static_cast<uint64_t>(_mm256_movemask_pd(_mm256_castsi256_pd(within))) << i;
  }
  return near;
}

VIDTWIN_AVX512 uint64_t SieveAvx512(const Tile& tile, const uint64_t* query, int limit) {
  const __m512i full = _mm512_set1_epi64(kWordBits), bound = _mm512_set1_epi64(limit - kWordBits);
  // The unmasked forms start from an undefined vector, which GCC 12 warns about.
  constexpr __mmask8 kAll = 0xff;
  uint64_t near = 0;
  for (int i = 0; i < kTileEntries; i += 8) {
    __m512i d[kHalfWords];
    for (int word = 0; word < kHalfWords; word++) {
      const __m512i wanted = _mm512_set1_epi64(static_cast<int64_t>(query[word]));
      d[word] = _mm512_popcnt_epi64(_mm512_xor_si512(_mm512_load_si512(&tile.words[word][i]), wanted));
    }
    const __m512i same = _mm512_maskz_abs_epi64(kAll, _mm512_sub_epi64(_mm512_add_epi64(d[2], d[3]), full));
    const __m512i opposed = _mm512_maskz_abs_epi64(kAll, _mm512_sub_epi64(d[2], d[3]));
    const __m512i rest = _mm512_maskz_min_epi64(kAll, _mm512_sub_epi64(d[1], same),
                                                _mm512_sub_epi64(_mm512_sub_epi64(full, d[1]), opposed));
    near |= static_cast<uint64_t>(_mm512_cmple_epi64_mask(_mm512_add_epi64(d[0], rest), bound)) << i;
  }
  return near;
}
#endif

#ifdef VIDTWIN_NEON
// The counts of eight entries. NEON counts within bytes, and three rounds of adding neighbours sum each entry's eight.
inline int16x8_t DifferingNeon(const uint64_t* words, uint64_t query) {
  const uint64x2_t wanted = vdupq_n_u64(query);
  const auto count = [&](int at) { return vcntq_u8(vreinterpretq_u8_u64(veorq_u64(vld1q_u64(words + at), wanted))); };
  const uint8x16_t halves = vpaddq_u8(vpaddq_u8(count(0), count(2)), vpaddq_u8(count(4), count(6)));
  return vreinterpretq_s16_u16(vpaddlq_u8(halves));
}

uint64_t SieveNeon(const Tile& tile, const uint64_t* query, int limit) {
  constexpr uint16_t kLaneBits[] = {1, 2, 4, 8, 16, 32, 64, 128};
  const int16x8_t full = vdupq_n_s16(kWordBits), bound = vdupq_n_s16(static_cast<int16_t>(limit - kWordBits));
  uint64_t near = 0;
  for (int i = 0; i < kTileEntries; i += 8) {
    int16x8_t d[kHalfWords];
    for (int word = 0; word < kHalfWords; word++) d[word] = DifferingNeon(&tile.words[word][i], query[word]);
    const int16x8_t same = vabdq_s16(vaddq_s16(d[2], d[3]), full), opposed = vabdq_s16(d[2], d[3]);
    const int16x8_t rest = vminq_s16(vsubq_s16(d[1], same), vsubq_s16(vsubq_s16(full, d[1]), opposed));
    const uint16x8_t within = vcleq_s16(vaddq_s16(d[0], rest), bound);
    near |= uint64_t{vaddvq_u16(vandq_u16(within, vld1q_u16(kLaneBits)))} << i;
  }
  return near;
}
#endif

}  // namespace

Sieve ChooseSieve([[maybe_unused]] Vectors vectors) {
#ifdef VIDTWIN_X86
  if (vectors == Vectors::kAvx512) return SieveAvx512;
  if (vectors == Vectors::kAvx2) return SieveAvx2;
#endif
#ifdef VIDTWIN_NEON
  if (vectors == Vectors::kNeon) return SieveNeon;
#endif
  return SievePortable;
}

}  // namespace vidtwin
