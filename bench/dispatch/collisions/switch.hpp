// Collisions by a switch on the two shapes' tags.
enum Tag : long { DISC, DOT, BOX, TILE, SEGMENT, PAIR, TAGS };

struct Shape { Tag tag; };

struct Disc : Shape {
  Circle circle;
  Disc(Circle circle, Tag tag = DISC) : Shape{tag}, circle(circle) {}
};

struct Dot : Disc {
  Dot(long x, long y) : Disc({x, y, 0}, DOT) {}
};

struct Box : Shape {
  Rect rect;
  Box(Rect rect, Tag tag = BOX) : Shape{tag}, rect(rect) {}
};

struct Tile : Box {
  Tile(long x, long y) : Box({x, y, x + 16, y + 16}, TILE) {}
};

struct Segment : Shape {
  Line line;
  Segment(Line line) : Shape{SEGMENT}, line(line) {}
};

struct Pair : Shape {
  const Shape *first, *second;
  Pair(const Shape *first, const Shape *second) : Shape{PAIR}, first(first), second(second) {}
};

static const Circle &circle(const Shape *s) { return static_cast<const Disc *>(s)->circle; }
static const Rect &rect(const Shape *s) { return static_cast<const Box *>(s)->rect; }
static const Line &line(const Shape *s) { return static_cast<const Segment *>(s)->line; }
static const Pair *pair(const Shape *s) { return static_cast<const Pair *>(s); }

static Rect bounds(const Shape *s) {
  switch (s->tag) {
  case DISC: case DOT: return around(circle(s));
  case BOX: case TILE: return rect(s);
  case SEGMENT: return around(line(s));
  default: std::abort();
  }
}

constexpr long both(Tag a, Tag b) { return a * TAGS + b; }

static bool touches(const Shape *a, const Shape *b) {
  switch (both(a->tag, b->tag)) {
  case both(DOT, DOT):
    return coincide(circle(a), circle(b));
  case both(DISC, DISC): case both(DISC, DOT): case both(DOT, DISC):
    return reaches(circle(a), circle(b));
  case both(DISC, BOX): case both(DISC, TILE): case both(DOT, BOX): case both(DOT, TILE):
    return reaches(circle(a), rect(b));
  case both(BOX, DISC): case both(TILE, DISC): case both(BOX, DOT): case both(TILE, DOT):
    return reaches(circle(b), rect(a));
  case both(BOX, BOX): case both(BOX, TILE): case both(TILE, BOX): case both(TILE, TILE):
    return overlap(rect(a), rect(b));
  case both(SEGMENT, SEGMENT):
    return cross(line(a), line(b));
  case both(PAIR, DISC) ... both(PAIR, PAIR):
    return touches(pair(a)->first, b) || touches(pair(a)->second, b);
  case both(DISC, PAIR): case both(DOT, PAIR): case both(BOX, PAIR): case both(TILE, PAIR): case both(SEGMENT, PAIR):
    return touches(a, pair(b)->first) || touches(a, pair(b)->second);
  default:
    return overlap(bounds(a), bounds(b));
  }
}
