// The C++ counterpart of driver.eml.
constexpr long objects = 131072;

static Row row(Random &random, long run_length) {
  Row result;
  long kind = 0;
  for (long i = 0; i < objects; i++) {
    if (i % run_length == 0) kind = random.below(classes);
    result.push_back(create(kind, i % 100));
  }
  return result;
}

// Kept out of main, which g++ takes to run once and optimises for size.
[[gnu::hot, gnu::noinline]] static long measure(const Row &xs, const Row &ys, const Row &zs, long rounds) {
  long sum = 0;
  for (long round = 0; round < rounds; round++)
    for (long i = 0; i < objects; i++) sum += call(xs, ys, zs, i);
  return sum;
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  long run_length = std::atol(arguments[1]);
  Random random{1};
  Row xs = row(random, run_length), ys = row(random, run_length), zs = row(random, run_length);
  report("sum", measure(xs, ys, zs, std::atol(arguments[2])));
}
