#include "editor/forms/exercise_diagram.h"

#include "raillab/core/text.h"
#include "raillab/desk/widgets/words.h"

namespace raillab {

ExerciseDiagram::ExerciseDiagram(const ExerciseSubjects& subjects, const Schematic& schematic,
                                 std::function<void(Part)> onPicked)
    : SheetView("exerciseDiagram", subjects.network().infrastructure, schematic), m_subjects(subjects),
      m_onPicked(std::move(onPicked)), m_state(subjects.network())
{
}

void ExerciseDiagram::showEvents(std::span<const ExerciseEvent> events, std::optional<std::size_t> selected)
{
    m_state = LabState(m_subjects.network());
    // A switch whose position is not known would be shown as faulty.
    std::ranges::for_each(m_state.switches, [](published::Switch& each) { each.position = SwitchPosition::Straight; });
    m_struck.clear();
    for (const ExerciseEvent& event : events) {
        for (const Part part : m_subjects.partsOf(event)) {
            if (const auto* id = std::get_if<ElementId>(&part)) {
                m_struck.push_back(*id);
            } else if (event.kind == ExerciseEvent::Kind::Restrict) {
                m_state.circuits[std::get<CircuitId>(part)].restriction = kmh(parseNumber(event.speed).value_or(0));
            } else if (event.kind == ExerciseEvent::Kind::Block) {
                m_state.circuits[std::get<CircuitId>(part)].isBlocked = true;
            }
        }
    }
    m_selected = selected ? m_subjects.partsOf(events[*selected]) : std::vector<Part>();
    showChange();
}

QString ExerciseDiagram::hint() const
{
    const auto part = partOf(hovered() ? hovered() : picked());
    return part ? std::visit([&](auto id) { return nameOf(m_subjects.network().infrastructure, id); }, *part)
                : say("Click a signal, a switch or a track to disrupt it.");
}

void ExerciseDiagram::draw(QPainter& painter, const Theme& theme)
{
    const ScreenSheet screen = screenSheet();
    painter.setPen(QPen(withAlpha(theme.accent, 130), screen.unit() * 2.8, Qt::SolidLine, Qt::FlatCap));
    for (const Stroke& stroke : screen.sheet.strokes()) {
        if (std::ranges::count(m_selected, Part(stroke.circuit)) > 0) {
            painter.drawLine(screen.fromSheet(stroke.from), screen.fromSheet(stroke.to));
        }
    }
    scene().draw(painter, theme);
    for (const ElementId id : m_struck) {
        const bool isSelected = std::ranges::count(m_selected, Part(id)) > 0;
        drawRing(painter, id, isSelected ? QPen(theme.accent, 2.5) : QPen(theme.amber, 1.8));
    }
    drawRing(painter, hovered(), QPen(theme.faint, 1));
    drawRing(painter, hasFocus() ? picked() : std::nullopt, QPen(theme.text, 1, Qt::DotLine));
}

std::optional<ExerciseDiagram::Part> ExerciseDiagram::partOf(std::optional<Target> target) const
{
    const Infrastructure& infrastructure = m_subjects.network().infrastructure;
    if (const auto* id = target ? std::get_if<ElementId>(&*target) : nullptr) {
        // An end of the track stands for the track before it.
        const bool canFail = infrastructure[*id].is<Signal>() || infrastructure[*id].is<Switch>();
        return canFail ? Part(*id) : Part(infrastructure.circuitAhead({*id, Direction::Up}));
    }
    const auto* circuit = target ? std::get_if<CircuitId>(&*target) : nullptr;
    return circuit != nullptr ? std::optional<Part>(*circuit) : std::nullopt;
}

std::vector<TrackScene::Anchor> ExerciseDiagram::anchors() const
{
    return scene().anchors();
}

std::optional<Target> ExerciseDiagram::targetAt(QPointF point) const
{
    return scene().targetAt(point);
}

void ExerciseDiagram::activate()
{
    if (const auto part = partOf(picked())) {
        m_onPicked(*part);
    }
}

} // namespace raillab
