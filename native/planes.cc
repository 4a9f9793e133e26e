#include "planes.h"

#include <algorithm>
#include <vector>

namespace vidtwin {
namespace {

// Every place in a square then fits an int.
constexpr int kMaxSide = 16384;

// Where a sample falls: the pixel before it, and how far past that it lies.
struct Tap {
  int pixel;
  double share;
};

Tap TapAt(double start, double length, int i, int out_side, int side) {
  const double wanted = (start + ((i + 0.5) * length) / out_side) * side - 0.5;
  // Written so that a place that is no number falls inside too.
  const double place = wanted > 0 ? std::min(wanted, side - 1.0001) : 0;
  return {static_cast<int>(place), place - static_cast<int>(place)};
}

VIDTWIN_INLINE double OneTwoOne(double before, double middle, double after) { return before + 2 * middle + after; }

VIDTWIN_INLINE void Blur(const float* values, int side, int reach, float* rows, float* out) {
  for (int y = 0; y < side; y++) {
    const float* from = values + y * side;
    float* to = rows + y * side;
    const int inner = std::min(reach, side), outer = std::max(side - reach, inner);
    for (int x = inner; x < outer; x++)
      to[x] = static_cast<float>(OneTwoOne(from[x - reach], from[x], from[x + reach]));
    for (int x = 0; x < side; x = x + 1 == inner ? outer : x + 1) {
      to[x] = static_cast<float>(OneTwoOne(from[std::max(x - reach, 0)], from[x], from[std::min(x + reach, side - 1)]));
    }
  }
  for (int y = 0; y < side; y++) {
    const float *above = rows + std::max(y - reach, 0) * side, *below = rows + std::min(y + reach, side - 1) * side;
    for (int x = 0; x < side; x++) {
      out[y * side + x] = static_cast<float>(OneTwoOne(above[x], rows[y * side + x], below[x]) * 0.0625);
    }
  }
}

}  // namespace

size_t SquareSize(int side) {
  Require(side >= 1 && side <= kMaxSide, "sides must be from 1 to 16384");
  return size_t(side) * side;
}

void Resample(Span<float> values, int side, Area area, int out_side, Room<float> out) {
  Require(values.size == SquareSize(side) && side > 1, "values must hold one square, of more than a pixel");
  Require(out.size == SquareSize(out_side), "out must hold one square");
  std::vector<Tap> columns(out_side);
  for (int x = 0; x < out_side; x++) columns[x] = TapAt(area.left, area.width, x, out_side, side);
  for (int y = 0; y < out_side; y++) {
    const Tap row = TapAt(area.top, area.height, y, out_side, side);
    for (int x = 0; x < out_side; x++) {
      const float* at = values.data + row.pixel * side + columns[x].pixel;
      const double upper = at[0] + (double{at[1]} - at[0]) * columns[x].share;
      const double lower = at[side] + (double{at[side + 1]} - at[side]) * columns[x].share;
      out.data[y * out_side + x] = static_cast<float>(upper + (lower - upper) * row.share);
    }
  }
}

void Edges(Vectors vectors, Span<float> values, int side, bool soften, Room<float> out) {
  Require(values.size == SquareSize(side) && out.size == values.size, "values and out must hold one square");
  std::vector<float> scratch(2 * values.size);
  float *rows = scratch.data(), *soft = rows + values.size;
  WithVectors(vectors, [=]() VIDTWIN_INLINED {
    Blur(values.data, side, 1, rows, soft);
    Blur(soft, side, 2, rows, out.data);
    const float* sharp = soften ? soft : values.data;
    for (size_t at = 0; at < out.size; at++) out.data[at] = static_cast<float>(double{sharp[at]} - out.data[at]);
  });
}

}  // namespace vidtwin
