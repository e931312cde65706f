#pragma once

#include "raillab/editing/exercise_edits.h"

namespace raillab {

/// What the events of an exercise can strike: the track and the trains of a draft, as they were when this was made.
class ExerciseSubjects {
public:
    using Part = std::variant<ElementId, CircuitId>;

    /// A station's code, and a part as the table of disruptions names it.
    using PartName = std::pair<std::string, std::string>;

    explicit ExerciseSubjects(const LabDraft& draft);

    /// Its ids are those of the draft's infrastructure.
    [[nodiscard]] const Network& network() const { return *m_network; }
    /// Empty if the lab cannot be loaded.
    [[nodiscard]] const Timetable& timetable() const { return m_scenario.timetable; }

    /// A signal or switch fails, and track is closed: a station track or a track of the line as a whole, if the circuit
    /// is part of one. That begins five minutes after the first train, and lasts twenty. Nothing for other elements.
    [[nodiscard]] std::optional<ExerciseEvent> eventAt(Part part) const;
    /// A delay or a breakdown of the first train, if there is one.
    [[nodiscard]] std::optional<ExerciseEvent> eventOfTrain(ExerciseEvent::Kind kind) const;

    /// None if it strikes a train, or names what the track has not.
    [[nodiscard]] std::vector<Part> partsOf(const ExerciseEvent& event) const;
    /// What it could be changed to, with its own first: other kinds for the same part,
    [[nodiscard]] std::vector<ExerciseEvent::Kind> kindsFor(const ExerciseEvent& event) const;
    /// and the circuits, tracks and lines that overlap with its part.
    [[nodiscard]] std::vector<PartName> partNamesFor(const ExerciseEvent& event) const;
    /// The codes of the stations at which the train can be held.
    [[nodiscard]] std::vector<std::string> stopsOf(const std::string& train) const;
    /// Why a run would refuse it, if it would.
    [[nodiscard]] std::optional<Phrase> faultOf(const ExerciseEvent& event) const;

private:
    [[nodiscard]] std::vector<PartName> tracksAndLinesAt(CircuitId circuit) const;
    [[nodiscard]] std::optional<Phrase> faultOfTrain(const ExerciseEvent& event) const;

    std::unique_ptr<const Network> m_network;
    Scenario m_scenario;
};

} // namespace raillab
