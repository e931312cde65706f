#pragma once

#include "layout/track_plan.h"
#include "railml3/index.h"

namespace raillab::railml3 {

/// The net elements of the micro level, each an edge of the plan, and where the file's objects lie on them.
class NetElements {
public:
    struct SpotLocation {
        TrackPlan::Spot spot;
        std::vector<Direction> directions; ///< In which it applies.
    };

    struct LinearLocation {
        TrackPlan::Stretch stretch;
        std::vector<Direction> directions;
    };

    NetElements(const XmlElement& root, const Index& index, TrackPlan& plan, Diagnostics& diagnostics);

    [[nodiscard]] std::size_t size() const { return m_edges.size(); }
    /// Nothing for a net element of another level. One that the file lacks is reported at `user`.
    [[nodiscard]] std::optional<TrackPlan::EdgeId> edgeOf(std::string_view id, const XmlElement& user) const;

    /// An object without a place of its own has that of its parent.
    [[nodiscard]] std::vector<SpotLocation> spotsOf(const XmlElement& object) const;
    /// Of its linear and area locations.
    [[nodiscard]] std::vector<LinearLocation> stretchesOf(const XmlElement& object) const;
    /// For an object on a net element that stands for several: its place on each of those that reach its mileage.
    /// Without a mileage, it is the middle of the longest.
    [[nodiscard]] std::vector<TrackPlan::Spot> spotsWithinParts(const XmlElement& object) const;

private:
    /// The mileages of a net element by their systems, each with the share of its length at which it lies.
    using Mileages = std::map<std::string_view, std::map<Length, double>>;

    [[nodiscard]] std::optional<Length> measureOf(const XmlElement& coordinate) const;
    [[nodiscard]] Mileages readMileages(const XmlElement& netElement) const;
    /// Nothing if the edge does not reach the mileage, unless `isClamped`.
    [[nodiscard]] std::optional<Length> offsetOfMileage(TrackPlan::EdgeId edge, const XmlElement& coordinate,
                                                        bool isClamped) const;
    /// `end` is empty for a spot, and else `Begin` or `End`.
    [[nodiscard]] std::optional<Length> offsetOf(TrackPlan::EdgeId edge, const XmlElement& location,
                                                 const std::string& end) const;
    [[nodiscard]] std::vector<TrackPlan::EdgeId> partsOf(std::string_view id) const;

    const Index& m_index;
    const TrackPlan& m_plan;
    std::unordered_map<std::string_view, TrackPlan::EdgeId> m_edges;
    Table<TrackPlan::EdgeId, Mileages> m_mileages;
};

} // namespace raillab::railml3
