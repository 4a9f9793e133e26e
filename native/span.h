#ifndef VIDTWIN_SPAN_H_
#define VIDTWIN_SPAN_H_

#include <cstddef>
#include <stdexcept>

namespace vidtwin {

// A caller's buffer. Every kernel checks the sizes before it reads one.
template <typename T>
struct Span {
  const T* data;
  size_t size;

  const T& operator[](size_t i) const { return data[i]; }
};

// A caller's buffer to write to.
template <typename T>
struct Room {
  T* data;
  size_t size;
};

inline void Require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

}  // namespace vidtwin

#endif  // VIDTWIN_SPAN_H_
