// Each sum adds its terms in the order of its TypeScript twin. The vectors hold several sums side by side.
#include "spectra.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "planes.h"

namespace vidtwin {
namespace {

// As many sums as stay in registers.
constexpr size_t kAbreast = 16;

// Sum `lane` is over `i` of `factors[i] * columns[i * stride + lane]`.
template <size_t kLanes, typename Out>
VIDTWIN_INLINE void SumsAbreast(const float* factors, const double* columns, size_t count, size_t stride, Out* out) {
  double sums[kLanes] = {};
  for (size_t i = 0; i < count; i++, columns += stride) {
    const double factor = factors[i];
    VIDTWIN_AS_VECTORS
    for (size_t lane = 0; lane < kLanes; lane++) sums[lane] += factor * columns[lane];
  }
  for (size_t lane = 0; lane < kLanes; lane++) out[lane] = static_cast<Out>(sums[lane]);
}

// Rows of `width` become the columns of a matrix whose rows are `stride` long.
std::vector<double> AsColumns(Span<float> rows, size_t width, size_t stride) {
  std::vector<double> columns(width * stride);
  for (size_t row = 0; row * width < rows.size; row++) {
    for (size_t i = 0; i < width; i++) columns[i * stride + row] = rows[row * width + i];
  }
  return columns;
}

void RequireRows(Span<int32_t> rows, size_t count, size_t spectra) {
  Require(count <= rows.size, "too few rows");
  for (size_t i = 0; i < count; i++) Require(size_t(rows[i]) < spectra, "rows must name spectra that exist");
}

}  // namespace

size_t CountSpectra(size_t values) {
  Require(values % kBins == 0, "spectra must be whole");
  return values / kBins;
}

void Transform(Vectors vectors, Span<float> squares, int side, Span<float> across, Span<float> down, Room<float> out) {
  const size_t count = CountSpectra(out.size), length = side;
  Require(squares.size == count * SquareSize(side), "squares must be whole");
  Require(across.size == kSpectrumSide * length && down.size == across.size, "a matrix must have 8 rows");
  const std::vector<double> columns = AsColumns(across, length, kSpectrumSide);
  std::vector<double> half(length * kSpectrumSide);
  WithVectors(vectors, [&]() VIDTWIN_INLINED {
    for (size_t square = 0; square < count; square++) {
      for (size_t y = 0; y < length; y++) {
        SumsAbreast<kSpectrumSide>(squares.data + (square * length + y) * length, columns.data(), length, kSpectrumSide,
                                   half.data() + y * kSpectrumSide);
      }
      for (size_t v = 0; v < kSpectrumSide; v++) {
        SumsAbreast<kSpectrumSide>(down.data + v * length, half.data(), length, kSpectrumSide,
                                   out.data + square * kBins + v * kSpectrumSide);
      }
    }
  });
}

void Dots(Vectors vectors, Span<float> a, Span<float> b, Room<double> out) {
  const size_t rows = CountSpectra(a.size), count = CountSpectra(b.size);
  Require(out.size == rows * count, "out must hold a product for each pair");
  const size_t stride = (count + kAbreast - 1) / kAbreast * kAbreast;
  const std::vector<double> columns = AsColumns(b, kBins, stride);
  WithVectors(vectors, [&]() VIDTWIN_INLINED {
    for (size_t first = 0; first < count; first += kAbreast) {
      for (size_t row = 0; row < rows; row++) {
        double sums[kAbreast];
        SumsAbreast<kAbreast>(a.data + row * kBins, columns.data() + first, kBins, stride, sums);
        std::copy_n(sums, std::min(kAbreast, count - first), out.data + row * count + first);
      }
    }
  });
}

void Blend(Vectors vectors, Span<float> spectra, Blends blends, int count, Room<float> out) {
  Require(size_t(count) <= std::min(blends.ends.size, CountSpectra(out.size)), "too many blends");
  // A copy, since writing to `out` may change any of the caller's arrays.
  const std::vector<int32_t> ends(blends.ends.data, blends.ends.data + count);
  Require(std::is_sorted(ends.begin(), ends.end()) && (count == 0 || ends[0] >= 0), "ends must rise");
  const size_t terms = count > 0 ? ends.back() : 0;
  Require(terms <= blends.weights.size, "too few weights");
  RequireRows(blends.rows, terms, CountSpectra(spectra.size));
  const std::vector<int32_t> rows(blends.rows.data, blends.rows.data + terms);
  WithVectors(vectors, [&]() VIDTWIN_INLINED {
    for (int i = 0; i < count; i++) {
      for (size_t first = 0; first < kBins; first += kAbreast) {
        double sums[kAbreast] = {};
        for (int term = i > 0 ? ends[i - 1] : 0; term < ends[i]; term++) {
          const float* from = spectra.data + rows[term] * kBins + first;
          VIDTWIN_AS_VECTORS
          for (size_t lane = 0; lane < kAbreast; lane++) sums[lane] += blends.weights[term] * from[lane];
        }
        for (size_t lane = 0; lane < kAbreast; lane++)
          out.data[i * kBins + first + lane] = static_cast<float>(sums[lane]);
      }
    }
  });
}

void SumProducts(Vectors vectors, Span<float> x, Span<float> y, Span<int32_t> rows, int count, Room<double> out) {
  Require(out.size == 5 * kBins, "out must hold five spectra");
  RequireRows(rows, size_t(count), std::min(CountSpectra(x.size), CountSpectra(y.size)));
  WithVectors(vectors, [=]() VIDTWIN_INLINED {
    double sums[5 * kBins] = {};
    for (int i = 0; i < count; i++) {
      const float *ones = x.data + rows[i] * kBins, *others = y.data + rows[i] * kBins;
      for (size_t bin = 0; bin < kBins; bin++) {
        const double one = ones[bin], other = others[bin];
        sums[bin] += one;
        sums[kBins + bin] += other;
        sums[2 * kBins + bin] += one * one;
        sums[3 * kBins + bin] += other * other;
        sums[4 * kBins + bin] += one * other;
      }
    }
    std::copy_n(sums, out.size, out.data);
  });
}

void ScoreTimings(Votes votes, Span<double> timings, Room<double> out) {
  const auto [likeness, partners, times] = votes;
  Require(timings.size == 2 * out.size, "timings must be whole");
  Require(times.size > 0 && likeness.size % times.size == 0, "likeness must hold a row for each time");
  const int64_t count = likeness.size / times.size;
  for (size_t slot = 0; slot < partners.size; slot++) Require(partners[slot] < count, "no such partner");
  const double slots = static_cast<double>(partners.size);
  for (size_t timing = 0; timing < out.size; timing++) {
    double sum = 0;
    int voters = 1;
    for (size_t j = 0; j < times.size; j++) {
      const double slot = timings[2 * timing] + times[j] * timings[2 * timing + 1];
      const int i = slot >= 0 && slot < slots ? partners[static_cast<int64_t>(slot)] : -1;
      if (i < 0) continue;
      sum += likeness[j * count + i];
      voters++;
    }
    out.data[timing] = sum / std::sqrt(voters);
  }
}

}  // namespace vidtwin
