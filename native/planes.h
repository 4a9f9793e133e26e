#ifndef VIDTWIN_PLANES_H_
#define VIDTWIN_PLANES_H_

#include "span.h"
#include "vectors.h"

// src/kernel/kernel.ts says what each routine computes. They throw std::invalid_argument for sizes that do not fit.
namespace vidtwin {

// In shares of a picture's width and height.
struct Area {
  double left, top, width, height;
};

// How many values a square of this side has.
size_t SquareSize(int side);

void Resample(Span<float> values, int side, Area area, int out_side, Room<float> out);
void Edges(Vectors vectors, Span<float> values, int side, bool soften, Room<float> out);

}  // namespace vidtwin

#endif  // VIDTWIN_PLANES_H_
