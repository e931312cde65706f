#include "raillab/core/random.h"

#include <cmath>
#include <numbers>

namespace raillab {
namespace {

/// ln x = e ln 2 + 2 artanh((m - 1) / (m + 1)) for x = m 2^e, from operations that IEEE 754 fixes to the last bit.
double portableLog(double x)
{
    int exponent = 0;
    const double mantissa = std::frexp(x, &exponent);
    const double z = (mantissa - 1) / (mantissa + 1); // At most 1/3 in size, so 20 terms exhaust a double.
    double sum = 0;
    for (int odd = 39; odd > 0; odd -= 2) {
        sum = sum * z * z + 1.0 / odd;
    }
    return exponent * std::numbers::ln2 + 2 * z * sum;
}

} // namespace

double Random::uniform()
{
    return static_cast<double>(m_engine() >> 11U) * 0x1p-53;
}

std::size_t Random::below(std::size_t count)
{
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
}

double Random::exponential(double mean)
{
    return -mean * portableLog(1 - uniform());
}

} // namespace raillab
