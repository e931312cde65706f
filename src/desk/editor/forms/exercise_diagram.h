#pragma once

#include "raillab/desk/track/sheet_view.h"
#include "raillab/editing/exercise_subjects.h"

namespace raillab {

/// The track diagram of an exercise that is being written. It shows all that is struck at any time, and a click picks a
/// signal, a switch or a circuit.
class ExerciseDiagram : public SheetView {
public:
    using Part = ExerciseSubjects::Part;

    /// The subjects and the schematic must outlive it.
    ExerciseDiagram(const ExerciseSubjects& subjects, const Schematic& schematic, std::function<void(Part)> onPicked);

    void showEvents(std::span<const ExerciseEvent> events, std::optional<std::size_t> selected);
    [[nodiscard]] QString hint() const override;

private:
    void draw(QPainter& painter, const Theme& theme) override;
    [[nodiscard]] std::vector<TrackScene::Anchor> anchors() const override;
    [[nodiscard]] std::optional<Target> targetAt(QPointF point) const override;
    void activate() override;

    [[nodiscard]] TrackScene scene() const { return {m_subjects.network().infrastructure, m_state, screenSheet()}; }
    [[nodiscard]] std::optional<Part> partOf(std::optional<Target> target) const;

    const ExerciseSubjects& m_subjects;
    std::function<void(Part)> m_onPicked;
    LabState m_state;
    std::vector<ElementId> m_struck;
    std::vector<Part> m_selected;
};

} // namespace raillab
