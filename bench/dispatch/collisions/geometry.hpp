// The arithmetic that both C++ versions of collisions.eml share.
#include <algorithm>

struct Circle { long x, y, r; };
struct Rect { long left, top, right, bottom; };
struct Line { long x1, y1, x2, y2; };

inline long square(long n) { return n * n; }

inline bool overlap(const Rect &a, const Rect &b) {
  return a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
}

inline bool reaches(const Circle &a, const Circle &b) { return square(a.x - b.x) + square(a.y - b.y) <= square(a.r + b.r); }

inline bool reaches(const Circle &c, const Rect &b) {
  return square(c.x - std::clamp(c.x, b.left, b.right)) + square(c.y - std::clamp(c.y, b.top, b.bottom)) <= square(c.r);
}

inline bool coincide(const Circle &a, const Circle &b) { return a.x == b.x && a.y == b.y; }

inline long side(const Line &l, long x, long y) { return (l.x2 - l.x1) * (y - l.y1) - (l.y2 - l.y1) * (x - l.x1); }
inline bool straddles(const Line &a, const Line &b) { return side(a, b.x1, b.y1) * side(a, b.x2, b.y2) < 0; }
inline bool cross(const Line &a, const Line &b) { return straddles(a, b) && straddles(b, a); }

inline Rect around(const Circle &c) { return {c.x - c.r, c.y - c.r, c.x + c.r, c.y + c.r}; }

inline Rect around(const Line &l) {
  return {std::min(l.x1, l.x2), std::min(l.y1, l.y2), std::max(l.x1, l.x2), std::max(l.y1, l.y2)};
}
