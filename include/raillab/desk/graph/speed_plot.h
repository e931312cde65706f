#pragma once

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/workplace.h"

namespace raillab {

/// The selected train's speed along its present trip: the limit, what it has driven, and what it means to drive.
class SpeedPlot : public Chart {
public:
    explicit SpeedPlot(Workplace& place);

private:
    void draw(QPainter& painter, const Theme& theme) override;

    Workplace& m_place;
};

} // namespace raillab
