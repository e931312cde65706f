#pragma once

#include "raillab/diagram/schematic.h"
#include "raillab/model/path.h"

#include <map>

namespace raillab {

/// A schematic made to fit a window: one station of it, or all of it broken into rows like a text.
class Sheet {
public:
    Sheet() = default;

    [[nodiscard]] static Sheet ofStation(const Schematic& schematic, StationId station);
    /// In as many rows as make it largest in a window that is `aspect` times as wide as high.
    [[nodiscard]] static Sheet ofNetwork(const Infrastructure& infrastructure, const Schematic& schematic,
                                         double aspect);

    [[nodiscard]] Point size() const { return m_size; }
    [[nodiscard]] const std::vector<Stroke>& strokes() const { return m_strokes; }
    [[nodiscard]] const std::vector<Continuation>& continuations() const { return m_continuations; }
    [[nodiscard]] bool shows(StationId station) const
    {
        return m_station.value_or(station) == station && station != m_outside;
    }
    /// Where a point of the schematic has come to lie.
    [[nodiscard]] Point map(Point point) const;

private:
    struct Row {
        std::vector<Stroke> strokes;
        std::vector<Continuation> continuations;
        std::vector<Point> captions;
    };

    Sheet(const Schematic& schematic, std::optional<StationId> station, const std::vector<double>& breaks);
    void append(Row& row, std::map<long, double>& skyline);

    std::optional<StationId> m_station;
    std::optional<StationId> m_outside;
    std::vector<double> m_breaks;
    std::vector<Point> m_shifts; ///< By row.
    Point m_size;
    std::vector<Stroke> m_strokes;
    std::vector<Continuation> m_continuations;
};

/// A place on a path, in the schematic.
struct Spot {
    Point point;
    StationId station;
    bool leadsRight;
};

[[nodiscard]] Spot spotOf(const Infrastructure& infrastructure, const Schematic& schematic, PathView path, Length at);

} // namespace raillab
