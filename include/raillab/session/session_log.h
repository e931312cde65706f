#pragma once

#include "raillab/session/console.h"

#include <deque>

namespace raillab {

/// Keeps the latest messages, frames and alarms of a session, and each vehicle's speeds on its present trip.
class SessionLog : public QObject {
    Q_OBJECT

public:
    static constexpr std::size_t mostKept = 2000;

    struct Line {
        LabTime time;
        event::Line line;
    };

    explicit SessionLog(const Console& console);

    [[nodiscard]] const std::deque<Line>& lines() const { return m_lines; }
    [[nodiscard]] const std::deque<BusFrame>& frames() const { return m_frames; }
    [[nodiscard]] const std::deque<Notice>& notices() const { return m_notices; }
    /// At each change of level, on the train's odometer.
    [[nodiscard]] const std::vector<Motion>& speeds(VehicleId vehicle) const { return m_speeds[vehicle]; }

    /// The warnings and dangers since acknowledge().
    [[nodiscard]] int unacknowledged() const { return m_unacknowledged; }
    void acknowledge() { m_unacknowledged = 0; }
    void note(Notice::Severity severity, std::vector<Phrase> parts);

signals:
    void noted(const raillab::Notice& notice);

private:
    void record(const JournalEntry& entry);
    void add(const Notice& notice);

    const Console& m_console;
    std::deque<Line> m_lines;
    std::deque<BusFrame> m_frames;
    std::deque<Notice> m_notices;
    Table<VehicleId, std::vector<Motion>> m_speeds;
    int m_unacknowledged = 0;
};

} // namespace raillab
