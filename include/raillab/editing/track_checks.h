#pragma once

#include "raillab/editing/selection.h"
#include "raillab/model/route.h"

namespace raillab {

enum class Remedy : std::uint8_t {
    SignalByRule,
    AddCounter,
    MakeLocator,
    MakeBumper,
    MakeOpenBorder,
    DeriveFlank,
    NameByRule,
};

struct TrackFinding {
    /// With an error no train may run. A warning is about something that trains cannot do.
    Diagnostic::Severity severity;
    ElementId element; ///< Where it is marked.
    Phrase cause;
    std::vector<Remedy> remedies;
};

/// The worst come first.
[[nodiscard]] std::vector<TrackFinding> checkTrack(const Infrastructure& infrastructure, const RouteTable& routes);

/// As a button says it.
[[nodiscard]] Phrase wordsFor(Remedy remedy);
[[nodiscard]] TrackResult withRemedy(const Infrastructure& infrastructure, ElementId element, Remedy remedy);

} // namespace raillab
