// The N-API side of the addon: it converts arguments and results, and holds no state.
#include <napi.h>

#include <string>

#include "convert.h"
#include "hamming.h"
#include "launch.h"
#include "transforms.h"

namespace vidtwin {
namespace {

// See INTERFACE_VERSION in src/kernel/load.ts.
constexpr int kInterfaceVersion = 3;

Napi::Value CallResize(Vectors vectors, const Napi::CallbackInfo& info) {
  const auto edges = ToObject(info[2], "box");
  const auto edge = [&](uint32_t i) { return ToInt(edges.Get(i), "box"); };
  const Box box{edge(0), edge(1), edge(2), edge(3)};
  const int side = ToInt(info[1], "side"), out_side = ToInt(info[3], "outSide");
  return ToArray(info.Env(), Resize(vectors, ToBytes(info[0], "frames"), side, box, out_side));
}

Napi::Value CallDct3d(Vectors vectors, const Napi::CallbackInfo& info) {
  const CubeShape shape{ToInt(info[1], "side"), ToInt(info[2], "depth"), ToInt(info[3], "keepSide"),
                        ToInt(info[4], "keepDepth")};
  return ToArray(info.Env(), Dct3d(vectors, ToSpan<uint16_t>(info[0], napi_uint16_array, "cubes"), shape));
}

Napi::Value CallPackSigns(Vectors, const Napi::CallbackInfo& info) {
  return ToArray(info.Env(), PackSigns(ToSpan<int32_t>(info[0], napi_int32_array, "bins"),
                                       ToSpan<uint16_t>(info[1], napi_uint16_array, "order")));
}

HammingScan ToScan(const Napi::Value& value) {
  const auto fields = ToObject(value, "scan"), bounds = ToObject(fields.Get("limits"), "limits");
  const auto limit = [&](const char* name) { return ToInt(bounds.Get(name), name); };
  const HammingLimits limits{limit("picture"), limit("motion"), limit("sum"), limit("still")};
  const int levels = ToInt(fields.Get("levels"), "levels");
  const Napi::Value table = fields.Get("table"), still = fields.Get("still"), queries = fields.Get("queries"),
                    probe_levels = fields.Get("probeLevels"), query_still = fields.Get("queryStill"),
                    ranges = fields.Get("ranges");
  return {ToBytes(table, "table"),
          levels,
          ToBytes(still, "still"),
          ToBytes(queries, "queries"),
          ToBytes(probe_levels, "probeLevels"),
          ToBytes(query_still, "queryStill"),
          ToSpan<int32_t>(ranges, napi_int32_array, "ranges"),
          limits};
}

Napi::Value CallScanHamming(Vectors vectors, const Napi::CallbackInfo& info) {
  const HammingScan scan = ToScan(info[0]);
  return ToArray(info.Env(), ScanHamming(vectors, scan, ToInt(info[1], "threads")));
}

Napi::Value CallScanIndexed(Vectors vectors, const Napi::CallbackInfo& info) {
  const HammingScan scan = ToScan(info[0]);
  return ToArray(info.Env(), ScanIndexed(vectors, scan, ToBytes(info[1], "masks"), ToInt(info[2], "threads")));
}

Napi::Value CreateKernel(const Napi::CallbackInfo& info) {
  const std::string name = info[0].ToString();
  for (const Vectors vectors : SupportedVectors()) {
    if (name != NameOf(vectors)) continue;
    auto kernel = Napi::Object::New(info.Env());
    kernel.Set("resize", Bind(info.Env(), vectors, CallResize));
    kernel.Set("dct3d", Bind(info.Env(), vectors, CallDct3d));
    kernel.Set("packSigns", Bind(info.Env(), vectors, CallPackSigns));
    kernel.Set("scanHamming", Bind(info.Env(), vectors, CallScanHamming));
    kernel.Set("scanIndexed", Bind(info.Env(), vectors, CallScanIndexed));
    BindJudge(vectors, kernel);
    return kernel;
  }
  throw Napi::RangeError::New(info.Env(), "this processor cannot run " + name);
}

Napi::Value CallLaunch(const Napi::CallbackInfo& info) {
  if (!info[0].IsArray()) throw Napi::TypeError::New(info.Env(), "command must be an array");
  const auto words = info[0].As<Napi::Array>();
  std::vector<std::string> command;
  for (uint32_t i = 0; i < words.Length(); i++) {
    command.push_back(words.Get(i).ToString());
    // The system would cut the word short there.
    if (command.back().find('\0') != std::string::npos) return info.Env().Undefined();
  }
  const auto launched = Launch(command, info[1].ToBoolean());
  if (!launched) return info.Env().Undefined();
  auto result = Napi::Object::New(info.Env());
  result.Set("pid", launched->pid);
  result.Set("ending", launched->ending);
  result.Set("output", launched->output);
  result.Set("errors", launched->errors);
  result.Set("input", launched->input);
  return result;
}

}  // namespace
}  // namespace vidtwin

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  auto names = Napi::Array::New(env);
  for (const auto vectors : vidtwin::SupportedVectors()) names.Set(names.Length(), vidtwin::NameOf(vectors));
  exports.Set("interfaceVersion", vidtwin::kInterfaceVersion);
  exports.Set("vectors", names);
  exports.Set("createKernel", Napi::Function::New(env, vidtwin::CreateKernel));
  exports.Set("launch", Napi::Function::New(env, vidtwin::CallLaunch));
  return exports;
}

NODE_API_MODULE(vidtwin, Init)
