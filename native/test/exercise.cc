// Calls every kernel with random sizes, some of them wrong, on buffers with nothing to spare, so that a sanitizer
// sees any step outside them. Every vector path must give the same answer or the same refusal.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <random>

#include "../hamming.h"
#include "../planes.h"
#include "../spectra.h"
#include "../transforms.h"

namespace {

using vidtwin::kBins;
using vidtwin::Room;
using vidtwin::Span;
using vidtwin::Vectors;

constexpr int kRounds = 1500;
std::mt19937 engine(1);
int answered = 0, refused = 0;

int Between(int lowest, int highest) { return std::uniform_int_distribution<int>(lowest, highest)(engine); }

// Now and then a value that is a little or wildly wrong.
int Spoilt(int value) {
  const int wrong[] = {value + 1, value - 1, 0, -1, INT32_MAX, INT32_MIN + 1};
  return Between(0, 24) == 0 ? wrong[Between(0, 5)] : value;
}

// Sometimes all at the largest value, which is where sums would overflow.
template <typename T>
std::vector<T> Values(int count, int highest) {
  std::vector<T> values(count + (Between(0, 24) == 0));
  const bool is_full = Between(0, 4) == 0;
  for (T& value : values) value = static_cast<T>(is_full ? highest : Between(0, highest));
  return values;
}

template <typename T>
Span<T> All(const std::vector<T>& values) {
  return {values.data(), values.size()};
}

template <typename Call>
void Compare(const char* name, Call call) {
  using Answer = std::optional<decltype(call(Vectors::kPortable))>;
  const auto attempt = [&](Vectors vectors) -> Answer {
    try {
      return call(vectors);
    } catch (const std::invalid_argument&) {
      return std::nullopt;
    }
  };
  const Answer expected = attempt(Vectors::kPortable);
  (expected ? answered : refused)++;
  for (const Vectors vectors : vidtwin::SupportedVectors()) {
    if (attempt(vectors) == expected) continue;
    std::printf("%s differs with %s\n", name, vidtwin::NameOf(vectors));
    std::exit(1);
  }
}

// For a routine that writes into its caller's buffer.
template <typename T, typename Write>
void CompareWritten(const char* name, int size, Write write) {
  const std::vector<T> blank = Values<T>(size, 0);
  Compare(name, [&](Vectors vectors) {
    std::vector<T> out = blank;
    write(vectors, Room<T>{out.data(), out.size()});
    return out;
  });
}

void ExerciseResize() {
  const int side = Between(1, 40), edge = 16 * side, left = Between(0, edge - 1), top = Between(0, edge - 1);
  const auto frames = Values<uint8_t>(side * side * Between(0, 3), 255);
  const vidtwin::Box box{Spoilt(left), Spoilt(top), Spoilt(Between(left + 1, edge)), Spoilt(Between(top + 1, edge))};
  const int given_side = Spoilt(side), out_side = Spoilt(Between(1, 40));
  Compare("Resize", [&](Vectors vectors) { return Resize(vectors, All(frames), given_side, box, out_side); });
}

void ExerciseDct() {
  const bool is_largest = Between(0, 30) == 0;
  const int side = is_largest ? 32 : Between(1, 16), depth = is_largest ? 16 : Between(1, 8);
  const auto cubes = Values<uint16_t>(side * side * depth * Between(0, 2), UINT16_MAX);
  const vidtwin::CubeShape shape{Spoilt(side), Spoilt(depth), Spoilt(Between(1, side)), Spoilt(Between(1, depth))};
  Compare("Dct3d", [&](Vectors vectors) { return Dct3d(vectors, All(cubes), shape); });
}

void ExercisePacking() {
  const int count = Between(1, 100);
  const auto bins = Values<int32_t>(count, 1);
  const auto order = Values<uint16_t>(Between(0, 70), count - Between(0, 1));
  Compare("PackSigns", [&](Vectors) { return vidtwin::PackSigns(All(bins), All(order)); });
}

void ExerciseScan(bool needs_threads) {
  const int entries = needs_threads ? 3000 : Between(0, 150), count = needs_threads ? 150 : Between(0, 4);
  const int levels = Between(1, 5), probes = Between(0, 3);
  const auto table = Values<uint8_t>(entries * levels * 64, 255), still = Values<uint8_t>(entries, 1);
  const auto queries = Values<uint8_t>(count * probes * 64, 255), query_still = Values<uint8_t>(count, 1);
  const auto probe_levels = Values<uint8_t>(probes, levels - 1);
  auto ranges = Values<int32_t>(2 * count, entries);
  if (count > 0) ranges[0] = Spoilt(ranges[0]);
  const vidtwin::HammingLimits limits{Spoilt(Between(100, 125)), Between(100, 140), Between(200, 260),
                                      Between(95, 120)};
  const vidtwin::HammingScan scan{All(table),        Spoilt(levels),   All(still),  All(queries),
                                  All(probe_levels), All(query_still), All(ranges), limits};
  const int threads = Spoilt(Between(1, 4));
  Compare("ScanHamming", [&](Vectors vectors) { return ScanHamming(vectors, scan, threads); });
  // Few bits, or no pair would agree in them.
  const auto masks = Values<uint8_t>(32 * Between(0, 3), Between(0, 1));
  Compare("ScanIndexed", [&](Vectors vectors) { return ScanIndexed(vectors, scan, All(masks), threads); });
}

void ExercisePlanes() {
  const int side = Between(1, 20), out_side = Between(1, 20);
  const int given_side = Spoilt(side), given_out_side = Spoilt(out_side);
  const auto values = Values<float>(side * side, 255);
  const auto share = [] { return Between(0, 24) == 0 ? NAN : Spoilt(Between(-20, 20)) / 10.0; };
  const vidtwin::Area area{share(), share(), share(), share()};
  CompareWritten<float>("Resample", out_side * out_side, [&](Vectors, Room<float> out) {
    Resample(All(values), given_side, area, given_out_side, out);
  });
  CompareWritten<float>("Edges", side * side, [&](Vectors vectors, Room<float> out) {
    Edges(vectors, All(values), given_side, out_side % 2, out);
  });
  const auto across = Values<float>(8 * side, 9), down = Values<float>(8 * side, 9);
  CompareWritten<float>("Transform", kBins, [&](Vectors vectors, Room<float> out) {
    Transform(vectors, All(values), given_side, All(across), All(down), out);
  });
}

void ExerciseSpectra() {
  const int first = Between(1, 20), second = Between(1, 20), count = Between(0, 4), given_count = Spoilt(count);
  const auto a = Values<float>(first * kBins, 255), b = Values<float>(second * kBins, 255);
  CompareWritten<double>("Dots", first * second,
                         [&](Vectors vectors, Room<double> out) { Dots(vectors, All(a), All(b), out); });
  auto rows = Values<int32_t>(2 * count, std::min(first, second) - 1);
  std::vector<int32_t> ends;
  for (int i = 1; i <= count; i++) ends.push_back(Spoilt(2 * i));
  if (count > 0) rows[0] = Spoilt(rows[0]);
  const auto weights = Values<double>(2 * count, 9);
  CompareWritten<float>("Blend", count * kBins, [&](Vectors vectors, Room<float> out) {
    Blend(vectors, All(a), {All(ends), All(rows), All(weights)}, given_count, out);
  });
  CompareWritten<double>("SumProducts", 5 * kBins, [&](Vectors vectors, Room<double> out) {
    SumProducts(vectors, All(a), All(b), All(rows), given_count, out);
  });
  const auto likeness = Values<float>(first * second, 9);
  const auto partners = Values<int16_t>(Between(0, 30), first - (Between(0, 9) > 0));
  const auto times = Values<double>(second, 9), timings = Values<double>(2 * count, 4);
  CompareWritten<double>("ScoreTimings", count, [&](Vectors, Room<double> out) {
    ScoreTimings({All(likeness), All(partners), All(times)}, All(timings), out);
  });
}

}  // namespace

int main() {
  for (int round = 0; round < kRounds; round++) {
    ExerciseResize();
    ExerciseDct();
    ExercisePacking();
    ExerciseScan(round % 150 == 0);
    ExercisePlanes();
    ExerciseSpectra();
  }
  std::printf("%d calls answered and %d refused, alike on every vector path\n", answered, refused);
  return answered > kRounds && refused > kRounds / 10 ? 0 : 1;
}
