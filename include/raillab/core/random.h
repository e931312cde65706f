#pragma once

#include <cstdint>
#include <random>

namespace raillab {

/// Seeded draws that are the same on every platform. The standard fixes the engine's output, but leaves its
/// distributions and the last bit of std::log to each library, so neither is used.
class Random {
public:
    explicit Random(std::uint64_t seed) : m_engine(seed) {}

    /// From 0 up to, but not including, 1.
    double uniform();
    /// From 0 to count - 1.
    std::size_t below(std::size_t count);
    bool chance(double probability) { return uniform() < probability; }
    double exponential(double mean);

private:
    std::mt19937_64 m_engine;
};

} // namespace raillab
