#include "raillab/desk/commissioning/commissioning_page.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

/// Nothing is saved until the table is whole and the operator says so.
class CalibrationBox : public QWidget {
public:
    CalibrationBox(Checklist& checklist, std::function<std::optional<VehicleId>()> picked)
        : m_checklist(checklist), m_picked(std::move(picked)),
          m_state(label(say("Pick a vehicle to measure its speed levels."), "faint")),
          m_table(new TextTable("levelTable",
                                {say("Level"), say("Speed"), say("Before"), say("Timings"), say("Outliers")})),
          m_start(button(
              "calibrate", say("Calibrate…"),
              [this] { m_checklist.calibration() != nullptr ? finish(phrase("it has been interrupted")) : ask(); })),
          m_save(button("saveLevels", say("Save the table…"), [this] { save(); }))
    {
        m_state->setWordWrap(true);
        m_save->setEnabled(false);
        setLayout(column({row({label(say("Calibration"), "heading"), stretch, m_start, m_save}), m_state, m_table}));
        layout()->setContentsMargins({});
    }

private:
    void ask()
    {
        const auto vehicle = m_picked();
        if (!vehicle) {
            return;
        }
        const auto track = findTestTrack(m_checklist.network().infrastructure, m_checklist.network().fleet[*vehicle]);
        if (!track) {
            m_state->setText(text(track.error().reason));
            return;
        }
        confirm(this, sentence(describeStart(m_checklist.network(), *vehicle, *track, m_checklist.setup().scale)) + '.',
                say("Start measuring"), [this, vehicle, track] { start(*vehicle, *track); });
    }

    void start(VehicleId vehicle, const TestTrack& track)
    {
        m_vehicle = &m_checklist.network().fleet[vehicle];
        const Calibration& calibration = m_checklist.calibrate(vehicle, track);
        connect(&calibration, &Calibration::levelMeasured, this, &CalibrationBox::fill);
        connect(&calibration, &Calibration::ended, this, &CalibrationBox::finish, Qt::QueuedConnection);
        m_start->setText(say("Break off"));
        m_save->setEnabled(false);
        m_state->setText(say("Measuring %1.", m_vehicle->name));
        fill();
    }

    void fill()
    {
        std::vector<TextTable::Row> rows;
        const auto exactly = [](Speed speed) { return QLocale().toString(speed.kmh(), 'f', 1) + " km/h"; };
        for (const auto& [level, timings, outliers] : m_checklist.calibration()->measured() | std::views::values) {
            rows.push_back(
                {{QString::number(level.step), exactly(level.speed), exactly(m_vehicle->levels.speedOfStep(level.step)),
                  QString::number(timings), QString::number(outliers)},
                 TextTable::Tone::Plain,
                 level.step});
        }
        m_table->setRows(std::move(rows));
    }

    void finish(const std::optional<Phrase>& failure)
    {
        if (m_checklist.calibration() == nullptr) {
            return;
        }
        m_levels = m_checklist.calibration()->table();
        m_checklist.endCalibration();
        m_start->setText(say("Calibrate…"));
        m_save->setEnabled(!failure);
        m_state->setText(failure ? say("%1. The old table is kept.", sentence(*failure))
                                 : say("The table of %1 is whole, and not yet saved.", m_vehicle->name));
    }

    void save()
    {
        const auto saveAs = [this](const QString& file) {
            const auto saved = saveSpeedLevels(file.toStdString(), m_levels);
            m_state->setText(saved ? say("The table is in %1", file) : text(saved.error().reason));
            return std::optional<QString>();
        };
        if (m_vehicle->levelsFile.empty() || m_checklist.status().bus.empty()) {
            askWhereToSave(this, say("Save the table…").chopped(1), {"CSV (*.csv)"}, saveAs);
        } else {
            confirm(this, say("Replace %1? The old table is kept beside it.", m_vehicle->levelsFile),
                    say("Save the table…").chopped(1), [this, saveAs] { saveAs(text(m_vehicle->levelsFile)); });
        }
    }

    Checklist& m_checklist;
    std::function<std::optional<VehicleId>()> m_picked;
    QLabel* m_state;
    TextTable* m_table;
    QPushButton* m_start;
    QPushButton* m_save;
    const Vehicle* m_vehicle = nullptr;
    std::vector<SpeedLevel> m_levels;
};

} // namespace

QWidget* makeCalibrationBox(Checklist& checklist, std::function<std::optional<VehicleId>()> vehicle)
{
    return new CalibrationBox(checklist, std::move(vehicle));
}

} // namespace raillab
