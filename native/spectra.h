#ifndef VIDTWIN_SPECTRA_H_
#define VIDTWIN_SPECTRA_H_

#include <cstdint>

#include "span.h"
#include "vectors.h"

// src/kernel/kernel.ts says what each routine computes. They throw std::invalid_argument for sizes that do not fit.
namespace vidtwin {

constexpr size_t kSpectrumSide = 8;
constexpr size_t kBins = kSpectrumSide * kSpectrumSide;

struct Blends {
  Span<int32_t> ends, rows;
  Span<double> weights;
};

struct Votes {
  Span<float> likeness;
  Span<int16_t> partners;
  Span<double> times;
};

size_t CountSpectra(size_t values);

void Transform(Vectors vectors, Span<float> squares, int side, Span<float> across, Span<float> down, Room<float> out);
void Dots(Vectors vectors, Span<float> a, Span<float> b, Room<double> out);
void Blend(Vectors vectors, Span<float> spectra, Blends blends, int count, Room<float> out);
void SumProducts(Vectors vectors, Span<float> x, Span<float> y, Span<int32_t> rows, int count, Room<double> out);
void ScoreTimings(Votes votes, Span<double> timings, Room<double> out);

}  // namespace vidtwin

#endif  // VIDTWIN_SPECTRA_H_
