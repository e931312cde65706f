#include "raillab/report/statistics.h"

#include <boost/math/distributions/students_t.hpp>

#include <numeric>

namespace raillab {
namespace {

// With long doubles, Boost fills tables at every start of the program, and fails to under Valgrind.
using Distribution =
    boost::math::students_t_distribution<double,
                                         boost::math::policies::policy<boost::math::policies::promote_double<false>>>;

} // namespace

Estimate meanOf(std::span<const double> values)
{
    return meanOf(values, 1);
}

Estimate meanOf(std::span<const double> values, std::size_t comparisons)
{
    const auto count = static_cast<double>(values.size());
    const double mean = values.empty() ? 0 : std::accumulate(values.begin(), values.end(), 0.0) / count;
    if (values.size() < 2) {
        return {mean};
    }
    double squares = 0;
    for (const double value : values) {
        squares += (value - mean) * (value - mean);
    }
    return {mean, quantile(Distribution(count - 1), 1 - 0.025 / static_cast<double>(comparisons)) *
                      std::sqrt(squares / (count - 1) / count)};
}

} // namespace raillab
