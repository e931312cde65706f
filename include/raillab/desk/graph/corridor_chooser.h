#pragma once

#include "raillab/desk/workplace.h"
#include "raillab/diagram/corridor.h"

#include <QComboBox>

namespace raillab {

/// Picks what a graph runs along: a line of the timetable, the way of one run, or that between any two stations.
class CorridorChooser : public QWidget {
    Q_OBJECT

public:
    explicit CorridorChooser(const Workplace& place);

    void choose(RunId run);
    void choose(StationId from, std::optional<StationId> via, StationId to);

    /// Nothing if stations are chosen.
    [[nodiscard]] std::optional<RunId> run() const;
    /// Nothing if no track joins the chosen stations.
    [[nodiscard]] std::optional<Corridor> corridor() const;

signals:
    void changed();

private:
    void showChoice();

    const Workplace& m_place;
    QComboBox* m_ways;
    QComboBox* m_from;
    QComboBox* m_via;
    QComboBox* m_to;
    QWidget* m_stations;
    int m_betweenStations = 0; ///< The index of that entry.
};

} // namespace raillab
