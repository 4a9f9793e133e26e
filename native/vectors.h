#ifndef VIDTWIN_VECTORS_H_
#define VIDTWIN_VECTORS_H_

#include <vector>

// Only GCC and Clang can compile single functions for instructions that the rest of the program must not use.
#if defined(__x86_64__) && defined(__GNUC__)
#define VIDTWIN_X86 1
#define VIDTWIN_AVX2 __attribute__((target("avx2,popcnt")))
#define VIDTWIN_AVX512 __attribute__((target("avx512f,avx512vpopcntdq,popcnt")))
#endif

// A routine marked so is compiled anew inside each caller, with that caller's instructions.
#if defined(__GNUC__)
#define VIDTWIN_INLINE inline __attribute__((always_inline))
#else
#define VIDTWIN_INLINE inline
#endif

namespace vidtwin {

enum class Vectors { kPortable, kAvx2, kAvx512 };

inline const char* NameOf(Vectors vectors) {
  return vectors == Vectors::kAvx512 ? "avx512" : vectors == Vectors::kAvx2 ? "avx2" : "portable";
}

// What this processor can run, best first.
inline std::vector<Vectors> SupportedVectors() {
  std::vector<Vectors> supported;
#ifdef VIDTWIN_X86
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vpopcntdq")) {
    supported.push_back(Vectors::kAvx512);
  }
  if (__builtin_cpu_supports("avx2")) supported.push_back(Vectors::kAvx2);
#endif
  supported.push_back(Vectors::kPortable);
  return supported;
}

}  // namespace vidtwin

#endif  // VIDTWIN_VECTORS_H_
