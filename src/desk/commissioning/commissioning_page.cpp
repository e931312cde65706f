#include "raillab/desk/commissioning/commissioning_page.h"

#include "raillab/desk/commissioning/bus_words.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>
#include <QLineEdit>
#include <QTabBar>

namespace raillab {
namespace {

using Kind = Device::Kind;

class CommissioningPage : public QWidget {
public:
    CommissioningPage(Commissioning& bench, std::function<void()> leave)
        : m_bench(bench), m_field(bench.field()), m_addresses(bench.railway().setup().addresses),
          m_state(elasticLabel()), m_hint(label({}, "faint")), m_kinds(new QTabBar), m_filter(new QLineEdit),
          m_table(new TextTable("deviceTable", {say("Name"), say("Address"), say("Tested"), say("State")})),
          m_frames(new TextTable("frameTable", frameHeadings(), say("Nothing so far."))),
          m_work(button("work", {}, [this] { work(); })), m_nudge(button("nudge", say("Nudge"), [this] { nudge(); })),
          m_release(button("release", say("Release the trains"), [this] { m_bench.links().powerUp(); })),
          m_calibration(makeCalibrationBox(bench, [this] { return pickedVehicle(); }))
    {
        m_kinds->setObjectName("kinds");
        m_kinds->setExpanding(false);
        m_kinds->setDrawBase(false);
        std::ranges::for_each(deviceKindNames, [&](auto /*name*/) { m_kinds->addTab({}); });
        m_filter->setPlaceholderText(say("Filter"));
        m_filter->setAccessibleName(say("Filter"));
        m_hint->setWordWrap(true);
        m_work->setProperty("primary", true);
        QPushButton* stop = button("stopAll", say("STOP ALL · F12"), [this] { m_bench.stopAll(); });
        stop->setMinimumWidth(190);
        QBoxLayout* top = row({label(say("Commissioning"), "title"), m_state,
                               button("leave", say("Back to the start"), std::move(leave)), m_release, stop});
        top->setStretchFactor(m_state, 1);
        top->setSpacing(12);
        QBoxLayout* sides = row({column({m_kinds, m_hint, row({m_filter, m_nudge, m_work}), m_table}),
                                 column({m_calibration, label(say("Bus"), "heading"), m_frames})});
        sides->setStretch(0, 1);
        sides->setStretch(1, 1);
        sides->setSpacing(16);
        setLayout(column({top, sides}));
        layout()->setContentsMargins(12, 6, 12, 12);
        listen();
        qApp->installEventFilter(this);
        refresh();
    }

private:
    static constexpr std::size_t mostFrames = 60;

    /// What a part has done since the page was opened.
    struct History {
        std::set<bool> states;
        std::array<int, 2> events{}; ///< Of a counter by direction.
    };

    void listen()
    {
        connect(m_kinds, &QTabBar::currentChanged, this, &CommissioningPage::refresh);
        connect(m_filter, &QLineEdit::textChanged, this, &CommissioningPage::refresh);
        connect(m_table, &QTableView::activated, this, &CommissioningPage::work);
        m_table->onPicked = [this](std::size_t /*key*/) { refresh(); };
        connect(&m_field.detection(), &TrainDetection::axlePassed, this, [this](Heading counter) {
            ++pick(m_history[counter.element].events, counter.direction);
            noteDetection(counter.element);
        });
        connect(&m_field.detection(), &TrainDetection::detected, this, [this](Device::Part detector, bool isOccupied) {
            m_history[detector].events[0] += isOccupied ? 1 : 0;
            m_history[detector].events[1] = isOccupied ? 1 : 0;
            noteDetection(detector);
        });
        for (const FieldLink* link : m_bench.railway().links().all()) {
            connect(link, &FieldLink::carried, this,
                    [this, link](const CanFrame& frame, bool isSent) { noteFrame(*link, frame, isSent); });
        }
        auto* timer = new QTimer(this);
        timer->callOnTimeout(this, &CommissioningPage::refresh);
        timer->start(200ms);
    }

    void noteDetection(Device::Part detector)
    {
        m_history[detector].states = {false, true};
        m_lastDetector = detector;
    }

    /// Unless it repeats the last about the same thing.
    void noteFrame(const FieldLink& link, const CanFrame& frame, bool isSent)
    {
        const std::string words = toString(frame);
        // The first four bytes are mostly an address, and the rest is its state.
        std::string& last = m_lately[(isSent ? ">" : "<") + words.substr(0, words.find('#') + 9)];
        if (std::exchange(last, words) != words) {
            m_log.push_front({m_bench.scheduler().now(), isSent, frame, &link.profile()});
            m_log.resize(std::min(m_log.size(), mostFrames));
        }
    }

    bool eventFilter(QObject* /*watched*/, QEvent* event) override
    {
        const bool isStop = isEmergencyKey(*event);
        if (isStop) {
            m_bench.stopAll();
        }
        return isStop;
    }

    [[nodiscard]] const Device* picked() const
    {
        return m_table->selectedKey() ? &m_addresses.devices()[*m_table->selectedKey()] : nullptr;
    }

    [[nodiscard]] std::optional<VehicleId> pickedVehicle() const
    {
        return picked() != nullptr && picked()->kind == Kind::Vehicle
                   ? std::optional(std::get<VehicleId>(picked()->part))
                   : std::nullopt;
    }

    void work()
    {
        const Device* device = picked();
        if (device == nullptr || !m_work->isEnabled()) {
            return;
        }
        m_bench.pacer().catchUp();
        if (const auto vehicle = pickedVehicle()) {
            m_bench.place(*vehicle, m_bench.itineraries()[*vehicle].placement);
            m_history[*vehicle].states = {false, true};
        } else if (const ElementId id = std::get<ElementId>(device->part); device->kind == Kind::Signal) {
            m_field.aspects().showAspect(id, {!m_field.aspects().commanded(id).proceed});
        } else {
            m_field.switches().throwSwitch({id, opposite(m_field.switches().position(id).value_or(m_lastSides[id]))});
            m_lastSides[id] = opposite(m_lastSides[id]);
        }
        refresh();
    }

    void nudge()
    {
        if (const auto vehicle = pickedVehicle()) {
            m_bench.nudge(*vehicle);
        }
    }

    [[nodiscard]] bool canWork(const Device& device) const
    {
        if (device.kind == Kind::Switch) {
            const CircuitId circuit =
                m_bench.network().infrastructure.circuitAhead({std::get<ElementId>(device.part), Direction::Up});
            return m_field.detection().axlesIn(circuit) == 0;
        }
        return device.kind == Kind::Signal ||
               (device.kind == Kind::Vehicle && !m_bench.itineraries()[std::get<VehicleId>(device.part)].trips.empty());
    }

    /// And notes it.
    QString stateOf(const Device& device)
    {
        History& history = m_history[device.part];
        if (device.kind == Kind::Vehicle) {
            const VehicleId id = std::get<VehicleId>(device.part);
            return canWork(device)
                       ? translated(describePlace(m_bench.network(), id, m_bench.itineraries()[id].placement,
                                                  m_field.setup().scale))
                       : say("it has no run, and stays off the track");
        }
        if (device.kind == Kind::Detector) {
            const auto [first, second] = history.events;
            return m_field.detection().unheard().contains(device.part) ? say("unknown")
                   : m_field.setup().detection != Detection::Occupancy ? say("%1 axles up, %2 down", first, second)
                   : second > 0 || (holds_alternative<CircuitId>(device.part) &&
                                    m_field.detection().axlesIn(std::get<CircuitId>(device.part)) > 0)
                       ? say("occupied")
                       : say("vacant");
        }
        const ElementId id = std::get<ElementId>(device.part);
        if (device.kind == Kind::Signal) {
            history.states.insert(m_field.aspects().aspect(id).proceed);
            return nameOf(m_field.aspects().aspect(id));
        }
        if (const auto position = m_field.switches().position(id)) {
            history.states.insert(position == SwitchPosition::Diverging);
        }
        return m_field.switches().isAwaited(id) && !m_field.switches().hasFailed(id)
                   ? say("moving")
                   : nameOf(m_field.switches().position(id));
    }

    void refresh()
    {
        const auto kind = static_cast<Kind>(m_kinds->currentIndex());
        std::array<std::pair<int, int>, deviceKindNames.size()> tested{};
        std::vector<TextTable::Row> rows;
        for (const Device& device : m_addresses.devices()) {
            const QString state = device.kind == kind ? stateOf(device) : "";
            const bool isTested = m_history[device.part].states.size() == 2;
            auto& [done, all] = tested.at(static_cast<std::size_t>(device.kind));
            done += isTested ? 1 : 0;
            ++all;
            if (device.kind == kind && text(device.name).contains(m_filter->text(), Qt::CaseInsensitive)) {
                rows.push_back({{text(device.name), QString::number(device.address), isTested ? say("yes") : "", state},
                                device.part == m_lastDetector ? TextTable::Tone::Accent : TextTable::Tone::Plain,
                                static_cast<std::size_t>(&device - m_addresses.devices().data())});
            }
        }
        m_table->setRows(std::move(rows));
        const std::array titles{say("Switches"), say("Signals"), say("Detectors"), say("Vehicles")};
        for (std::size_t index = 0; index < titles.size(); ++index) {
            m_kinds->setTabText(
                static_cast<int>(index),
                QString("%1 %2/%3").arg(titles.at(index)).arg(tested.at(index).first).arg(tested.at(index).second));
        }
        refreshControls(kind);
        std::vector<TextTable::Row> frames;
        for (const SessionLog::Frame& frame : m_log) {
            frames.push_back(rowOf(frame, m_addresses));
            frames.back().key = frames.size();
        }
        m_frames->setRows(std::move(frames));
    }

    void refreshControls(Kind kind)
    {
        const auto index = static_cast<std::size_t>(kind);
        const QString last = m_lastDetector ? say("The last to report was %1.", m_addresses[*m_lastDetector].name) : "";
        m_hint->setText(std::array{say("Throw each switch both ways, and see that it is the right one and lies as "
                                       "shown. There is no interlocking here."),
                                   say("Clear each signal and put it back."),
                                   say("Push a vehicle over each detector.") + ' ' + last,
                                   say("Put each vehicle where it starts. A nudge moves it forward and back.")}
                            .at(index));
        m_work->setText(
            std::array{say("Throw"), say("Clear or put back"), QString(), say("It is in its place")}.at(index));
        m_work->setVisible(kind != Kind::Detector);
        const bool isFree = !m_calibration->property("isDriving").toBool();
        m_work->setEnabled(isFree && picked() != nullptr && canWork(*picked()));
        m_nudge->setVisible(kind == Kind::Vehicle);
        m_nudge->setEnabled(isFree && pickedVehicle() && m_bench.links().isReady());
        m_calibration->setVisible(kind == Kind::Vehicle);
        m_release->setVisible(m_bench.links().isLinked() && !m_bench.links().isReady());
        const auto& open = m_bench.alarms().open();
        const Hardware& hardware = m_bench.railway().hardware();
        m_state->setText((hardware.isVirtual() ? say("Virtual lab") : text(toString(hardware.bus))) + " · " +
                         (!open.empty()
                              ? sentence(open.begin()->second.what) + ". " + sentence(open.begin()->second.remedy) + '.'
                          : m_bench.links().isReady() ? say("Power on")
                                                      : say("ALL STOPPED")));
    }

    Commissioning& m_bench;
    FieldLevel& m_field;
    const AddressMap& m_addresses;
    QLabel* m_state;
    QLabel* m_hint;
    QTabBar* m_kinds;
    QLineEdit* m_filter;
    TextTable* m_table;
    TextTable* m_frames;
    QPushButton* m_work;
    QPushButton* m_nudge;
    QPushButton* m_release;
    QWidget* m_calibration;
    std::map<Device::Part, History> m_history;
    std::map<ElementId, SwitchPosition> m_lastSides; ///< For a switch that is not detected.
    std::optional<Device::Part> m_lastDetector;
    std::deque<SessionLog::Frame> m_log;
    std::map<std::string, std::string> m_lately; ///< The last frame about each thing.
};

} // namespace

QWidget* makeCommissioningPage(Commissioning& bench, std::function<void()> leave)
{
    return new CommissioningPage(bench, std::move(leave));
}

} // namespace raillab
