#pragma once

#include "raillab/lab/lab.h"
#include "raillab/lab/pacer.h"

namespace raillab {

/// Pauses a real railway: the trains brake as usual, and the clock stops once they all stand.
class RailwayPause : public QObject {
public:
    RailwayPause(Lab& lab, Pacer& pacer);

private:
    void watch();

    Lab& m_lab;
    Pacer& m_pacer;
    LabTime m_lastMove;
    QTimer m_contact;
};

} // namespace raillab
