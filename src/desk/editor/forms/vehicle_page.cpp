#include "raillab/desk/editor/forms/vehicle_page.h"

#include "editor/forms/lab_form_page.h"
#include "raillab/core/text.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/editing/vehicle_edits.h"

#include <QFormLayout>
#include <QLineEdit>
#include <QLocale>

namespace raillab {
namespace {

QString fieldOfVehicle(const VehicleFields& fields, const std::string& name)
{
    return fields.contains(name) ? text(fields.at(name)) : QString();
}

QString numberOfVehicle(const VehicleFields& fields, const std::string& name)
{
    return fieldOfVehicle(fields, name).replace('.', QLocale().decimalPoint());
}

QComboBox* trainClassChooser(const char* name, const QString& purpose)
{
    auto* box = chooser(name, purpose, 24);
    for (const ClassDefaults& each : trainClasses()) {
        box->addItem(text(each.label) + " – " + nameOf(each.trainClass));
    }
    fitListToEntries(*box);
    return box;
}

class VehiclePage : public LabFormPage {
public:
    VehiclePage(LabDraft& lab, std::function<void()> changed)
        : LabFormPage(lab, std::move(changed), "vehicleNotice"),
          m_table(new TextTable(
              "vehicleTable",
              {say("Name"), say("Class"), say("Address"), say("Length"), say("Top speed"), say("Own track")},
              say("The lab has no vehicles yet. Choose a class, and add one."))),
          m_newClass(trainClassChooser("vehicleClass", say("The class of the next vehicle"))),
          m_copy(button("copyVehicle", say("Copy"), [this] { copy(); })),
          m_delete(button("deleteVehicle", say("Delete"), [this] { remove(); })), m_form(new QWidget),
          m_yardTracks(yardTracksOf(lab.infrastructure()))
    {
        m_newClass->setCurrentIndex(static_cast<int>(TrainClass::Local));
        auto* adds = button("addVehicle", say("Add a vehicle"), [this] { add(); });
        adds->setProperty("primary", true);
        m_table->onPicked = [this](std::size_t /*key*/) { showVehicle(); };
        addKey(m_table, Qt::Key_Insert, [this] { add(); });
        addKey(m_table, Qt::Key_Delete, [this] { remove(); });
        makeForm();
        setLayout(row({column({row({m_newClass, adds, m_copy, m_delete, stretch}), m_table, notice()}), m_form}));
        layout()->setContentsMargins(8, 8, 8, 8);
        setFocusProxy(m_table);
        VehiclePage::refresh();
    }

private:
    void makeForm()
    {
        auto* form = new QFormLayout;
        const auto addField = [&](const char* name, const QString& words, const std::string& key) {
            m_fields[key] = field(name, words, [this, key](const std::string& typed) {
                change({{key, key == "Train_number" ? typed : replaced(typed, ",", ".")}});
            });
            form->addRow(label(words), m_fields[key]);
        };
        const auto addChooser = [&](QComboBox* box, std::function<VehicleFields(int)> fields) {
            connect(box, &QComboBox::activated, this,
                    [this, fields = std::move(fields)](int index) { change(fields(index)); });
            form->addRow(label(box->accessibleName()), box);
            return box;
        };
        addField("vehicleName", say("Name"), "Train_number");
        m_class = addChooser(trainClassChooser("classOfVehicle", say("Class")), [](int index) {
            return VehicleFields{{"Train_class", std::string(defaultsOf(static_cast<TrainClass>(index)).label)}};
        });
        addField("vehicleAddress", say("Decoder address"), "Address");
        addField("vehicleLength", say("Length at full size, m"), "Length_m");
        addField("vehicleAxles", say("Axles"), "Number_of_axes");
        addField("vehicleSpeed", say("Top speed, km/h"), "Maximum_velocity_kmh");
        m_protection = addChooser(chooser("vehicleProtection", say("Train protection")), [this](int index) {
            return VehicleFields{{"Protection_system", m_protection->itemData(index).toString().toStdString()}};
        });
        for (const auto& [words, key] : {std::pair(say("None"), "None"),
                                         {"PZB", "PZB"},
                                         {"LZB", "LZB"},
                                         {"ETCS Level 1", "ETCS_level_1"},
                                         {"ETCS Level 2", "ETCS_level_2"}}) {
            m_protection->addItem(words, key);
        }
        m_track = addChooser(chooser("vehicleTrack", say("Own track")), [this](int index) {
            const QStringList place = m_track->itemData(index).toStringList();
            return VehicleFields{{"Initial_operating_station", place.value(0).toStdString()},
                                 {"Initial_signal", place.value(1).toStdString()}};
        });
        m_direction = addChooser(chooser("vehicleDirection", say("Sets off")), [](int index) {
            return VehicleFields{{"Initial_running_direction", index == 1 ? "Backward" : ""}};
        });
        m_direction->addItems({say("Decoder forward"), say("Decoder backward")});
        auto* heading = label(say("Leave a field empty to take the value of the class."), "faint");
        heading->setWordWrap(true);
        heading->setContentsMargins(0, 10, 0, 0);
        form->addRow(heading);
        addField("vehicleMass", say("Mass, t"), "Mass_t");
        addField("vehicleEffort", say("Tractive effort, kN"), "Tractive_effort_kN");
        addField("vehiclePower", say("Power, kW"), "Power_kW");
        addField("vehicleBraking", say("Braking, m/s²"), "Braking_mps2");
        addField("vehicleWeight", say("Weight of its delay"), "Delay_weight");
        m_tables = label({}, "faint");
        m_tables->setWordWrap(true);
        form->addRow(m_tables);
        m_form->setLayout(column({form, stretch}));
        m_form->layout()->setContentsMargins(10, 0, 0, 0);
        m_form->setFixedWidth(430);
    }

    void refresh() override
    {
        m_vehicles = vehiclesOf(draft());
        std::vector<TextTable::Row> rows;
        rows.reserve(m_vehicles.size());
        for (const VehicleFields& each : m_vehicles) {
            rows.push_back(
                {{fieldOfVehicle(each, "Train_number"), nameOf(classOf(each)), fieldOfVehicle(each, "Address"),
                  numberOfVehicle(each, "Length_m") + " m", numberOfVehicle(each, "Maximum_velocity_kmh") + " km/h",
                  placeOf(each).join(' ').trimmed()},
                 TextTable::Tone::Plain,
                 rows.size()});
        }
        m_table->setRows(std::move(rows));
        m_table->selectKey(m_wanted ? m_wanted : m_table->selectedKey().value_or(0));
        m_wanted.reset();
        showVehicle();
        showLooseReferences();
    }

    static QStringList placeOf(const VehicleFields& vehicle)
    {
        return {fieldOfVehicle(vehicle, "Initial_operating_station"), fieldOfVehicle(vehicle, "Initial_signal")};
    }

    void showVehicle()
    {
        const auto index = m_table->selectedKey();
        const VehicleFields vehicle = index ? m_vehicles.at(*index) : VehicleFields();
        for (QWidget* each : std::array<QWidget*, 3>{m_form, m_copy, m_delete}) {
            each->setEnabled(index.has_value());
        }
        const VehicleFields usual = index ? usualFieldsOf(classOf(vehicle)) : VehicleFields();
        for (const auto& [key, line] : m_fields) {
            line->setText(key == "Train_number" ? fieldOfVehicle(vehicle, key) : numberOfVehicle(vehicle, key));
            line->setPlaceholderText(numberOfVehicle(usual, key));
        }
        m_class->setCurrentIndex(static_cast<int>(classOf(vehicle)));
        const QString system = fieldOfVehicle(vehicle, "Protection_system").replace(' ', '_').replace("All", "None");
        m_protection->setCurrentIndex(
            m_protection->findData(system.isEmpty() ? "PZB" : system, Qt::UserRole, Qt::MatchFixedString));
        m_direction->setCurrentIndex(
            sameName(fieldOfVehicle(vehicle, "Initial_running_direction").toStdString(), "Backward") ? 1 : 0);
        offerTracks(placeOf(vehicle));
        QStringList tables;
        if (vehicle.contains("Acceleration_table")) {
            tables << say("It accelerates as %1 says, whatever its tractive effort and power.",
                          vehicle.at("Acceleration_table"));
        }
        if (vehicle.contains("Speed_levels")) {
            tables << say("Its measured speeds are in %1.", vehicle.at("Speed_levels"));
        }
        m_tables->setText(tables.join(' '));
    }

    /// Those of the fiddle yards that no other vehicle has.
    void offerTracks(const QStringList& own)
    {
        m_track->clear();
        m_track->addItem(m_yardTracks.empty() ? say("None; it needs a fiddle yard") : say("Any free track"),
                         QStringList{"", ""});
        for (const auto& [station, signal, track] : m_yardTracks) {
            const QStringList place{text(station), text(signal)};
            if (place == own || std::ranges::count(m_vehicles, place, placeOf) == 0) {
                m_track->addItem(say("%1, track %2, at signal %3", station, track, signal), place);
            }
        }
        if (m_track->findData(own) < 0) {
            m_track->addItem(own.join(' '), own);
        }
        m_track->setCurrentIndex(m_track->findData(own));
        fitListToEntries(*m_track);
    }

    void showLooseReferences()
    {
        constexpr qsizetype mostShown = 4;
        QStringList lines;
        for (const auto& [place, cause] : draft().looseReferences()) {
            lines << (place.line > 0 ? say("%1, line %2: %3", place.file, place.line, translated(cause))
                                     : text(place.file) + ": " + translated(cause));
        }
        notice()->setText(lines.mid(0, mostShown).join('\n') + (lines.size() > mostShown ? " …" : ""));
    }

    void add()
    {
        m_wanted = m_vehicles.size();
        edit([&] { return addVehicle(draft(), static_cast<TrainClass>(m_newClass->currentIndex())); });
    }

    void copy()
    {
        if (const auto index = m_table->selectedKey()) {
            m_wanted = m_vehicles.size();
            edit([&] { return copyVehicle(draft(), *index); });
        }
    }

    void remove()
    {
        if (const auto index = m_table->selectedKey()) {
            m_wanted = *index + 1 == m_vehicles.size() && *index > 0 ? *index - 1 : *index;
            edit([&] {
                removeVehicle(draft(), *index);
                return Done{};
            });
        }
    }

    void change(const VehicleFields& fields)
    {
        if (const auto index = m_table->selectedKey()) {
            edit([&] { return changeVehicle(draft(), *index, fields); });
        }
    }

    TextTable* m_table;
    QComboBox* m_newClass;
    QPushButton* m_copy;
    QPushButton* m_delete;
    QWidget* m_form;
    std::map<std::string, QLineEdit*> m_fields;
    QComboBox* m_class = nullptr;
    QComboBox* m_protection = nullptr;
    QComboBox* m_track = nullptr;
    QComboBox* m_direction = nullptr;
    QLabel* m_tables = nullptr;
    std::vector<YardTrack> m_yardTracks;
    std::vector<VehicleFields> m_vehicles;
    std::optional<std::size_t> m_wanted; ///< To be selected once the edit is made.
};

} // namespace

QWidget* makeVehiclePage(LabDraft& draft, std::function<void()> changed)
{
    return new VehiclePage(draft, std::move(changed));
}

} // namespace raillab
