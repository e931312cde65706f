#pragma once

#include "raillab/desk/editor/track/property_form.h"
#include "raillab/desk/editor/workshop.h"

namespace raillab {

/// The properties of what is selected on the canvas, of the part in hand, or else of the whole lab.
class TrackInspector : public QWidget {
public:
    /// `canvas` gets the keyboard back once a field is done.
    TrackInspector(Workshop& workshop, QWidget& canvas);

    /// Gives the keyboard to the field of that name, if there is one, with `begun` typed into it or else all selected.
    void edit(const char* field, const QString& begun = {});

private:
    void rebuild();
    PropertyForm& begin(const QString& title, const QString& remark = {});
    void showLab();
    void showPart();
    void showStation(StationId id);
    void showSections(const std::vector<SectionId>& sections);
    void showElement(ElementId id);
    void addFields(ElementId id, const Signal& signal);
    void addFields(ElementId id, const Switch& toe);
    void addFields(ElementId id, const Joint& joint);
    void addFields(ElementId id, const SpeedSign& sign);
    void addFields(ElementId id, const Gradient& gradient);
    void addLength(const char* name, const QString& caption, std::optional<Length> value,
                   std::function<void(Length)> changed);
    void change(ElementId id, Element::Kind kind);

    Workshop& m_workshop;
    QWidget& m_canvas;
    PropertyForm* m_form = nullptr;
};

/// What the editor calls an element of this kind.
[[nodiscard]] QString nameOfKind(const Element::Kind& kind);

} // namespace raillab
