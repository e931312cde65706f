#include "raillab/desk/commissioning/commissioning_page.h"

#include "raillab/desk/commissioning/bus_words.h"
#include "raillab/desk/commissioning/device_diagram.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>
#include <QLineEdit>
#include <QSplitter>
#include <QTabBar>
#include <QTimer>

#include <deque>

namespace raillab {
namespace {

using Kind = Device::Kind;

class CommissioningPage : public QWidget {
public:
    CommissioningPage(Checklist& checklist, std::function<void()> leave)
        : m_checklist(checklist), m_addresses(checklist.setup().addresses),
          m_schematic(arrange(checklist.network().infrastructure)),
          m_diagram(new DeviceDiagram(checklist, m_schematic, [this](Device::Part part) { pick(part); })),
          m_state(elasticLabel()), m_hint(label({}, "faint")), m_kinds(new QTabBar), m_filter(new QLineEdit),
          m_table(new TextTable("deviceTable", {say("Name"), say("Address"), say("Tested"), say("State")})),
          m_frames(new TextTable("frameTable", frameHeadings(), say("Nothing so far."))),
          m_work(button("work", {}, [this] { work(); })), m_nudge(button("nudge", say("Nudge"), [this] { nudge(); })),
          m_learn(button("learn", {}, [this] { learn(); })),
          m_release(button("release", say("Release the trains"), [this] { m_checklist.releaseTrains(); })),
          m_calibration(makeCalibrationBox(checklist, [this] { return pickedVehicle(); }))
    {
        m_kinds->setObjectName("kinds");
        m_kinds->setExpanding(false);
        m_kinds->setDrawBase(false);
        std::ranges::for_each(deviceKindNames, [&](auto /*name*/) { m_kinds->addTab({}); });
        m_filter->setPlaceholderText(say("Filter"));
        m_filter->setAccessibleName(say("Filter"));
        m_hint->setWordWrap(true);
        m_work->setProperty("primary", true);
        QPushButton* stop = button("stopAll", say("STOP ALL · F12"), [this] { m_checklist.stopAll(); });
        stop->setMinimumWidth(190);
        QBoxLayout* top = row({label(say("Commissioning"), "title"), m_state,
                               button("clearTicks", say("Clear the ticks"), [this] { clearTicks(); }),
                               button("leave", say("Back to the start"), std::move(leave)), m_release, stop});
        top->setStretchFactor(m_state, 1);
        top->setSpacing(12);
        QBoxLayout* sides = row({column({row({m_filter, m_learn, m_nudge, m_work}), m_table}),
                                 column({m_calibration, label(say("Bus"), "heading"), m_frames})});
        sides->setStretch(0, 1);
        sides->setStretch(1, 1);
        sides->setSpacing(16);
        auto* tables = new QWidget;
        tables->setLayout(sides);
        auto* halves = new QSplitter(Qt::Vertical);
        halves->addWidget(m_diagram);
        halves->addWidget(tables);
        halves->setSizes({600, 400});
        QBoxLayout* all = column({top, m_kinds, m_hint, halves});
        all->setStretchFactor(halves, 1);
        setLayout(all);
        layout()->setContentsMargins(12, 6, 12, 12);
        listen();
        qApp->installEventFilter(this);
        refresh();
    }

private:
    static constexpr std::size_t mostFrames = 60;

    void listen()
    {
        connect(m_kinds, &QTabBar::currentChanged, this, &CommissioningPage::refresh);
        connect(m_filter, &QLineEdit::textChanged, this, &CommissioningPage::refresh);
        connect(m_table, &QTableView::activated, this, &CommissioningPage::work);
        m_table->onPicked = [this](std::size_t key) {
            m_diagram->seekDevice(m_addresses.devices()[key]);
            refresh();
        };
        m_table->letEdit({1}, [this](std::size_t key, int /*column*/, const QString& typed) {
            m_checklist.setAddress(m_addresses.devices()[key], typed.toStdString());
        });
        connect(&m_checklist, &Checklist::carried, this, &CommissioningPage::noteFrame);
        auto* timer = new QTimer(this);
        timer->callOnTimeout(this, &CommissioningPage::refresh);
        timer->start(200ms);
    }

    /// Unless it repeats the last about the same thing.
    void noteFrame(LabTime time, const CanFrame& frame, bool isSent, const FrameProfile* profile)
    {
        const std::string words = toString(frame);
        // The first four bytes are mostly an address, and the rest is its state.
        std::string& last = m_lately[(isSent ? ">" : "<") + words.substr(0, words.find('#') + 9)];
        if (std::exchange(last, words) != words) {
            m_log.push_front({time, isSent, frame, profile, &m_addresses});
            m_log.resize(std::min(m_log.size(), mostFrames));
        }
    }

    bool eventFilter(QObject* /*watched*/, QEvent* event) override
    {
        const bool isStop = isEmergencyKey(*event);
        if (isStop) {
            m_checklist.stopAll();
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
        m_checklist.work(*device);
        refresh();
    }

    void pick(Device::Part part)
    {
        m_filter->clear();
        m_table->selectKey(static_cast<std::size_t>(&m_addresses[part] - m_addresses.devices().data()));
        refresh();
    }

    void learn()
    {
        m_checklist.learn(m_checklist.status().learning ? nullptr : picked());
        refresh();
    }

    void clearTicks()
    {
        confirm(this, say("Is every device to count as untested again?"), say("Clear the ticks"),
                [this] { m_checklist.clearTicks(); });
    }

    void nudge()
    {
        if (const auto vehicle = pickedVehicle()) {
            m_checklist.nudge(*vehicle);
        }
    }

    [[nodiscard]] QString stateOf(const Device& device)
    {
        return std::visit(Overloaded{[](const Phrase& words) { return translated(words); },
                                     [](const auto& shown) { return nameOf(shown); }},
                          m_checklist.lookAt(device));
    }

    void refresh()
    {
        const auto kind = static_cast<Kind>(m_kinds->currentIndex());
        std::array<std::pair<int, int>, deviceKindNames.size()> tested{};
        const Checklist::Status status = m_checklist.status();
        std::vector<TextTable::Row> rows;
        for (const Device& device : m_addresses.devices()) {
            const QString state = device.kind == kind ? stateOf(device) : "";
            const bool isTested = m_checklist.isTested(device);
            auto& [done, all] = tested.at(static_cast<std::size_t>(device.kind));
            done += isTested ? 1 : 0;
            ++all;
            if (device.kind == kind && text(device.name).contains(m_filter->text(), Qt::CaseInsensitive)) {
                rows.push_back(
                    {{text(device.name), text(m_checklist.addressOf(device)), isTested ? say("yes") : "", state},
                     device.part == status.lastDetector ? TextTable::Tone::Accent : TextTable::Tone::Plain,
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
        m_diagram->showKind(kind);
        m_diagram->setVisible(kind != Kind::Vehicle);
        m_hint->setText(hintFor(kind, status));
        refreshControls(kind, status);
        std::vector<TextTable::Row> frames;
        for (const BusFrame& frame : m_log) {
            frames.push_back(rowOf(frame));
            frames.back().key = frames.size();
        }
        m_frames->setRows(std::move(frames));
    }

    [[nodiscard]] QString hintFor(Kind kind, const Checklist::Status& status) const
    {
        if (status.learning) {
            const Device& device = m_addresses[*status.learning];
            return device.kind == Kind::Detector
                       ? say("Now push a vehicle over %1.", device.name)
                       : say("Now work %1 with a handheld, a lever or the station's app.", device.name);
        }
        const QString last =
            status.lastDetector ? say("The last to report was %1.", m_addresses[*status.lastDetector].name) : "";
        return (status.news ? sentence(*status.news) + ". " : "") +
               std::array{say("Throw each switch both ways, and see that it is the right one and lies as "
                              "shown. There is no interlocking here."),
                          say("Clear each signal and put it back."),
                          say("Push a vehicle over each detector.") + ' ' + last,
                          say("Put each vehicle where it starts. A nudge moves it forward and back.")}
                   .at(static_cast<std::size_t>(kind));
    }

    void refreshControls(Kind kind, const Checklist::Status& status)
    {
        const auto index = static_cast<std::size_t>(kind);
        m_learn->setText(status.learning ? say("Stop learning") : say("Learn its address"));
        m_learn->setVisible(status.learning || (kind != Kind::Vehicle && !status.bus.empty()));
        m_learn->setEnabled(status.learning || (picked() != nullptr && m_checklist.canLearn(*picked())));
        m_work->setText(
            std::array{say("Throw"), say("Clear or put back"), QString(), say("It is in its place")}.at(index));
        m_work->setVisible(kind != Kind::Detector);
        const bool isFree = m_checklist.calibration() == nullptr && !status.learning;
        m_work->setEnabled(isFree && picked() != nullptr && m_checklist.canBeWorked(*picked()));
        m_nudge->setVisible(kind == Kind::Vehicle);
        m_nudge->setEnabled(isFree && pickedVehicle() && status.isReady);
        m_calibration->setVisible(kind == Kind::Vehicle);
        m_release->setVisible(status.isLinked && !status.isReady);
        m_state->setText((status.bus.empty() ? say("Virtual lab") : text(status.bus)) + " · " +
                         (!status.alarm.empty()
                              ? sentence(status.alarm.front()) + ". " + sentence(status.alarm.back()) + '.'
                          : status.isReady ? say("Power on")
                                           : say("ALL STOPPED")));
    }

    Checklist& m_checklist;
    const AddressMap& m_addresses;
    Schematic m_schematic;
    DeviceDiagram* m_diagram;
    QLabel* m_state;
    QLabel* m_hint;
    QTabBar* m_kinds;
    QLineEdit* m_filter;
    TextTable* m_table;
    TextTable* m_frames;
    QPushButton* m_work;
    QPushButton* m_nudge;
    QPushButton* m_learn;
    QPushButton* m_release;
    QWidget* m_calibration;
    std::deque<BusFrame> m_log;
    std::map<std::string, std::string> m_lately; ///< The last frame about each thing.
};

} // namespace

QWidget* makeCommissioningPage(Checklist& checklist, std::function<void()> leave)
{
    return new CommissioningPage(checklist, std::move(leave));
}

} // namespace raillab
