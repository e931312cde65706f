#include "raillab/desk/panels/timed_disruption.h"

#include "raillab/desk/widgets/widgets.h"

#include <QSpinBox>

namespace raillab {
namespace {

class TimedDisruption : public QWidget {
public:
    explicit TimedDisruption(Workplace& place)
        : m_place(place), m_kinds(chooser("timedKind", say("Disruption"), 12)),
          m_subjects(chooser("timedSubject", say("Where"), 14)),
          m_lasts(minutesBox("lasts", say("lasts"), say("for good"))),
          m_announced(minutesBox("announced", say("announced"), say("no end announced")))
    {
        m_kinds->addItems({say("Closure"), say("Failure"), say("30 km/h"), say("Breakdown")});
        connect(m_kinds, &QComboBox::currentIndexChanged, this, &TimedDisruption::offerSubjects);
        offerSubjects();
        setLayout(row({m_kinds, m_subjects, m_lasts, m_announced,
                       button("disrupt", say("Begin now"), [this] { begin(); }), stretch}));
    }

private:
    static QSpinBox* minutesBox(const char* name, const QString& purpose, const QString& ofZero)
    {
        auto* box = new QSpinBox;
        box->setObjectName(name);
        box->setAccessibleName(purpose);
        box->setRange(0, 720);
        box->setValue(30);
        box->setPrefix(purpose + ' ');
        box->setSuffix(" min");
        box->setSpecialValueText(ofZero);
        return box;
    }

    [[nodiscard]] Disruption::Kind kind() const { return static_cast<Disruption::Kind>(m_kinds->currentIndex()); }

    void offerSubjects()
    {
        const Infrastructure& infrastructure = m_place.infrastructure();
        m_named.clear();
        for (const VehicleId id :
             kind() == Disruption::Kind::Breakdown ? m_place.state().vehicles() : std::vector<VehicleId>()) {
            m_named.push_back({.kind = kind(), .train = m_place.network().fleet[id].name});
        }
        for (const StationId station : infrastructure.stations().ids()) {
            std::vector<std::string> parts = kind() == Disruption::Kind::Block || kind() == Disruption::Kind::Restrict
                                                 ? tracksAndLinesOf(infrastructure, station)
                                                 : std::vector<std::string>();
            for (const ElementId id : infrastructure.elementsOf(station)) {
                if (kind() == Disruption::Kind::Fail &&
                    (infrastructure[id].is<Switch>() || infrastructure[id].is<Signal>())) {
                    parts.push_back(infrastructure.nameOf(id));
                }
            }
            for (const std::string& part : infrastructure[station].fiddleYard ? std::vector<std::string>() : parts) {
                m_named.push_back({.kind = kind(), .station = infrastructure[station].code, .part = part});
            }
        }
        m_subjects->clear();
        std::ranges::for_each(m_named, [&](const Disruption& each) { m_subjects->addItem(text(each.name())); });
    }

    void begin()
    {
        if (m_subjects->currentIndex() < 0) {
            return;
        }
        Disruption named = m_named[static_cast<std::size_t>(m_subjects->currentIndex())];
        named.begin = m_place.state().now;
        named.speed = named.kind == Disruption::Kind::Restrict ? 30_kmh : Speed();
        for (const auto& [box, time] : {std::pair(m_lasts, &named.end), {m_announced, &named.expectedEnd}}) {
            *time = box->value() > 0 ? std::optional(named.begin + box->value() * 1min) : std::nullopt;
        }
        const auto found = resolved(named, m_place.network(), m_place.scenario().timetable);
        m_place.execute(command::Disrupt{std::make_shared<Disruption>(found ? *found : named)});
    }

    Workplace& m_place;
    QComboBox* m_kinds;
    QComboBox* m_subjects;
    QSpinBox* m_lasts;
    QSpinBox* m_announced;
    std::vector<Disruption> m_named; ///< By subject.
};

} // namespace

QWidget* makeTimedDisruption(Workplace& place)
{
    return new TimedDisruption(place);
}

} // namespace raillab
