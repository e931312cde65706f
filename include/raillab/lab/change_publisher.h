#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/lab/publisher.h"
#include "raillab/state/state_change.h"

#include <QObject>

namespace raillab {

/// Publishes how a lab's state has changed by each whole second of lab time. The changes do not depend on the pace.
///
/// Looking at every part each second would take as long as running the lab. So it looks only at the trains, and at
/// locks that end by themselves. In a second with news, it also looks at the parts that are locked or occupied, have
/// been reported on, or lie on a new route; and after a command or a fault, at all.
class ChangePublisher : public QObject {
public:
    using Listener = std::function<void(const StateChange&)>;

    /// The lab must outlive it, and can have only one.
    ChangePublisher(Lab& lab, Listener listener);
    ~ChangePublisher() override;

    /// Without waiting for the present second to end.
    void publishNow();

private:
    /// A set of parts that is quick to add to and to go through.
    template <typename Key>
    struct WatchList {
        explicit WatchList(std::size_t size) : isListed(size) {}
        void add(Key id);
        /// Drops those for which it returns false.
        template <typename Look>
        void lookAtEach(const Look& look);

        std::vector<Key> ids;
        std::vector<bool> isListed;
    };

    void take(const JournalEntry& entry);
    void watch(Publisher::Part part);
    void watchAll();
    void watchRoutesOf(VehicleId vehicle);
    void publishAt(LabTime second);
    void publishTrains();
    void publishTrack();
    template <typename Key, typename Value>
    const Value& update(Key id, const Value& value);
    void publish(StateChange::What what);

    Lab& m_lab;
    const Infrastructure& m_infrastructure;
    Publisher m_publisher;
    Listener m_listener;
    LabState m_published;
    std::vector<VehicleId> m_vehicles;
    WatchList<CircuitId> m_circuits;
    WatchList<ElementId> m_elements;
    WatchList<VehicleId> m_routed;
    std::vector<CircuitId> m_timed; ///< Under an overlap or a time lock.
    bool m_hasNews = false;
    LabTime m_nextLookAtAll = LabTime::min();
};

} // namespace raillab
