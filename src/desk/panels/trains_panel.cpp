#include "raillab/desk/graph/speed_plot.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCheckBox>
#include <QSlider>

namespace raillab {
namespace {

QString wordFor(published::Cab::Mode mode)
{
    return std::array{say("standing"), say("accelerating"), say("cruising"), say("coasting"),
                      say("braking")}[static_cast<std::size_t>(mode)];
}

/// All trains, and the cab of the selected one.
class TrainsPanel : public Panel {
public:
    explicit TrainsPanel(Workplace& place)
        : m_place(place), m_table(new TextTable("trainTable", {say("Train"), say("Delay"), "km/h", say("Advice"),
                                                               say("Mode"), say("Clear to")})),
          m_plot(new SpeedPlot(place)), m_state(elasticLabel()), m_routeList(elasticLabel("faint")),
          m_throttle(new QSlider(Qt::Horizontal)),
          m_automatic(option<command::SetAutomatic>("automatic", say("Automatic routes"))),
          m_shunting(option<command::SetShunting>("shunting", say("Shunting"))),
          m_drives(new QCheckBox(say("Throttle")))
    {
        m_table->onPicked = [this](std::size_t key) {
            m_place.select(VehicleId(key));
            emit m_place.sought(VehicleId(key));
        };
        m_drives->setObjectName("drives");
        m_drives->setMinimumWidth(fontMetrics().horizontalAdvance(say("Throttle") + " 000 km/h") + 28);
        connect(m_drives, &QCheckBox::clicked, this, [this](bool on) {
            m_place.execute(command::SetThrottle{vehicle(), on ? std::optional(m_place.state().cabs[vehicle()].speed)
                                                               : std::nullopt});
        });
        m_throttle->setObjectName("throttle");
        m_throttle->setAccessibleName(say("Throttle"));
        m_throttle->setSingleStep(5);
        m_throttle->setPageStep(20);
        connect(m_throttle, &QSlider::valueChanged, this, [this](int value) {
            m_place.execute(command::SetThrottle{vehicle(), kmh(value)});
        });
        QBoxLayout* both = row({m_table, column({row({m_state, m_plot->exportButton()}), m_routeList, m_plot,
                                                 row({m_automatic, m_shunting, m_drives, m_throttle})})});
        both->setStretch(0, 9);
        both->setStretch(1, 11);
        setLayout(both);
        setFocusProxy(m_table);
    }

    void refresh() override
    {
        const LabState& state = m_place.state();
        std::vector<TextTable::Row> rows;
        for (const VehicleId id : state.vehicles()) {
            const published::Train& train = state.trains[id];
            const published::Cab& cab = state.cabs[id];
            using enum TextTable::Tone;
            rows.push_back(
                {{text(train.number), delayText(m_place.delayOf(id)), QString::number(std::lround(cab.speed.kmh())),
                  cab.advisedSpeed ? QString::number(std::lround(cab.advisedSpeed->kmh())) : "",
                  train.isInEmergency ? say("emergency") : wordFor(cab.mode),
                  nameOf(m_place.infrastructure(), state.routeLists[id].back().heading.element)},
                 train.isInEmergency ? Danger
                 : cab.isHeld        ? Faint
                                     : Plain,
                 id.index()});
        }
        m_table->setRows(std::move(rows));
        const auto selected = m_place.selectedVehicle();
        m_table->selectKey(selected ? std::optional(selected->index()) : std::nullopt);
        for (QWidget* control : std::array<QWidget*, 3>{m_automatic, m_shunting, m_drives}) {
            control->setEnabled(selected.has_value());
        }
        m_throttle->setEnabled(selected && state.trains[*selected].throttle);
        if (selected) {
            showCab(state.trains[*selected], state.cabs[*selected]);
        }
        m_plot->update();
    }

private:
    [[nodiscard]] VehicleId vehicle() const { return m_place.selectedVehicle().value(); }

    template <typename Switched>
    QCheckBox* option(const char* name, const QString& words)
    {
        auto* box = new QCheckBox(words);
        box->setObjectName(name);
        connect(box, &QCheckBox::clicked, this, [this](bool on) {
            m_place.execute(Switched{vehicle(), on});
            refresh();
        });
        return box;
    }

    void showCab(const published::Train& train, const published::Cab& cab)
    {
        const Infrastructure& infrastructure = m_place.infrastructure();
        const bool isUnderWay = cab.speed > Speed() || m_place.console().storedRun() == nullptr;
        m_state->setText(cab.waitsFor ? sentence(*cab.waitsFor)
                         : isUnderWay ? say("%1 is under way", train.number)
                                      : text(train.number));
        QStringList ahead;
        for (const auto& [heading, at] : m_place.state().routeLists[vehicle()]) {
            const auto* leg = infrastructure[heading.element].as<SwitchLeg>();
            if (at >= cab.position && leg != nullptr) {
                ahead << text(infrastructure.nameOf(leg->setting.toe)) +
                             (leg->setting.position == SwitchPosition::Straight ? "+" : "−");
            } else if (at >= cab.position && infrastructure.signalAt(heading) != nullptr) {
                ahead << say("%1 in %2 m", nameOf(infrastructure, heading.element),
                             std::lround((at - cab.position).metres()));
            }
        }
        m_routeList->setText(say("Route list: %1", ahead.join(" · ")));
        m_routeList->setToolTip(plainTip(m_routeList->text()));
        m_automatic->setChecked(train.isAutomatic);
        m_shunting->setChecked(train.isShunting);
        m_drives->setChecked(train.throttle.has_value());
        m_drives->setText(train.throttle ? say("Throttle") + ' ' + speedText(*train.throttle) : say("Throttle"));
        const QSignalBlocker blocker(m_throttle);
        m_throttle->setMaximum(
            qRound((train.isShunting ? shuntingSpeed : m_place.network().fleet[vehicle()].topSpeed).kmh()));
        m_throttle->setValue(qRound(train.throttle.value_or(cab.speed).kmh()));
    }

    Workplace& m_place;
    TextTable* m_table;
    SpeedPlot* m_plot;
    QLabel* m_state;
    QLabel* m_routeList;
    QSlider* m_throttle;
    QCheckBox* m_automatic;
    QCheckBox* m_shunting;
    QCheckBox* m_drives;
};

} // namespace

Panel* makeTrainsPanel(Workplace& place)
{
    return new TrainsPanel(place);
}

} // namespace raillab
