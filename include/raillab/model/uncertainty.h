#pragma once

#include "raillab/core/random.h"
#include "raillab/model/delays.h"

namespace raillab {

/// How far the world departs from what can be calculated. docs/research/uncertainty.md has the distributions.
struct Uncertainty {
    double slowness = 0; ///< The mean share by which a train takes longer between two calls than it need.
    Duration longerDwell{};
    double lineDelayChance = 0; ///< Between two calls.
    Duration lineDelay = 3min;
    Duration entryError{}; ///< Of the first forecast of an entry.
    Duration messageDelay{};
    double messageLoss = 0;
    Duration answerDelay{};
    double thinkingFactor = 0; ///< The lab time that a dispatcher's wall time costs.

    /// A mix of all but the last two, which grows with the level.
    [[nodiscard]] static Uncertainty atLevel(double level);
};

/// Each draw depends on the seed and on what it is for, and not on when it is asked. So every dispatcher meets the
/// same ones. Calls are the planned ones.
class UncertaintyDraws {
public:
    struct LineDelay {
        double after; ///< The share of the running time.
        Duration lasts;
    };

    UncertaintyDraws(const Uncertainty& uncertainty, std::uint64_t seed) : m_uncertainty(uncertainty), m_seed(seed) {}

    /// These two are for the way on from the call.
    [[nodiscard]] double slowness(RunId run, std::size_t call) const;
    [[nodiscard]] std::optional<LineDelay> lineDelay(RunId run, std::size_t call) const;
    [[nodiscard]] Duration longerDwell(RunId run, std::size_t call) const;
    /// Sets those of every stop that has a minimum dwell.
    void varyDwells(const Timetable& timetable, Delays& delays) const;
    [[nodiscard]] Duration entryError(RunId run) const;

    [[nodiscard]] bool affectsMessages() const
    {
        return m_uncertainty.messageDelay > Duration() || m_uncertainty.messageLoss > 0;
    }
    /// Nothing if the message about this is lost.
    [[nodiscard]] std::optional<Duration> lagOf(std::string_view subject) const;

private:
    enum class Kind : std::uint8_t { Slowness, LineDelay, Dwell, Entry, Report };

    [[nodiscard]] Random streamOf(Kind kind, std::uint64_t subject, std::uint64_t part = 0) const;

    Uncertainty m_uncertainty;
    std::uint64_t m_seed;
};

} // namespace raillab
