// The vector instructions of the int16 convolution, in two widths. All else in it is written with
// the compiler's own vector types, once for both.
#pragma once

#include <immintrin.h>

#include <cstdint>

#define LUDUS_AVX2 [[gnu::target("avx2,fma")]]
#define LUDUS_AVX512 [[gnu::target("avx512f,avx512bw,avx512vl,avx512dq,avx512vnni,fma")]]

namespace ludus::int16 {

// In both, a lane of `Pairs` holds two 16-bit numbers. `multiply_add` multiplies each lane's two by
// the two of `pair`, and adds both products to that lane of `sums`. It is assembly because with the
// intrinsics GCC 12 copies every sum in and out. `run` compiles `work`, and all that it calls, for
// these instructions.

struct Avx2 {
  static constexpr int kLanes = 8;
  using Floats = float __attribute__((vector_size(32)));
  using Pairs = std::int32_t __attribute__((vector_size(32)));

  LUDUS_AVX2 static void multiply_add(Pairs& sums, std::int32_t pair, const Pairs& weights) {
    Pairs products;
    asm("vpmaddwd %3, %2, %1; vpaddd %1, %0, %0"
        : "+x"(sums), "=&x"(products)
        : "x"(_mm256_set1_epi32(pair)), "x"(weights));
  }
  LUDUS_AVX2 [[gnu::flatten]] static void run(const auto& work) { work(); }
};

struct Avx512 {
  static constexpr int kLanes = 16;
  using Floats = float __attribute__((vector_size(64)));
  using Pairs = std::int32_t __attribute__((vector_size(64)));

  LUDUS_AVX512 static void multiply_add(Pairs& sums, std::int32_t pair, const Pairs& weights) {
    asm("vpdpwssd %2, %1, %0" : "+v"(sums) : "v"(_mm512_set1_epi32(pair)), "v"(weights));
  }
  LUDUS_AVX512 [[gnu::flatten]] static void run(const auto& work) { work(); }
};

}  // namespace ludus::int16
