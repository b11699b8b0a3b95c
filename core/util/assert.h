#pragma once

namespace ludus {

// Whether LUDUS_ASSERT checks anything. It is decided at run time, by the environment variable
// LUDUS_ASSERTS, so that the tests check the very program that ships.
extern const bool kAssertsAreOn;

[[noreturn]] void fail_assertion(const char* condition, const char* file, int line);

}  // namespace ludus

// States an invariant or a precondition. Bad input from a user is an InputError instead.
#define LUDUS_ASSERT(...)                                            \
  (__builtin_expect(::ludus::kAssertsAreOn, false) && !(__VA_ARGS__) \
       ? ::ludus::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__)   \
       : void())
