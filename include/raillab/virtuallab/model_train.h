#pragma once

#include "raillab/core/scheduler.h"
#include "raillab/model/itinerary.h"
#include "raillab/virtuallab/trackside.h"

namespace raillab {

/// A stretch of one section, by the offsets of its ends.
struct Extent {
    SectionId section;
    Length low;
    Length high;
};

/// A model vehicle on the rails. It takes a speed at once, goes wherever the switches lead, and obeys
/// nothing.
class ModelTrain {
public:
    /// Hears what the vehicle does to the railway.
    class Observer {
    public:
        virtual ~Observer() = default;
        /// A signal, sign, switch or track end.
        virtual void headPassed(const ModelTrain& train, const PathPoint& point) = 0;
        virtual void axlePassed(const ModelTrain& train, Heading counter, int axle) = 0;
    };

    ModelTrain(const Network& network, VehicleId id, const TracksideStates& trackside, Scheduler& scheduler,
               Observer& observer);

    /// By hand, and at rest. It must be put somewhere before anything else.
    void put(const Placement& placement, bool backward);
    /// Returns whether the vehicle changed direction.
    bool drive(Speed speed, bool backward);
    /// After a crash it moves no more.
    void wreck();

    [[nodiscard]] VehicleId id() const { return m_id; }
    [[nodiscard]] Speed speed() const { return m_speed; }
    [[nodiscard]] bool isBackward() const { return m_backward; }
    /// On its odometer.
    [[nodiscard]] Length head() const { return m_head + m_speed * toSeconds(m_scheduler.now() - m_movedAt); }
    /// The last element that the head has passed.
    [[nodiscard]] Heading heading() const { return m_path[m_path.size() - 2].heading; }
    [[nodiscard]] bool standsOn(ElementId element) const;
    [[nodiscard]] std::vector<ElementId> countersUnder() const;
    [[nodiscard]] std::vector<Extent> extents() const;

private:
    /// An axle counter under the vehicle.
    struct Crossing {
        PathPoint counter;
        int nextAxle;
    };

    void move();
    Length catchUp();
    void passPoint();
    void lookAhead();
    void turn();
    [[nodiscard]] Length nextEvent() const;
    [[nodiscard]] Length headWhenDue(const Crossing& crossing) const;

    const Infrastructure& m_infrastructure;
    VehicleId m_id;
    const Vehicle& m_vehicle;

    const TracksideStates& m_trackside;
    Scheduler& m_scheduler;
    Observer& m_observer;

    Path m_path; ///< From behind the rear to the next element that matters, which alone is not yet passed.
    std::vector<Crossing> m_crossings;
    Length m_head;
    LabTime m_movedAt;
    Speed m_speed;
    bool m_backward = false;
    bool m_wrecked = false;
    Timer m_timer;
};

} // namespace raillab
