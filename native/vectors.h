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
#define VIDTWIN_INLINED __attribute__((always_inline))
#define VIDTWIN_FLATTEN __attribute__((flatten))
#define VIDTWIN_UNROLL _Pragma("GCC unroll 8")
// Unrolled first, a short loop would be left as scalars.
#define VIDTWIN_AS_VECTORS _Pragma("GCC unroll 4")
#define VIDTWIN_PREFETCH(address) __builtin_prefetch(address)
#else
#define VIDTWIN_INLINE inline
#define VIDTWIN_INLINED
#define VIDTWIN_UNROLL
#define VIDTWIN_AS_VECTORS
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

#ifdef VIDTWIN_X86
template <typename Work>
VIDTWIN_AVX2 auto WithAvx2(const Work& work) {
  return work();
}
#endif

// Runs a lambda that is marked VIDTWIN_INLINED, with the compiler's own vectors: of 256 bits where there are any.
template <typename Work>
auto WithVectors([[maybe_unused]] Vectors vectors, const Work& work) {
#ifdef VIDTWIN_X86
  if (vectors != Vectors::kPortable) return WithAvx2(work);
#endif
  return work();
}

}  // namespace vidtwin

#endif  // VIDTWIN_VECTORS_H_
