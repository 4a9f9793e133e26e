#ifndef VIDTWIN_TRANSFORMS_H_
#define VIDTWIN_TRANSFORMS_H_

#include <cstdint>
#include <vector>

#include "span.h"
#include "vectors.h"

// src/kernel/kernel.ts says what each routine computes. They throw std::invalid_argument for sizes that do not fit.
namespace vidtwin {

// Edges in sixteenths of a pixel.
struct Box {
  int left, top, right, bottom;
};

struct CubeShape {
  int side, depth, keep_side, keep_depth;
};

std::vector<uint16_t> Resize(Vectors vectors, Span<uint8_t> frames, int side, Box box, int out_side);
std::vector<int32_t> Dct3d(Vectors vectors, Span<uint16_t> cubes, CubeShape shape);
std::vector<uint8_t> PackSigns(Span<int32_t> bins, Span<uint16_t> order);

}  // namespace vidtwin

#endif  // VIDTWIN_TRANSFORMS_H_
