// Collisions by double dispatch: `touches` finds the first shape's class, and `touched` the second's.
struct Disc;
struct Dot;
struct Box;
struct Segment;

struct Shape {
  virtual Rect bounds() const = 0;
  virtual bool touches(const Shape &) const = 0;
  virtual bool touched(const Disc &) const;
  virtual bool touched_by_dot(const Dot &) const;
  virtual bool touched_by_box(const Box &) const;
  virtual bool touched_by_segment(const Segment &) const;
};

struct Disc : Shape {
  Circle circle;
  Disc(Circle circle) : circle(circle) {}
  Rect bounds() const final { return around(circle); }
  bool touches(const Shape &other) const override { return other.touched(*this); }
  bool touched(const Disc &a) const final { return reaches(a.circle, circle); }
  bool touched_by_box(const Box &) const final;
};

struct Dot : Disc {
  Dot(long x, long y) : Disc({x, y, 0}) {}
  bool touches(const Shape &other) const final { return other.touched_by_dot(*this); }
  bool touched_by_dot(const Dot &a) const final { return coincide(a.circle, circle); }
};

struct Box : Shape {
  Rect rect;
  Box(Rect rect) : rect(rect) {}
  Rect bounds() const final { return rect; }
  bool touches(const Shape &other) const final { return other.touched_by_box(*this); }
  bool touched(const Disc &a) const final { return reaches(a.circle, rect); }
  bool touched_by_box(const Box &a) const final { return overlap(a.rect, rect); }
};

struct Tile : Box {
  Tile(long x, long y) : Box({x, y, x + 16, y + 16}) {}
};

struct Segment : Shape {
  Line line;
  Segment(Line line) : line(line) {}
  Rect bounds() const final { return around(line); }
  bool touches(const Shape &other) const final { return other.touched_by_segment(*this); }
  bool touched_by_segment(const Segment &a) const final { return cross(a.line, line); }
};

struct Pair : Shape {
  const Shape *first, *second;
  Pair(const Shape *first, const Shape *second) : first(first), second(second) {}
  Rect bounds() const final { std::abort(); }
  bool touches(const Shape &other) const final { return first->touches(other) || second->touches(other); }
  bool touched(const Disc &a) const final { return first->touched(a) || second->touched(a); }
  bool touched_by_dot(const Dot &a) const final { return first->touched_by_dot(a) || second->touched_by_dot(a); }
  bool touched_by_box(const Box &a) const final { return first->touched_by_box(a) || second->touched_by_box(a); }
  bool touched_by_segment(const Segment &a) const final {
    return first->touched_by_segment(a) || second->touched_by_segment(a);
  }
};

bool Shape::touched(const Disc &a) const { return overlap(a.bounds(), bounds()); }
bool Shape::touched_by_dot(const Dot &a) const { return touched(a); }
bool Shape::touched_by_box(const Box &a) const { return overlap(a.bounds(), bounds()); }
bool Shape::touched_by_segment(const Segment &a) const { return overlap(a.bounds(), bounds()); }
bool Disc::touched_by_box(const Box &a) const { return reaches(circle, a.rect); }

static bool touches(const Shape *a, const Shape *b) { return a->touches(*b); }
