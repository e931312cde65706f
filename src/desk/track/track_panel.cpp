#include "raillab/core/text.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/track/track_view.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCompleter>
#include <QLineEdit>
#include <QShortcut>

namespace raillab {
namespace {

class TrackPanel : public Panel {
public:
    explicit TrackPanel(Workplace& place)
        : m_place(place), m_view(new TrackView(place)), m_area(chooser("area", say("What the diagram shows"), 17))
    {
        m_area->addItem(say("Whole network"));
        for (const Station& station : place.infrastructure().stations()) {
            if (!station.isOutside) { // It is the last.
                m_area->addItem(nameOf(station));
            }
        }
        fitListToEntries(*m_area);
        connect(m_area, &QComboBox::currentIndexChanged, this, [this](int index) {
            m_view->showStation(index > 0 ? std::optional(StationId(static_cast<std::size_t>(index) - 1))
                                          : std::nullopt);
        });
        connect(m_view, &TrackView::stationShown, this, [this](std::optional<StationId> station) {
            m_area->setCurrentIndex(station ? static_cast<int>(station->index()) + 1 : 0);
        });
        auto* kind = chooser("routeKind", say("The kind of route that clicks set"), 12);
        kind->addItems({say("Train routes"), say("Shunting routes")});
        connect(kind, &QComboBox::currentIndexChanged, this, [this](int index) { m_view->setShunting(index == 1); });
        setLayout(column({row({m_area, kind, finder(), m_view->hintLabel("hint"), m_view->buttons()}), m_view}));
        setFocusProxy(m_view);
    }

    void refresh() override { m_view->showChange(); }

private:
    QLineEdit* finder()
    {
        const Infrastructure& infrastructure = m_place.infrastructure();
        for (const VehicleId id : m_place.state().vehicles()) {
            m_names.emplace_back(m_place.network().fleet[id].name, id);
        }
        for (const Run& run : m_place.scenario().timetable.runs) {
            m_names.emplace_back(run.number, run.vehicle);
        }
        for (const ElementId id : infrastructure.elements().ids()) {
            if (infrastructure[id].as<Signal>() != nullptr || infrastructure[id].as<Switch>() != nullptr) {
                m_names.emplace_back(infrastructure.label(id), id);
            }
        }
        QStringList names;
        std::ranges::for_each(m_names, [&](const auto& each) { names << text(each.first); });
        auto* field = new QLineEdit;
        field->setObjectName("find");
        field->setPlaceholderText(say("Find a train or signal"));
        field->setAccessibleName(field->placeholderText());
        field->setFixedWidth(165);
        field->setCompleter(new QCompleter(names, field));
        field->completer()->setCaseSensitivity(Qt::CaseInsensitive);
        connect(field, &QLineEdit::returnPressed, this, [this, field] { seek(field->text().toStdString()); });
        new QShortcut(
            QKeySequence::Find, field,
            [field] {
                field->activateWindow();
                field->setFocus();
                field->selectAll();
            },
            Qt::ApplicationShortcut);
        return field;
    }

    void seek(const std::string& name)
    {
        const auto found = std::ranges::find_if(m_names, [&](const auto& each) { return sameName(each.first, name); });
        if (found == m_names.end()) {
            emit m_place.refused(phrase("no train, signal or switch is called %1", name));
            return;
        }
        if (const auto run = m_place.scenario().timetable.find(name)) {
            m_place.select(*run);
        } else if (const auto* vehicle = std::get_if<VehicleId>(&found->second)) {
            m_place.select(*vehicle);
        }
        m_view->seek(found->second);
        m_view->setFocus();
    }

    Workplace& m_place;
    TrackView* m_view;
    QComboBox* m_area;
    std::vector<std::pair<std::string, Target>> m_names;
};

} // namespace

Panel* makeTrackPanel(Workplace& place)
{
    return new TrackPanel(place);
}

} // namespace raillab
