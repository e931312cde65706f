#include "raillab/model/driving_rules.h"

#include <algorithm>

namespace raillab {

Length DrivingRules::marginAt(const Element& element) const
{
    if (element.as<StoppingPosition>() != nullptr) {
        return stopMargin;
    }
    return element.as<Signal>() != nullptr ? signalMargin : bumperMargin;
}

Length DrivingRules::drift(const Infrastructure& infrastructure, PathView path, Length at) const
{
    auto point = std::ranges::upper_bound(path, at, {}, &PathPoint::at);
    while (point != path.begin() && infrastructure[(--point)->heading.element].as<AxleCounter>() == nullptr) {
    }
    return std::max(at - point->at, Length()) * speedTolerance;
}

Length DrivingRules::stoppingPoint(const Infrastructure& infrastructure, PathView path, const PathPoint& target) const
{
    const Element& element = infrastructure[target.heading.element];
    const Length point = target.at - marginAt(element);
    // Overrunning a stopping position endangers nobody.
    return element.as<StoppingPosition>() != nullptr ? point : point - drift(infrastructure, path, point);
}

} // namespace raillab
