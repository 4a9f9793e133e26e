#ifndef VIDTWIN_VECTORS_H_
#define VIDTWIN_VECTORS_H_

#include <vector>

// Only GCC and Clang can compile single functions for instructions that the rest of the program must not use.
#if defined(__x86_64__) && defined(__GNUC__)
#define VIDTWIN_X86 1
#define VIDTWIN_AVX2 __attribute__((target("avx2,popcnt")))
#define VIDTWIN_AVX512 __attribute__((target("avx512f,popcnt")))
#endif

// Every arm64 processor has NEON, so the compiler already uses it for the transforms.
#if defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define VIDTWIN_NEON 1
#endif

// A routine marked so is compiled anew inside each caller, with that caller's instructions.
#if defined(__GNUC__)
#define VIDTWIN_INLINE inline __attribute__((always_inline))
#define VIDTWIN_FLATTEN __attribute__((flatten))
#define VIDTWIN_UNROLL _Pragma("GCC unroll 8")
#define VIDTWIN_PREFETCH(address) __builtin_prefetch(address)
#else
#define VIDTWIN_INLINE inline
#define VIDTWIN_UNROLL
#define VIDTWIN_PREFETCH(address)
#endif

namespace vidtwin {

enum class Vectors { kPortable, kAvx2, kAvx512, kNeon };

inline const char* NameOf(Vectors vectors) {
  constexpr const char* kNames[] = {"portable", "avx2", "avx512", "neon"};
  return kNames[static_cast<int>(vectors)];
}

// What this processor can run, best first.
inline std::vector<Vectors> SupportedVectors() {
  std::vector<Vectors> supported;
#ifdef VIDTWIN_X86
  if (__builtin_cpu_supports("avx512f")) supported.push_back(Vectors::kAvx512);
  if (__builtin_cpu_supports("avx2")) supported.push_back(Vectors::kAvx2);
#endif
#ifdef VIDTWIN_NEON
  supported.push_back(Vectors::kNeon);
#endif
  supported.push_back(Vectors::kPortable);
  return supported;
}

}  // namespace vidtwin

#endif  // VIDTWIN_VECTORS_H_
