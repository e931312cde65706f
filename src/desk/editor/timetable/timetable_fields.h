#pragma once

#include "raillab/core/phrase.h"
#include "raillab/planning/rounds.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>
#include <QSpinBox>

namespace raillab {

// The fields that several of the timetable page's forms have. Their object names begin with the form's `prefix`.

/// Sets a field and its label off from the one before.
[[nodiscard]] QBoxLayout* fieldGap();
[[nodiscard]] QCheckBox* timetableCheckBox(const QString& name, const QString& words, bool isChecked = false);
[[nodiscard]] QCheckBox* fittingCheckBox(const QString& name);
[[nodiscard]] QSpinBox* minutesField(const QString& name, const QString& purpose, int minutes);
/// In percent.
[[nodiscard]] QSpinBox* marginField(const QString& name);
[[nodiscard]] double marginIn(const QSpinBox& field);
[[nodiscard]] QLineEdit* clockField(const QString& name, const QString& purpose);
/// As `08:30`, with seconds only if it has any.
void setClock(QLineEdit& field, LabTime time);
[[nodiscard]] Result<LabTime, Phrase> clockIn(const QLineEdit& field);

/// From, via and to, and where the train stops. Picking a via station offers one more.
class WayFields : public QWidget {
public:
    WayFields(const TimetableRouter& router, QString prefix);

    [[nodiscard]] RunWay way() const;
    void setWay(const RunWay& way);
    void setStops(RunWay::Stops stops);

private:
    [[nodiscard]] QComboBox* stationChooser(const QString& name, const QString& purpose, bool isOptional);
    void setVias(std::span<const StationId> stations);

    const Infrastructure& m_infrastructure;
    QString m_prefix;
    QComboBox* m_from;
    QCheckBox* m_fromYard;
    QBoxLayout* m_viaRow;
    std::vector<QComboBox*> m_vias;
    QComboBox* m_to;
    QCheckBox* m_toYard;
    QComboBox* m_stops;
};

/// Every so many minutes, until a time or a number of times.
class RepeatFields : public QWidget {
public:
    explicit RepeatFields(const QString& prefix);

    /// For a first run that begins then.
    [[nodiscard]] Result<Repetition, Phrase> repetition(LabTime first) const;

private:
    QSpinBox* m_every;
    QComboBox* m_limit;
    QSpinBox* m_times;
    QLineEdit* m_until;
};

} // namespace raillab
