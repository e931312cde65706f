#include "raillab/commissioning/calibration.h"

#include "raillab/commissioning/commissioning.h"
#include "raillab/evaluation/checksums.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/trains_file.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// Models do not run reliably below this (§8.1).
constexpr Speed slowestLevel = 10_kmh;
/// A level counts as faster than the one before from this ratio on, which the timings can tell from 1.
constexpr double leastRise = 1.006;
/// After so many levels in a row that are no faster, the decoder has reached its limit.
constexpr std::size_t longestPlateau = 4;
constexpr int mostFailures = 3;
constexpr int mostRepeats = 10;
/// A level may take so many times as long between the detectors as was thought.
constexpr double slowestLikely = 1.5;

/// Given the speed at the level next to it.
Speed fastestLikely(Speed guess)
{
    return guess * 1.1;
}

} // namespace

Calibration::Calibration(Commissioning& bench, VehicleId vehicle, TestTrack track, std::size_t passes)
    : m_bench(bench), m_scheduler(bench.scheduler()), m_id(vehicle), m_vehicle(bench.network().fleet[vehicle]),
      m_track(std::move(track)), m_passes(passes), m_firstStep(m_vehicle.levels[m_vehicle.levels.size() / 2].step),
      m_step(m_firstStep), m_guess(m_vehicle.levels.speedOfStep(m_step)), m_timer(m_scheduler, [this] { wake(); })
{
    if (const std::uint8_t step = m_vehicle.levels[std::max<std::size_t>(m_vehicle.levels.size() / 10, 1)].step;
        step < m_firstStep) {
        m_probeStep = step;
    }
    bench.place(vehicle, m_track.start);
    connect(&bench.field().detection(), &TrainDetection::axlePassed, this,
            [this](Heading counter) { detect(counter, true); });
    connect(&bench.field().detection(), &TrainDetection::detected, this,
            [this](Device::Part detector, bool isOccupied) {
                const Infrastructure& infrastructure = m_bench.network().infrastructure;
                for (const Heading each : {m_track.from, m_track.to}) {
                    const Heading counter = m_isBack ? each.reversed() : each;
                    if (detector == (infrastructure.delimitsCircuits(counter.element)
                                         ? Device::Part(infrastructure.circuitAhead(counter))
                                         : counter.element)) {
                        detect(counter, isOccupied);
                    }
                }
            });
    connect(&bench.links(), &LinkWatch::readinessChanged, this, [this] {
        const bool hasBegun = m_stage != Stage::Waiting || m_timings.count() > 0 || !m_measured.empty();
        if (hasBegun && m_stage != Stage::Over) {
            end(phrase("the trains have been stopped"));
        }
    });
    m_timer.set(m_scheduler.now() + 1s);
}

Calibration::~Calibration()
{
    drive(0);
}

std::vector<SpeedLevel> Calibration::table() const
{
    std::vector<SpeedLevel> levels;
    for (const Measured& each : m_measured | std::views::values) {
        if (each.level.speed >= (levels.empty() ? slowestLevel : levels.back().speed * leastRise)) {
            levels.push_back(each.level);
        }
    }
    return levels;
}

void Calibration::wake()
{
    if (m_stage == Stage::RunOut) {
        finishPass();
    } else if (m_stage != Stage::Waiting) {
        timeOut();
    } else if (m_bench.links().isReady() &&
               (m_bench.field().detection().unheard().empty() || !m_bench.field().setup().canAskDetectors)) {
        const CircuitId start =
            m_bench.network().infrastructure.circuitAhead(m_isBack ? m_track.to : m_track.from.reversed());
        const bool isMissing =
            m_measured.empty() && m_timings.count() == 0 && m_bench.field().setup().detection == Detection::Occupancy &&
            m_bench.field().detection().isKnown(start) && m_bench.field().detection().axlesIn(start) == 0;
        isMissing ? end(phrase("%1 is not detected where it should stand", m_vehicle.name)) : setOff();
    } else if (++m_failures > 60) {
        end(phrase("the railway has no power, or not all its detectors answer"));
    } else {
        m_timer.set(m_scheduler.now() + 1s);
    }
}

/// It is given the time in which it could use up the track, and at first less, in case it faces the wrong way.
void Calibration::setOff()
{
    const bool isFirst = m_measured.empty() && m_timings.count() == 0;
    m_failures = isFirst ? 0 : m_failures;
    m_stage = Stage::RunUp;
    m_isFetched = false;
    const Speed entry = m_probe ? m_probe->entry().speed : m_guess;
    m_guess = m_probe ? m_probe->timed().speed : m_guess;
    m_probedAt.reset();
    m_start = m_end = DetectorPassage(m_vehicle, m_bench.field().setup().detection, m_guess);
    m_dueAtStart = m_scheduler.now() + toDuration(TestTrack::runUp / entry);
    const Length way =
        isFirst ? 1.1 * TestTrack::runUp : m_track.length * slowestLikely + m_vehicle.length + 2 * TestTrack::runUp;
    m_deadline = m_dueAtStart + toDuration(way / fastestLikely(m_guess));
    m_timer.set(m_deadline);
    drive(m_probe ? m_probe->entry().step : m_step);
}

void Calibration::detect(Heading counter, bool isOccupied)
{
    const LabTime now = m_scheduler.now();
    const bool isStart = counter == (m_isBack ? m_track.to.reversed() : m_track.from);
    const bool isEnd = counter == (m_isBack ? m_track.from.reversed() : m_track.to);
    if ((!isStart && !isEnd) || m_stage == Stage::Waiting || m_stage == Stage::Over) {
        return;
    }
    DetectorPassage& passage = (isStart ? m_start : m_end).value();
    if (!isOccupied) {
        passage.vacate(now);
        return;
    }
    const bool mayBeHead = passage.fire(now);
    if (isStart) {
        if (mayBeHead && m_stage != Stage::RunOut) {
            // A report before the vehicle is due may be a bounce, and must not cut its time short.
            const Length way = m_track.length * slowestLikely + m_vehicle.length + 2 * TestTrack::runUp;
            if (m_probe && !m_probedAt) {
                m_probedAt = now;
                drive(m_probe->timed().step);
            }
            m_stage = Stage::Timed;
            m_deadline = std::max(now, m_dueAtStart) + toDuration(way / fastestLikely(m_guess));
            m_timer.set(m_deadline);
        }
        return;
    }
    if (mayBeHead) {
        const auto start = m_start.value().headTime(now);
        const bool isUnknown = m_timings.count() == 0 && !m_probe && start && now > *start;
        m_runOutSpeed = m_isFetched ? m_measured.at(m_firstStep).level.speed
                        : isUnknown ? m_track.length / toSeconds(now - *start)
                                    : m_guess;
        m_runOutUntil = now + toDuration((m_vehicle.length + TestTrack::runUp) / m_runOutSpeed);
        m_stage = Stage::RunOut;
    }
    if (m_stage == Stage::RunOut) { // For as long as axles come, the vehicle is not past.
        m_runOutUntil = std::max(m_runOutUntil, now + toDuration(0.9 * TestTrack::runUp / m_runOutSpeed));
        m_timer.set(m_runOutUntil);
    }
}

/// To turn on a bounce would leave the vehicle between the detectors, so it then runs on.
void Calibration::finishPass()
{
    const LabTime now = m_scheduler.now();
    // A late frame can make the vehicle look like a bounce. But one that comes just when it is due would do no harm.
    constexpr double punctual = 0.06;
    const auto from = m_start.value().headTime(now);
    const auto reported = m_end.value().firstReport();
    const bool isDue = from && reported && !m_measured.empty() &&
                       std::abs(toSeconds(*reported - *from) * m_guess / m_track.length - 1) < punctual;
    if (!m_end.value().isVehicle(now) && !isDue) {
        m_end = DetectorPassage(m_vehicle, m_bench.field().setup().detection, m_guess);
        m_stage = Stage::Timed;
        m_timer.set(m_deadline);
        return;
    }
    const auto to = m_end.value().headTime(now);
    if (m_probe && m_probedAt && to > m_probedAt) {
        m_probe->add(toSeconds(*to - *m_probedAt));
    } else if (from && to > from && !m_isFetched && !m_probe) {
        m_timings.add(m_isBack, toSeconds(*to - *from));
        m_guess = m_track.length / m_timings.mean();
        m_repeats = 0;
    } else if (!m_isFetched && (!m_start.value().isVehicle(now) || ++m_repeats > mostRepeats)) {
        ++m_failures;
    }
    turn();
}

void Calibration::timeOut()
{
    const bool mayBeTooSlow =
        m_step < m_firstStep && !m_probe && (m_guess < 2.5 * slowestLevel || m_probeStep) && m_timings.count() == 0;
    if (!mayBeTooSlow || m_isFetched) {
        const bool hasBeenSeen = m_stage == Stage::Timed || m_timings.count() > 0 || !m_measured.empty();
        end(hasBeenSeen
                ? phrase("%1 has stalled, or a detector has missed it", m_vehicle.name)
                : phrase("%1 has not reached the detectors; check its address, place and direction", m_vehicle.name));
        return;
    }
    m_isFetched = true;
    m_timer.set(m_scheduler.now() +
                toDuration((m_track.length + 3 * TestTrack::runUp) / m_measured.at(m_firstStep).level.speed));
    drive(m_firstStep);
}

void Calibration::turn()
{
    drive(0);
    m_isBack = !m_isBack;
    drive(0);
    m_stage = Stage::Waiting;
    m_timer.set(m_scheduler.now() + 1s);
    if (m_probe && m_probe->isOver()) {
        judgeInertia();
    } else if (m_timings.suffice(m_measured.empty() ? 2 * m_passes : m_passes)) {
        nextLevel(m_track.length / m_timings.mean());
    } else if (m_isFetched) {
        nextLevel(std::nullopt);
    } else if (m_failures > mostFailures + static_cast<int>(m_timings.count())) {
        end(phrase("level %1 cannot be timed; check the vehicle and the detectors", std::to_string(m_step)));
    }
}

/// Control has a train's own inertia in its levels. The decoder's would come on top, and spoil the fast timings.
void Calibration::judgeInertia()
{
    if (const auto cv = m_probe->faultyCv()) {
        end(phrase("the decoder of %1 has inertia, as if CV %2 were %3; set CV 3 and CV 4 to 0, and calibrate again",
                   m_vehicle.name, std::to_string(*cv), std::to_string(m_probe->value())));
    }
    m_probe.reset();
    m_guess = m_measured.at(m_firstStep).level.speed;
}

void Calibration::nextLevel(std::optional<Speed> speed)
{
    if (speed) {
        m_scatters.push_back(m_timings.scatter());
        emit levelMeasured(m_measured[m_step] = {{m_step, *speed}, m_timings.count(), m_timings.outliers()});
    }
    m_timings = Timings(medianOf(m_scatters));
    m_failures = 0;
    if (m_probeStep && m_step == m_firstStep) {
        m_step = *m_probeStep;
        m_guess = m_guess * (m_vehicle.levels.speedOfStep(m_step) / m_vehicle.levels.speedOfStep(m_firstStep));
        return;
    }
    if (std::exchange(m_probeStep, std::nullopt)) {
        const SpeedLevel fast = m_measured.at(m_firstStep).level;
        if (speed && *speed * 2 < fast.speed) {
            m_probe.emplace(SpeedLevel{m_step, *speed}, fast, m_bench.railway().setup().addresses[m_id].speedSteps,
                            m_track.length);
        }
        m_guess = fast.speed;
        m_step = m_firstStep - 1;
        return;
    }
    if (m_step <= m_firstStep && m_step > 1 && speed >= slowestLevel) {
        --m_step;
        return;
    }
    const Measured& highest = m_measured.rbegin()->second;
    const auto levels = table();
    const bool isAtLimit = !levels.empty() && highest.level.step >= levels.back().step + longestPlateau;
    if (isAtLimit || highest.level.speed > m_vehicle.topSpeed ||
        highest.level.step >= m_bench.railway().setup().addresses[m_id].speedSteps) {
        end(levels.empty() ? std::optional(phrase("%1 is too slow at every level", m_vehicle.name)) : std::nullopt);
        return;
    }
    m_step = highest.level.step + 1;
    m_guess = highest.level.speed;
}

void Calibration::end(const std::optional<Phrase>& failure)
{
    drive(0);
    m_timer.cancel();
    m_stage = Stage::Over;
    emit ended(failure);
}

void Calibration::drive(std::uint8_t step)
{
    m_bench.field().throttles().drive(m_id, step, m_vehicle.startsBackward != m_isBack);
}

Result<> saveSpeedLevels(const std::filesystem::path& path, std::span<const SpeedLevel> levels)
{
    const auto old = bytesOfFile(path);
    if (const auto kept = old ? writeFile(path.string() + ".old", *old) : Done{}; !kept) {
        return Refusal{"cannot keep a copy of the old table: " + kept.error().reason};
    }
    return writeFile(path, writeSpeedLevels(levels));
}

Phrase describeStart(const Network& network, VehicleId vehicle, const TestTrack& track, double scale)
{
    return phrase("put %1 with its head %2 cm before detector %3, facing %4, and clear the track around them",
                  network.fleet[vehicle].name, fmt::format("{:.0f}", TestTrack::runUp.metres() * 100 / scale),
                  network.infrastructure.label(track.from.element), network.infrastructure.label(track.to.element));
}

} // namespace raillab
