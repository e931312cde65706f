#pragma once

#include "raillab/protocol/ato_message.h"

/// The keys of each document, once for both reading and writing.
namespace raillab::ato {

template <typename Document>
inline constexpr std::string_view formatOf{};
template <>
inline constexpr std::string_view formatOf<TrafficPlan> = "raillab-traffic-plan";
template <>
inline constexpr std::string_view formatOf<SegmentProfile> = "raillab-segment-profile";
template <>
inline constexpr std::string_view formatOf<JourneyProfile> = "raillab-journey-profile";
template <>
inline constexpr std::string_view formatOf<StatusReport> = "raillab-status-report";
template <>
inline constexpr std::string_view formatOf<message::TrainPosition> = "raillab-position";

void visitKeys(Stamp& self, auto key)
{
    key("day", self.day);
    key("second", self.second);
}

void visitKeys(Header& self, auto key)
{
    key("engine", self.engine);
    key("counter", self.counter);
    key("timestamp", self.stamp);
}

void visitKeys(TrafficPlan::Call& self, auto key)
{
    key("station", self.station);
    key("arrival", self.arrival);
    key("departure", self.departure);
    key("route", self.route);
    key("expected_arrival", self.expectedArrival);
}

void visitKeys(TrafficPlan::Train& self, auto key)
{
    key("train", self.train);
    key("calls", self.calls);
    key("signals", self.startSignals);
}

void visitKeys(message::OrderChange& self, auto key)
{
    key("train", self.train);
    key("station", self.station);
    key("signal", self.signal);
    key("second_train", self.secondTrain);
    key("second_station", self.secondStation);
    key("second_signal", self.secondSignal);
}

void visitKeys(TrafficPlan& self, auto key)
{
    key("version", self.version);
    key("trains", self.trains);
    key("orders", self.orders);
}

void visitKeys(SegmentProfile::Limit& self, auto key)
{
    key("from_m", self.from);
    key("speed_kmh", self.speed);
}

void visitKeys(SegmentProfile::Gradient& self, auto key)
{
    key("from_m", self.from);
    key("per_mille", self.perMille);
}

void visitKeys(SegmentProfile::Place& self, auto key)
{
    key("id", self.id);
    key("name", self.name);
    key("at_m", self.at);
}

void visitKeys(SegmentProfile& self, auto key)
{
    key("id", self.id);
    key("version", self.version);
    key("length_m", self.length);
    key("limits", self.limits);
    key("gradients", self.gradients);
    key("timing_points", self.timingPoints);
}

void visitKeys(JourneyProfile::Segment& self, auto key)
{
    key("id", self.id);
    key("version", self.version);
}

void visitKeys(JourneyProfile::Window& self, auto key)
{
    key("earliest", self.earliest);
    key("latest", self.latest);
}

void visitKeys(JourneyProfile::TimingPoint& self, auto key)
{
    key("segment", self.segment);
    key("id", self.id);
    key("name", self.name);
    key("stops", self.stops);
    key("added", self.isAdded);
    key("latest_arrival", self.latestArrival);
    key("window_s", self.window);
    key("departure", self.departure);
}

void visitKeys(JourneyProfile::Sample& self, auto key)
{
    key("at_m", self.at);
    key("speed_kmh", self.speed);
    key("time", self.time);
}

void visitKeys(JourneyProfile& self, auto key)
{
    key("header", self.header);
    key("train", self.train);
    key("plan_version", self.planVersion);
    key("segments", self.segments);
    key("departure", self.departure);
    key("timing_points", self.timingPoints);
    key("trajectory", self.trajectory);
}

void visitKeys(StatusReport::Estimate& self, auto key)
{
    key("station", self.station);
    key("arrival", self.arrival);
}

void visitKeys(StatusReport& self, auto key)
{
    key("header", self.header);
    key("train", self.train);
    key("equipment", self.equipment);
    key("segment", self.segment);
    key("position_m", self.position);
    key("speed_kmh", self.speed);
    key("length_m", self.length);
    key("deviation_s", self.deviation);
    key("needs_envelope", self.needsEnvelope);
    key("estimates", self.estimates);
}

void visitKeys(message::TrainPosition& self, auto key)
{
    key("train", self.train);
    key("time", self.time);
    key("station", self.station);
    key("signal", self.signal);
    key("distance_m", self.distance);
    key("speed_kmh", self.speed);
}

} // namespace raillab::ato
