// The N-API side of the routines that work on floats.
#include "convert.h"
#include "planes.h"
#include "spectra.h"

namespace vidtwin {
namespace {

Span<float> ToFloats(const Napi::Value& value, const char* name) {
  return ToSpan<float>(value, napi_float32_array, name);
}

Span<double> ToDoubles(const Napi::Value& value, const char* name) {
  return ToSpan<double>(value, napi_float64_array, name);
}

Span<int32_t> ToInts(const Napi::Value& value, const char* name) {
  return ToSpan<int32_t>(value, napi_int32_array, name);
}

// Has a routine write straight into a new array.
template <typename T, typename Write>
Napi::Value Written(Napi::Env env, size_t size, Write write) {
  Require(size <= INT32_MAX / sizeof(T), "the result would be too large");
  auto array = Napi::TypedArrayOf<T>::New(env, size);
  write(Room<T>{array.Data(), size});
  return array;
}

Napi::Value CallResample(Vectors, const Napi::CallbackInfo& info) {
  const auto fields = ToObject(info[2], "area");
  const auto field = [&](const char* name) { return ToDouble(fields.Get(name), name); };
  const Area area{field("left"), field("top"), field("width"), field("height")};
  const int side = ToInt(info[1], "side"), out_side = ToInt(info[3], "outSide");
  return Written<float>(info.Env(), SquareSize(out_side),
                        [&](Room<float> out) { Resample(ToFloats(info[0], "values"), side, area, out_side, out); });
}

Napi::Value CallEdges(Vectors vectors, const Napi::CallbackInfo& info) {
  const int side = ToInt(info[1], "side");
  return Written<float>(info.Env(), SquareSize(side), [&](Room<float> out) {
    Edges(vectors, ToFloats(info[0], "values"), side, info[2].ToBoolean(), out);
  });
}

Napi::Value CallTransform(Vectors vectors, const Napi::CallbackInfo& info) {
  const int side = ToInt(info[1], "side");
  const auto squares = ToFloats(info[0], "squares");
  return Written<float>(info.Env(), squares.size / SquareSize(side) * kBins, [&](Room<float> out) {
    Transform(vectors, squares, side, ToFloats(info[2], "across"), ToFloats(info[3], "down"), out);
  });
}

Napi::Value CallDots(Vectors vectors, const Napi::CallbackInfo& info) {
  const auto a = ToFloats(info[0], "a"), b = ToFloats(info[1], "b");
  return Written<double>(info.Env(), CountSpectra(a.size) * CountSpectra(b.size),
                         [&](Room<double> out) { Dots(vectors, a, b, out); });
}

Napi::Value CallBlend(Vectors vectors, const Napi::CallbackInfo& info) {
  const auto fields = ToObject(info[1], "blends");
  const Napi::Value ends = fields.Get("ends"), rows = fields.Get("rows"), weights = fields.Get("weights");
  const Blends blends{ToInts(ends, "ends"), ToInts(rows, "rows"), ToDoubles(weights, "weights")};
  Blend(vectors, ToFloats(info[0], "spectra"), blends, ToInt(info[2], "count"),
        ToRoom<float>(info[3], napi_float32_array, "out"));
  return info.Env().Undefined();
}

Napi::Value CallSumProducts(Vectors vectors, const Napi::CallbackInfo& info) {
  SumProducts(vectors, ToFloats(info[0], "x"), ToFloats(info[1], "y"), ToInts(info[2], "rows"), ToInt(info[3], "count"),
              ToRoom<double>(info[4], napi_float64_array, "out"));
  return info.Env().Undefined();
}

Napi::Value CallScoreTimings(Vectors, const Napi::CallbackInfo& info) {
  const auto fields = ToObject(info[0], "votes");
  const Napi::Value likeness = fields.Get("likeness"), partners = fields.Get("partners"), times = fields.Get("times");
  const Votes votes{ToFloats(likeness, "likeness"), ToSpan<int16_t>(partners, napi_int16_array, "partners"),
                    ToDoubles(times, "times")};
  const auto timings = ToDoubles(info[1], "timings");
  return Written<double>(info.Env(), timings.size / 2, [&](Room<double> out) { ScoreTimings(votes, timings, out); });
}

}  // namespace

void BindJudge(Vectors vectors, Napi::Object kernel) {
  kernel.Set("resample", Bind(kernel.Env(), vectors, CallResample));
  kernel.Set("edges", Bind(kernel.Env(), vectors, CallEdges));
  kernel.Set("transform", Bind(kernel.Env(), vectors, CallTransform));
  kernel.Set("dots", Bind(kernel.Env(), vectors, CallDots));
  kernel.Set("blend", Bind(kernel.Env(), vectors, CallBlend));
  kernel.Set("sumProducts", Bind(kernel.Env(), vectors, CallSumProducts));
  kernel.Set("scoreTimings", Bind(kernel.Env(), vectors, CallScoreTimings));
}

}  // namespace vidtwin
