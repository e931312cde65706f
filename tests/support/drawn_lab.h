#pragma once

#include "raillab/core/random.h"
#include "raillab/editing/parts.h"

namespace raillab {

/// A layout that tests draw on. Each edit throws if it is refused.
class DrawnLab {
public:
    DrawnLab& take(TrackResult edit);
    DrawnLab& draw(const std::vector<Point>& corners);
    /// The station gets the code, and the code for its name.
    DrawnLab& put(const ReadyPart& part, Point at, const std::string& code);
    DrawnLab& signal();

    /// By its label, such as `A W1`.
    [[nodiscard]] ElementId element(std::string_view label) const;
    /// The first of that kind which is drawn at the point.
    template <typename Kind>
    [[nodiscard]] ElementId elementAt(Point point) const
    {
        for (const ElementId id : layout.elements.ids()) {
            if (layout.elements[id].is<Kind>() && coincide(pointOf(layout, id), point)) {
                return id;
            }
        }
        throw std::runtime_error("nothing of that kind is there");
    }
    [[nodiscard]] Selection trackAt(Point point) const;
    [[nodiscard]] Length lengthAt(Point point) const;
    /// Those of all elements of that kind, sorted.
    template <typename Kind>
    [[nodiscard]] std::vector<std::string> labels() const
    {
        std::vector<std::string> all;
        for (const Element& each : layout.elements) {
            if (each.is<Kind>()) {
                all.push_back(layout.stations[each.station].code + ' ' + each.name);
            }
        }
        std::ranges::sort(all);
        return all;
    }
    /// What the checks say, but for their notes.
    [[nodiscard]] std::vector<std::string> findings() const;

    Layout layout{.lineSpeed = 100_kmh};
    Selection selection;
};

/// Why it was refused, or else `done`.
[[nodiscard]] std::string refusalOf(const TrackResult& edit);

/// Any edit at all, but more often one that makes a railway than chance would have it.
[[nodiscard]] TrackResult randomTrackEdit(const Infrastructure& infrastructure, Random& random);

} // namespace raillab
