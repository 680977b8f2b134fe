// Builds the scene of collisions.eml from the classes of either C++ version, and counts its contacts.
static const Shape *shape(Random &random) {
  long x = random.below(400), y = random.below(400), w = random.below(60), h = random.below(60);
  switch (random.below(6)) {
  case 0: return make<Disc>(Circle{x, y, w});
  case 1: return make<Dot>(x, y);
  case 2: return make<Box>(Rect{x, y, x + w, y + h});
  case 3: return make<Tile>(x, y);
  case 4: return make<Segment>(Line{x, y, x + w, y + h - 30});
  default:
    const Shape *first = shape(random);
    return make<Pair>(first, shape(random));
  }
}

[[gnu::hot, gnu::noinline]] static long contacts(const std::vector<const Shape *> &scene) {
  long total = 0;
  for (const Shape *a : scene)
    for (const Shape *b : scene) total += touches(a, b);
  return total;
}

int main(int count, char **arguments) {
  if (count != 2) return 2;
  Random random{37};
  std::vector<const Shape *> scene(40 * std::atol(arguments[1]));
  for (auto &slot : scene) slot = shape(random);
  report("contacts", contacts(scene));
}
