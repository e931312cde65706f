#pragma once

// The names that types had in a release, for programs that were written against it. The other headers of this folder
// do the same for the names of files. RailLab itself uses neither.

namespace raillab {

using Alarm = class Timer;
using Fault = struct Diagnostic;
using Faults = class Diagnostics;
using Mishap = struct InjectedFault;
using MishapTraits = struct InjectedFaultTraits;
using Outlook = struct DelayForecast;
using Picture = class TrafficState;
using Projector = class TrajectoryPredictor;
using Prospect = class RoutedTimetable;
using Wishes = struct LineRequests;

} // namespace raillab
