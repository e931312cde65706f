"""Dispatch the trains of RailLab, a virtual or real railway lab. docs/research/python.md is the tutorial."""

from .clock import clock, seconds
from .decisions import Choice, choices
from .errors import LabDied, LabError, QueryRefused
from .graph import Graph
from .lab import Lab
from .measures import (AddRun, AssignVehicle, CancelRun, Decision, DivertRun, EndRunAt, Measure, Option, OrderCancel,
                       OrderChange, Refusal, RouteChange, Signal, StartRunAt, TimeChange, TimeCorridor)
from .network import Network, Route, Station, Vehicle
from .problem import Operation, Problem
from .studies import Study, study
from .timetable import Call, Connection, Post, Run, Timetable
from .traffic import (Breakdown, CallTimes, Conflict, Forecast, LateEntry, Missed, Party, Restriction, RunTimes, Score,
                      State, Train)

__all__ = [
    "AddRun", "AssignVehicle", "Breakdown", "Call", "CallTimes", "CancelRun", "Choice", "Conflict", "Connection",
    "Decision", "DivertRun", "EndRunAt", "Forecast", "Graph", "Lab", "LabDied", "LabError", "LateEntry", "Measure",
    "Missed", "Network", "Operation", "Option", "OrderCancel", "OrderChange", "Party", "Post", "Problem",
    "QueryRefused", "Refusal", "Restriction", "Route", "RouteChange", "Run", "RunTimes", "Score", "Signal",
    "StartRunAt", "State", "Station", "Study", "TimeChange", "TimeCorridor", "Timetable", "Train", "Vehicle",
    "choices", "clock", "seconds", "study",
]
