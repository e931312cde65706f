#include "raillab/desk/panels/run_menu.h"

#include "raillab/core/text.h"
#include "raillab/desk/widgets/words.h"
#include "raillab/dispatch/run_edits.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>

namespace raillab {
namespace {

bool proposeMeasure(Workplace& place, const RunMeasure& measure)
{
    return place.propose(checkedEdit(place.dispatcher().picture(), {&measure, 1}));
}

/// The dialog is not modal, so that the emergency stop stays within reach. It stays open until `take` is content.
void askFor(QWidget* parent, const QString& title, const std::vector<std::pair<QString, QString>>& fields,
            const std::function<bool(const std::vector<std::string>&)>& take)
{
    auto* dialog = new QDialog(parent);
    dialog->setWindowTitle(title);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setMinimumWidth(420);
    auto* form = new QFormLayout(dialog);
    for (const auto& [name, usual] : fields) {
        form->addRow(name, new QLineEdit(usual));
    }
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    form->addRow(buttons);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::close);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, [dialog, take] {
        std::vector<std::string> typed;
        for (const QLineEdit* field : dialog->findChildren<QLineEdit*>()) {
            typed.push_back(field->text().trimmed().toStdString());
        }
        if (take(typed)) {
            dialog->close();
        }
    });
    dialog->show();
}

void askForAddedRun(QWidget* parent, Workplace& place, const QString& vehicle, const QString& station)
{
    const LabTime soon = std::chrono::ceil<std::chrono::minutes>(place.state().now + 5min);
    askFor(parent, say("Add a run"),
           {{say("Train"), {}},
            {say("Vehicle"), vehicle},
            {say("Stations, with commas"), station + ", "},
            {say("Departure"), clockText(soon)},
            {say("Arrival"), clockText(soon + 15min)}},
           [&place](const std::vector<std::string>& typed) {
               const auto departure = parseTime(text(typed[3]), place.state().now);
               const auto arrival = parseTime(text(typed[4]), place.state().now);
               return departure && arrival
                          ? proposeMeasure(place, message::AddRun{typed[0], typed[1], typed[2], *departure, *arrival})
                          : place.propose(phrase("%1 is neither a time such as 06:46:00 nor minutes such as +2",
                                                 typed[departure ? 4 : 3]));
           });
}

} // namespace

void addRunMeasures(QMenu& menu, Workplace& place, RunId run, std::size_t call)
{
    const Run current = place.dispatcher().preview().picture.planned().runs[run];
    const Fleet& fleet = place.network().fleet;
    const std::string code = place.infrastructure()[current.calls[call].station].code;
    const QString name = text(code).replace('&', "&&");
    QWidget* window = menu.parentWidget()->window();
    const auto offer = [&](QMenu& in, const QString& words, const RunMeasure& measure, bool isPossible) {
        in.addAction(words, &place, [&place, measure] { proposeMeasure(place, measure); })->setEnabled(isPossible);
    };
    const bool isInner = !current.isCancelled && call > 0 && call + 1 < current.calls.size();
    menu.addAction(say("Turn short at %1", name), &place,
                   [&place, run, call] { place.propose(turnShort(place.dispatcher().picture(), run, call)); })
        ->setEnabled(isInner);
    offer(menu, say("End at %1", name), message::EndRunAt{current.number, code}, isInner);
    offer(menu, say("Start at %1", name), message::StartRunAt{current.number, code}, isInner);
    offer(menu, say("Cancel the run"), message::CancelRun{current.number}, !current.isCancelled);
    menu.addAction(say("Run it in full again"), &place,
                   [&place, run] { place.propose(reinstate(place.dispatcher().picture(), run)); });
    menu.addSeparator();
    QMenu& vehicles = *menu.addMenu(say("Another vehicle"));
    for (const VehicleId id : place.state().vehicles()) {
        if (fleet[id].traffic() == fleet[current.vehicle].traffic()) {
            offer(vehicles, text(fleet[id].name).replace('&', "&&"),
                  message::AssignVehicle{current.number, fleet[id].name}, id != current.vehicle);
        }
    }
    menu.addAction(say("Divert from %1…", name), &place, [&place, window, number = current.number, code] {
        askFor(window, say("Divert %1", number), {{say("Stations, with commas"), text(code) + ", "}},
               [&place, number](const std::vector<std::string>& typed) {
                   return proposeMeasure(place, message::DivertRun{number, typed[0]});
               });
    });
    menu.addAction(say("Add a run") + "…", &place, [&place, window, vehicle = text(fleet[current.vehicle].name), code] {
        askForAddedRun(window, place, vehicle, text(code));
    });
}

} // namespace raillab
