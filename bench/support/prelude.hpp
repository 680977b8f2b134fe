// The C++ counterpart of prelude.sml.
#include <cstdio>
#include <cstdlib>
#include <memory_resource>
#include <new>
#include <vector>

struct Random {
  long state;
  long below(long limit) {
    state = state * 48271 % 2147483647;
    return state % limit;
  }
};

// Objects lie side by side, as they do in a compacted heap, with none of malloc's padding.
inline std::pmr::monotonic_buffer_resource arena;

template <class T, class... Args> const T *make(Args... args) {
  return new (arena.allocate(sizeof(T), alignof(T))) T(args...);
}

inline void report(const char *label, long n) { std::printf("%s %ld\n", label, n); }
