#include "core/curve/bernstein.hpp"

#include <algorithm>
#include <cmath>

namespace loftsman {

double binomial(int n, int k) {
    if (k < 0 || k > n)
        return 0;
    double value = 1;
    for (int step = 1; step <= std::min(k, n - k); ++step)
        value = value * (n + 1 - step) / step;
    return value;
}

double bernstein(int n, int i, double t) {
    if (i < 0 || i > n)
        return 0;
    return binomial(n, i) * std::pow(t, i) * std::pow(1 - t, n - i);
}

double dBernstein(int n, int i, double t) {
    return n * (bernstein(n - 1, i - 1, t) - bernstein(n - 1, i, t));
}

} // namespace loftsman
