#pragma once

#include "raillab/control/train/route_list.h"

namespace raillab {

/// A train's shunting, which must end on the track where it began. `head` is always that of a train that stands.
class Shunting {
public:
    Shunting(const Network& network, const Vehicle& vehicle, const RouteList& list, Length head);

    /// The signal before which it began.
    [[nodiscard]] Heading origin() const { return m_origin; }
    /// Whether it is on that track again, facing either way.
    [[nodiscard]] bool isBack(Length head) const;
    /// The signal by which it could shunt the other way, if its rear is certainly past that.
    [[nodiscard]] std::optional<Heading> signalBehind(Length head) const;

private:
    /// As far back as it may be.
    [[nodiscard]] Length doubtfulRear(Length head) const;

    const Network& m_network;
    const Vehicle& m_vehicle;
    const RouteList& m_list;
    Heading m_origin;
    Length m_gap; ///< From the head to that signal.
};

} // namespace raillab
