#pragma once

#include "raillab/session/session.h"

#include <deque>

namespace raillab {

/// What an operator should know of.
struct Notice {
    enum class Severity : std::uint8_t { Information, Warning, Danger };

    LabTime time;
    Severity severity;
    std::vector<Phrase> parts; ///< What, and why.
};

/// Keeps the latest messages, frames and alarms of a session, and each vehicle's speeds on its present trip.
class SessionLog : public QObject {
    Q_OBJECT

public:
    static constexpr std::size_t mostKept = 2000;

    struct Line {
        LabTime time;
        event::Line line;
    };

    struct Frame {
        LabTime time;
        bool isSent;
        CanFrame frame;
        const FrameProfile* profile;
    };

    explicit SessionLog(Session& session);

    [[nodiscard]] const std::deque<Line>& lines() const { return m_lines; }
    [[nodiscard]] const std::deque<Frame>& frames() const { return m_frames; }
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
    void noteHalt(VehicleId vehicle);

    const Lab& m_lab;
    std::deque<Line> m_lines;
    std::deque<Frame> m_frames;
    std::deque<Notice> m_notices;
    Table<VehicleId, std::vector<Motion>> m_speeds;
    int m_unacknowledged = 0;
};

} // namespace raillab
