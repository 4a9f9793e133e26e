// Between JavaScript's values and the routines'. Reading a property can run a getter that frees a buffer, so each
// binding reads all properties before any buffer.
#ifndef VIDTWIN_CONVERT_H_
#define VIDTWIN_CONVERT_H_

#include <napi.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "span.h"
#include "vectors.h"

namespace vidtwin {

template <typename T>
Room<T> ToRoom(const Napi::Value& value, napi_typedarray_type type, const char* name) {
  napi_typedarray_type found;
  size_t size;
  void* data;
  if (napi_get_typedarray_info(value.Env(), value, &found, &size, &data, nullptr, nullptr) != napi_ok ||
      found != type) {
    throw Napi::TypeError::New(value.Env(), std::string(name) + " is not the right kind of typed array");
  }
  return {static_cast<T*>(data), size};
}

template <typename T>
Span<T> ToSpan(const Napi::Value& value, napi_typedarray_type type, const char* name) {
  const Room<T> room = ToRoom<T>(value, type, name);
  return {room.data, room.size};
}

inline Span<uint8_t> ToBytes(const Napi::Value& value, const char* name) {
  return ToSpan<uint8_t>(value, napi_uint8_array, name);
}

inline double ToDouble(const Napi::Value& value, const char* name) {
  if (!value.IsNumber()) throw Napi::TypeError::New(value.Env(), std::string(name) + " must be a number");
  return value.As<Napi::Number>().DoubleValue();
}

inline int ToInt(const Napi::Value& value, const char* name) {
  const double number = ToDouble(value, name);
  if (!(std::abs(number) <= INT32_MAX) || number != std::floor(number)) {
    throw Napi::RangeError::New(value.Env(), std::string(name) + " must be a whole number");
  }
  return static_cast<int>(number);
}

inline Napi::Object ToObject(const Napi::Value& value, const char* name) {
  if (!value.IsObject()) throw Napi::TypeError::New(value.Env(), std::string(name) + " must be an object");
  return value.As<Napi::Object>();
}

template <typename T>
Napi::Value ToArray(Napi::Env env, const std::vector<T>& values) {
  auto array = Napi::TypedArrayOf<T>::New(env, values.size());
  std::copy(values.begin(), values.end(), array.Data());
  return array;
}

inline Napi::Function Bind(Napi::Env env, Vectors vectors, Napi::Value (*call)(Vectors, const Napi::CallbackInfo&)) {
  return Napi::Function::New(env, [vectors, call](const Napi::CallbackInfo& info) {
    try {
      return call(vectors, info);
    } catch (const Napi::Error&) {
      throw;
    } catch (const std::invalid_argument& error) {
      throw Napi::RangeError::New(info.Env(), error.what());
    } catch (const std::exception& error) {
      throw Napi::Error::New(info.Env(), error.what());
    }
  });
}

// Adds the routines of `JudgeKernel`.
void BindJudge(Vectors vectors, Napi::Object kernel);

}  // namespace vidtwin

#endif  // VIDTWIN_CONVERT_H_
