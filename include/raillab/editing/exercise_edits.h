#pragma once

#include "raillab/editing/lab_draft.h"

namespace raillab {

// Each edit is one step of the draft, and changes only its own words in the scenario file or the table of disruptions.

[[nodiscard]] std::string briefingOf(const LabDraft& draft);
Result<Done, Phrase> changeBriefing(LabDraft& draft, const std::string& briefing, bool amends = false);

/// As the file has them, with commas between them.
[[nodiscard]] std::string pausesOf(const LabDraft& draft);
/// Times with commas, semicolons or blanks between them.
Result<Done, Phrase> changePauses(LabDraft& draft, const std::string& typed);

/// A row of the table of disruptions, or a disturbance of the scenario file. It is text, so that a faulty one can be
/// shown and mended.
struct ExerciseEvent {
    /// The first four are those of the table. A disturbance may be of any kind but a breakdown.
    enum class Kind : std::uint8_t { Block, Fail, Restrict, Breakdown, Delay, Repair, Unblock, Unknown };

    Kind kind = Kind::Block;
    bool isDisturbance = false; ///< It then has no end, and its part is no track or line.
    std::string station;
    std::string part;
    std::string train;
    std::string begin;
    std::string end;
    std::string expectedEnd;
    std::string speed;   ///< In km/h.
    std::string minutes; ///< Of a delay.

    [[nodiscard]] bool strikesTrain() const { return kind == Kind::Breakdown || kind == Kind::Delay; }
    friend bool operator==(const ExerciseEvent&, const ExerciseEvent&) = default;
};

/// The table's rows and then the disturbances, each as they are listed. An edit names one by its index here.
[[nodiscard]] std::vector<ExerciseEvent> eventsOf(const LabDraft& draft);

/// Returns its index.
Result<std::size_t, Phrase> addEvent(LabDraft& draft, const ExerciseEvent& event);
/// It refuses a time or a number that cannot be. A name is not looked up: see ExerciseSubjects::faultOf().
Result<Done, Phrase> changeEvent(LabDraft& draft, std::size_t index, ExerciseEvent event);
Result<Done, Phrase> removeEvent(LabDraft& draft, std::size_t index);

} // namespace raillab
