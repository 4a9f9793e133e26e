#ifndef VIDTWIN_HAMMING_H_
#define VIDTWIN_HAMMING_H_

#include <cstdint>
#include <vector>

#include "span.h"
#include "vectors.h"

namespace vidtwin {

struct HammingLimits {
  int picture, motion, sum, still;
};

// The fields are those of HammingScan in src/kernel/kernel.ts.
struct HammingScan {
  Span<uint8_t> table;
  int levels;
  Span<uint8_t> still;
  Span<uint8_t> queries;
  Span<uint8_t> probe_levels;
  Span<uint8_t> query_still;
  Span<int32_t> ranges;
  HammingLimits limits;
};

// Query and entry numbers in turn, in order. Throws std::invalid_argument for sizes that do not fit.
std::vector<int32_t> ScanHamming(Vectors vectors, const HammingScan& scan, int threads);

// The same, for the pairs that also agree in all the picture bits of one of `masks`. It does not try every pair.
std::vector<int32_t> ScanIndexed(Vectors vectors, const HammingScan& scan, Span<uint8_t> masks, int threads);

}  // namespace vidtwin

#endif  // VIDTWIN_HAMMING_H_
