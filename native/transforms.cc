#include "transforms.h"

#include <algorithm>
#include <cmath>

namespace vidtwin {
namespace {

constexpr int kOneBits = 12;
constexpr int kOne = 1 << kOneBits;
constexpr int kBoxUnits = 16;
constexpr int kShadeBits = 6;
constexpr int kMaxSide = 256;
// With more values in a cube, the sum of its 16-bit shades could pass 31 bits.
constexpr int kMaxCubeValues = 16384;
constexpr double kPi = 3.14159265358979323846;

// The pixels under one output cell, and the share of it that each covers. The shares add up to exactly kOne.
struct Cell {
  int first;
  std::vector<int32_t> weights;
};

std::vector<Cell> AreaWeights(int from, int to, int count) {
  const int pixel = kBoxUnits * count, width = to - from;
  std::vector<Cell> cells(count);
  for (int i = 0; i < count; i++) {
    const int start = from * count + i * width;
    const auto share_before = [&](int edge) { return std::clamp(edge - start, 0, width) * kOne / width; };
    cells[i].first = start / pixel;
    for (int at = cells[i].first; at <= (start + width - 1) / pixel; at++) {
      cells[i].weights.push_back(share_before((at + 1) * pixel) - share_before(at * pixel));
    }
  }
  return cells;
}

VIDTWIN_INLINE std::vector<uint16_t> ResizeAll(Span<uint8_t> frames, int side, Box box, int out_side) {
  const auto across = AreaWeights(box.left, box.right, out_side), down = AreaWeights(box.top, box.bottom, out_side);
  const size_t count = frames.size / (side * side);
  constexpr int kShift = 2 * kOneBits - kShadeBits;
  std::vector<uint16_t> out(count * out_side * out_side);
  uint16_t* next = out.data();
  int32_t row[kMaxSide];
  for (size_t frame = 0; frame < count; frame++) {
    for (const Cell& band : down) {
      std::fill_n(row, side, 0);
      const uint8_t* pixels = frames.data + (frame * side + band.first) * side;
      for (const int32_t weight : band.weights) {
        for (int x = 0; x < side; x++) row[x] += weight * pixels[x];
        pixels += side;
      }
      for (const Cell& cell : across) {
        int64_t sum = int64_t{1} << (kShift - 1);
        const int32_t* column = row + cell.first;
        for (const int64_t weight : cell.weights) sum += weight * *column++;
        *next++ = static_cast<uint16_t>(sum >> kShift);
      }
    }
  }
  return out;
}

std::vector<int32_t> Cosines(int length, int keep) {
  std::vector<int32_t> table;
  for (int k = 0; k < keep; k++) {
    for (int n = 0; n < length; n++) {
      table.push_back(static_cast<int32_t>(std::lround(kOne * std::cos(kPi * (n + 0.5) * k / length))));
    }
  }
  return table;
}

// Transforms an axis of `length` values that lie `stride` apart.
template <typename T>
VIDTWIN_INLINE std::vector<int32_t> TransformAxis(Span<T> values, int length, int stride, int keep) {
  const std::vector<int32_t> table = Cosines(length, keep);
  const size_t blocks = values.size / (length * stride);
  std::vector<int32_t> out(blocks * keep * stride);
  std::vector<int64_t> sums(stride);
  int32_t* next = out.data();
  for (size_t block = 0; block < blocks; block++) {
    const T* in = values.data + block * length * stride;
    for (int k = 0; k < keep; k++) {
      const int32_t* wave = &table[k * length];
      if (stride == 1) {
        int64_t sum = kOne / 2;
        for (int n = 0; n < length; n++) sum += int64_t{wave[n]} * in[n];
        *next++ = static_cast<int32_t>(sum >> kOneBits);
        continue;
      }
      std::fill(sums.begin(), sums.end(), kOne / 2);
      for (int n = 0; n < length; n++) {
        for (int i = 0; i < stride; i++) sums[i] += int64_t{wave[n]} * static_cast<int32_t>(in[n * stride + i]);
      }
      for (const int64_t sum : sums) *next++ = static_cast<int32_t>(sum >> kOneBits);
    }
  }
  return out;
}

VIDTWIN_INLINE std::vector<int32_t> TransformAll(Span<uint16_t> cubes, CubeShape shape) {
  const auto columns = TransformAxis(cubes, shape.side, shape.side, shape.keep_side);
  const auto rows = TransformAxis<int32_t>({columns.data(), columns.size()}, shape.side, 1, shape.keep_side);
  const int plane = shape.keep_side * shape.keep_side;
  return TransformAxis<int32_t>({rows.data(), rows.size()}, shape.depth, plane, shape.keep_depth);
}

bool Within(int value, int lowest, int highest) { return value >= lowest && value <= highest; }

}  // namespace

std::vector<uint16_t> Resize(Vectors vectors, Span<uint8_t> frames, int side, Box box, int out_side) {
  Require(Within(side, 1, kMaxSide) && Within(out_side, 1, kMaxSide), "sides must be from 1 to 256");
  Require(frames.size % (side * side) == 0, "frames must hold whole frames");
  const int edge = side * kBoxUnits;
  Require(Within(box.left, 0, edge) && Within(box.right, box.left + 1, edge) && Within(box.top, 0, edge) &&
              Within(box.bottom, box.top + 1, edge),
          "box must lie within the frame");
  return WithVectors(vectors, [=]() VIDTWIN_INLINED { return ResizeAll(frames, side, box, out_side); });
}

std::vector<int32_t> Dct3d(Vectors vectors, Span<uint16_t> cubes, CubeShape shape) {
  Require(Within(shape.side, 1, kMaxSide) && Within(shape.depth, 1, kMaxSide), "side and depth must be from 1 to 256");
  const int values = shape.side * shape.side * shape.depth;
  Require(values <= kMaxCubeValues, "a cube may hold at most 16384 values");
  Require(Within(shape.keep_side, 1, shape.side) && Within(shape.keep_depth, 1, shape.depth),
          "the bins kept must lie within the cube");
  Require(cubes.size % values == 0, "cubes must hold whole cubes");
  return WithVectors(vectors, [=]() VIDTWIN_INLINED { return TransformAll(cubes, shape); });
}

std::vector<uint8_t> PackSigns(Span<int32_t> bins, Span<uint16_t> order) {
  std::vector<uint8_t> bits((order.size + 7) / 8);
  for (size_t i = 0; i < order.size; i++) {
    const uint16_t bin = order[i];
    Require(bin < bins.size, "order must name bins that exist");
    if (bins[bin] > 0) bits[i / 8] |= static_cast<uint8_t>(1 << (i % 8));
  }
  return bits;
}

}  // namespace vidtwin
