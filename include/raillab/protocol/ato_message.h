#pragma once

#include "raillab/protocol/dispatch_message.h"

namespace raillab {

/// What passes between traffic management, the trackside and the trains; docs/reference/broker.md has the meanings.
/// They follow the field lists of MOTIONAL's D15.2, §10.3, and conform to no standard.
namespace ato {

/// Days since 1 January 2010, and seconds of that day.
struct Stamp {
    std::int64_t day = 0;
    std::int64_t second = 0;

    static constexpr std::chrono::sys_days epoch{std::chrono::year(2010) / 1 / 1};

    [[nodiscard]] static Stamp of(std::chrono::sys_seconds time)
    {
        const auto date = std::chrono::floor<std::chrono::days>(time);
        return {(date - epoch).count(), (time - date).count()};
    }

    [[nodiscard]] std::chrono::sys_seconds time() const
    {
        return epoch + std::chrono::days(day) + std::chrono::seconds(second);
    }
};

struct Header {
    std::int64_t engine = 0; ///< The decoder's address.
    std::int64_t counter = 0;
    Stamp stamp;
};

/// The real-time traffic plan.
struct TrafficPlan {
    struct Call {
        std::string station;
        std::optional<LabTime> arrival;
        std::optional<LabTime> departure;
        std::optional<StationRoute> route;
        std::optional<LabTime> expectedArrival; ///< If no envelope keeps the arrival.
    };

    struct Train {
        std::string train;
        std::vector<Call> calls;
        std::optional<std::vector<std::string>> startSignals; ///< At which its routes begin.
    };

    std::optional<std::int64_t> version;
    std::vector<Train> trains;
    std::optional<std::vector<message::OrderChange>> orders;
};

/// A route, from its start signal.
struct SegmentProfile {
    struct Limit {
        Length from;
        Speed speed;
    };

    struct Gradient {
        Length from;
        double perMille = 0;
    };

    struct Place {
        std::int64_t id = 0;
        std::string name;
        Length at;
    };

    std::int64_t id = 0;
    std::int64_t version = 1;
    Length length;
    std::vector<Limit> limits;
    std::vector<Gradient> gradients;
    std::vector<Place> timingPoints;
};

struct JourneyProfile {
    struct Segment {
        std::int64_t id = 0;
        std::int64_t version = 1;
    };

    struct Window {
        LabTime earliest;
        LabTime latest;
    };

    struct TimingPoint {
        std::int64_t segment = 0; ///< Its index in the journey.
        std::int64_t id = 0;
        std::string name;
        bool stops = false;
        bool isAdded = false; ///< The traffic plan does not have it.
        LabTime latestArrival;
        Seconds window; ///< Before that.
        std::optional<Window> departure;
    };

    /// Of the trajectory for a passive onboard.
    struct Sample {
        Length at; ///< From the start of the first segment.
        Speed speed;
        LabTime time;
    };

    Header header;
    std::string train;
    std::int64_t planVersion = 0;
    std::vector<Segment> segments;
    std::optional<Window> departure; ///< From where it stands.
    std::vector<TimingPoint> timingPoints;
    std::optional<std::vector<Sample>> trajectory;
};

/// Only the train and its estimates are needed.
struct StatusReport {
    struct Estimate {
        std::string station;
        LabTime arrival;
    };

    std::optional<Header> header;
    std::string train;
    std::optional<std::string> equipment;
    std::optional<std::int64_t> segment; ///< Its id.
    std::optional<Length> position;      ///< On that.
    std::optional<Speed> speed;
    std::optional<Length> length;
    std::optional<Seconds> deviation;
    std::optional<bool> needsEnvelope;
    std::vector<Estimate> estimates;
};

} // namespace ato
} // namespace raillab
