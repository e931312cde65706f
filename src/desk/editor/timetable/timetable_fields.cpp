#include "editor/timetable/timetable_fields.h"

#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

QSpinBox* timetableSpinBox(const QString& name, const QString& purpose, std::pair<int, int> range, int value)
{
    auto* field = new QSpinBox;
    field->setObjectName(name);
    field->setAccessibleName(purpose);
    field->setToolTip(purpose);
    field->setRange(range.first, range.second);
    field->setValue(value);
    return field;
}

} // namespace

QBoxLayout* fieldGap()
{
    QBoxLayout* gap = row({});
    gap->addSpacing(12);
    return gap;
}

QCheckBox* timetableCheckBox(const QString& name, const QString& words, bool isChecked)
{
    auto* box = new QCheckBox(words);
    box->setObjectName(name);
    box->setChecked(isChecked);
    return box;
}

QCheckBox* fittingCheckBox(const QString& name)
{
    QCheckBox* box = timetableCheckBox(name, say("Avoid conflicts"), true);
    box->setToolTip(
        say("Takes another track, waits at a station or starts later, so that no other train is in the way"));
    return box;
}

QSpinBox* minutesField(const QString& name, const QString& purpose, int minutes)
{
    QSpinBox* field = timetableSpinBox(name, purpose, {1, 720}, minutes);
    field->setSuffix(" min");
    return field;
}

QSpinBox* marginField(const QString& name)
{
    QSpinBox* field = timetableSpinBox(name, say("By how much the times exceed the fastest run"), {0, 100},
                                       static_cast<int>(std::lround(usualMargin * 100)));
    field->setSuffix(" %");
    return field;
}

double marginIn(const QSpinBox& field)
{
    return field.value() / 100.0;
}

QLineEdit* clockField(const QString& name, const QString& purpose)
{
    auto* field = new QLineEdit;
    field->setObjectName(name);
    field->setAccessibleName(purpose);
    field->setToolTip(purpose);
    field->setPlaceholderText("9:30");
    field->setFixedWidth(field->fontMetrics().horizontalAdvance("00:00:00") + 20);
    return field;
}

void setClock(QLineEdit& field, LabTime time)
{
    field.setText(clockText(time).chopped(time.time_since_epoch() % 1min == 0s ? 3 : 0));
}

Result<LabTime, Phrase> clockIn(const QLineEdit& field)
{
    const std::string typed = field.text().trimmed().toStdString();
    if (const auto time = parseClock(typed)) {
        return *time;
    }
    return phrase("“%1” is not a time such as 6:45", typed);
}

WayFields::WayFields(const TimetableRouter& router, QString prefix)
    : m_infrastructure(router.network().infrastructure), m_prefix(std::move(prefix)),
      m_from(stationChooser("From", say("The first station"), false)),
      m_fromYard(timetableCheckBox(m_prefix + "FromYard", say("from the yard"))), m_viaRow(row({})),
      m_to(stationChooser("To", say("The last station"), false)),
      m_toYard(timetableCheckBox(m_prefix + "ToYard", say("to the yard"))),
      m_stops(chooser("", say("Where it stops"), 16))
{
    m_fromYard->setToolTip(say("It comes there from the fiddle yard, or over an open border"));
    m_toYard->setToolTip(say("It goes on from there to the fiddle yard, or over an open border"));
    m_stops->setObjectName(m_prefix + "Stops");
    m_stops->addItems({say("at every platform"), say("at these stations"), say("nowhere on the way")});
    setLayout(row({label(say("From")), m_from, m_fromYard, fieldGap(), label(say("via")), m_viaRow, fieldGap(),
                   label(say("to")), m_to, m_toYard, fieldGap(), label(say("stopping")), m_stops, stretch}));
    if (!router.hasYard()) {
        m_fromYard->hide();
        m_toYard->hide();
    }
    m_to->setCurrentIndex(m_to->count() - 1);
    setFocusProxy(m_from);
    setVias({});
}

QComboBox* WayFields::stationChooser(const QString& name, const QString& purpose, bool isOptional)
{
    QComboBox* box = chooser("", purpose, isOptional ? 10 : 15);
    box->setObjectName(m_prefix + name);
    if (isOptional) {
        box->addItem("–");
        box->setMinimumWidth(50); // Many of them must not widen the window.
    }
    for (const StationId id : m_infrastructure.stations().ids()) {
        if (!m_infrastructure[id].fiddleYard && !m_infrastructure.tracksOf(id).empty()) {
            box->addItem(nameOf(m_infrastructure[id]), dataOf(id));
        }
    }
    fitListToEntries(*box);
    return box;
}

/// There is always one more chooser than there are stations. None is deleted, since one of them may be calling.
void WayFields::setVias(std::span<const StationId> stations)
{
    while (m_vias.size() <= stations.size()) {
        QComboBox* via = stationChooser("Via" + QString::number(m_vias.size() + 1), say("A station on the way"), true);
        m_viaRow->addWidget(via);
        setTabOrder(m_vias.empty() ? static_cast<QWidget*>(m_fromYard) : m_vias.back(), via);
        m_vias.push_back(via);
        connect(via, &QComboBox::activated, this, [this] {
            const std::vector<StationId> all = way().stations;
            setVias(std::span(all).subspan(1, all.size() - 2));
        });
    }
    for (std::size_t index = 0; index < m_vias.size(); ++index) {
        m_vias[index]->setCurrentIndex(index < stations.size() ? m_vias[index]->findData(dataOf(stations[index])) : 0);
        m_vias[index]->setVisible(index <= stations.size());
    }
}

RunWay WayFields::way() const
{
    RunWay way{{chosen<StationId>(*m_from)},
               m_fromYard->isChecked(),
               m_toYard->isChecked(),
               static_cast<RunWay::Stops>(m_stops->currentIndex())};
    for (const QComboBox* via : m_vias) {
        if (via->currentIndex() > 0) {
            way.stations.push_back(chosen<StationId>(*via));
        }
    }
    way.stations.push_back(chosen<StationId>(*m_to));
    return way;
}

void WayFields::setWay(const RunWay& way)
{
    m_from->setCurrentIndex(m_from->findData(dataOf(way.stations.front())));
    m_to->setCurrentIndex(m_to->findData(dataOf(way.stations.back())));
    setVias(std::span(way.stations).subspan(1, way.stations.size() - 2));
    m_fromYard->setChecked(way.comesFromYard);
    m_toYard->setChecked(way.goesToYard);
    setStops(way.stops);
}

void WayFields::setStops(RunWay::Stops stops)
{
    m_stops->setCurrentIndex(static_cast<int>(stops));
}

RepeatFields::RepeatFields(const QString& prefix)
    : m_every(minutesField(prefix + "Every", say("The time from one train to the next"), 60)),
      m_limit(chooser("", say("How long it is repeated"), 7)),
      m_times(timetableSpinBox(prefix + "Times", say("How often it runs, with the first"),
                               {2, static_cast<int>(mostRepeats)}, 2)),
      m_until(clockField(prefix + "Until", say("None begins later than this")))
{
    m_limit->setObjectName(prefix + "Limit");
    m_limit->addItems({say("in all"), say("until")});
    setLayout(row({m_every, m_limit, m_times, m_until}));
    m_times->setSuffix(" ×");
    setFocusProxy(m_every);
    m_until->hide();
    connect(m_limit, &QComboBox::currentIndexChanged, this, [this](int index) {
        m_times->setVisible(index == 0);
        m_until->setVisible(index == 1);
    });
}

Result<Repetition, Phrase> RepeatFields::repetition(LabTime first) const
{
    Repetition repetition{std::chrono::minutes(m_every->value()), static_cast<std::size_t>(m_times->value())};
    if (m_limit->currentIndex() == 1) {
        const auto until = clockIn(*m_until);
        if (!until) {
            return until.error();
        }
        repetition.until = *until < first ? nearestTo(first, *until) : *until; // It may be after midnight.
    }
    return repetition;
}

} // namespace raillab
