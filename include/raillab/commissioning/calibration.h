#pragma once

#include "raillab/commissioning/detector_passage.h"
#include "raillab/commissioning/inertia_probe.h"
#include "raillab/core/phrase.h"
#include "raillab/core/scheduler.h"
#include "raillab/dynamics/timings.h"
#include "raillab/model/test_track.h"

#include <QObject>

#include <filesystem>
#include <map>

namespace raillab {

class Commissioning;

/// Measures a vehicle's speed at each level by running it to and fro between two detectors (§8.1). It begins in the
/// middle of the old table, and probes the decoder's inertia. It then goes down to 10 km/h, and up to the top speed.
class Calibration : public QObject {
    Q_OBJECT

public:
    struct Measured {
        SpeedLevel level;
        std::size_t timings;
        std::size_t outliers;
    };

    /// The vehicle stands at the track's start. It sets off once the railway is ready. Each level gets at least
    /// `passes` timings in each direction.
    Calibration(Commissioning& bench, VehicleId vehicle, TestTrack track, std::size_t passes = 2);
    ~Calibration() override;

    /// Rising, and without the levels that are too slow or no faster than the one before.
    [[nodiscard]] std::vector<SpeedLevel> table() const;
    [[nodiscard]] const std::map<std::uint8_t, Measured>& measured() const { return m_measured; }

signals:
    void levelMeasured(const raillab::Calibration::Measured& measured);
    /// The table is whole unless there is a `failure`.
    void ended(const std::optional<raillab::Phrase>& failure);

private:
    enum class Stage : std::uint8_t { Waiting, RunUp, Timed, RunOut, Over };

    void setOff();
    void detect(Heading counter, bool isOccupied);
    void finishPass();
    void wake();
    void timeOut();
    void turn();
    void judgeInertia();
    void nextLevel(std::optional<Speed> speed);
    void end(const std::optional<Phrase>& failure);
    void drive(std::uint8_t step);

    Commissioning& m_bench;
    Scheduler& m_scheduler;
    VehicleId m_id;
    const Vehicle& m_vehicle;
    TestTrack m_track;
    std::size_t m_passes;
    std::uint8_t m_firstStep;

    Stage m_stage = Stage::Waiting;
    std::uint8_t m_step;
    bool m_isBack = false;
    bool m_isFetched = false; ///< At the first level, after it has been too slow at this one.
    int m_failures = 0;       ///< Of this level.
    Speed m_guess;            ///< Of this level's speed.
    int m_repeats = 0;        ///< Passes in a row that a bounce has spoilt.
    LabTime m_dueAtStart;     ///< Of this pass.
    LabTime m_deadline;
    Speed m_runOutSpeed;
    LabTime m_runOutUntil;
    std::optional<DetectorPassage> m_start;
    std::optional<DetectorPassage> m_end;
    std::optional<std::uint8_t> m_probeStep; ///< The slow level of the probe, until that has been timed.
    std::optional<InertiaProbe> m_probe;
    std::optional<LabTime> m_probedAt; ///< When its second level was sent.
    Timings m_timings;
    std::vector<Seconds> m_scatters;
    std::map<std::uint8_t, Measured> m_measured;
    Timer m_timer;
};

/// A table that is there is kept beside it, with `.old` added to its name.
Result<> saveSpeedLevels(const std::filesystem::path& path, std::span<const SpeedLevel> levels);

/// Where the vehicle is to be put, in words.
[[nodiscard]] Phrase describeStart(const Network& network, VehicleId vehicle, const TestTrack& track, double scale);

} // namespace raillab
