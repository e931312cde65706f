#include "raillab/desk/workplace.h"

namespace raillab {

Workplace::Workplace(std::unique_ptr<Console> console, bool isForTrainee, std::filesystem::path takenOverFrom)
    : m_console(std::move(console)), m_log(*m_console),
      m_dispatcher(scenario(), m_console->initialPlan(), [this] { return state().now; }),
      m_schematic(arrange(infrastructure())), m_isForTrainee(isForTrainee), m_takenOverFrom(std::move(takenOverFrom))
{
    connect(this, &Workplace::selected, this, &Workplace::changed);
    connect(&m_log, &SessionLog::noted, this, &Workplace::changed);
    connect(&m_dispatcher, &ManualDispatcher::draftChanged, this, &Workplace::changed);
    connect(&m_dispatcher, &ManualDispatcher::forecastChanged, this, &Workplace::changed);
    connect(m_console.get(), &Console::changed, this, &Workplace::changed);
    connect(m_console.get(), &Console::happened, &m_dispatcher, [this](const JournalEntry& entry) {
        if (const auto* line = std::get_if<event::Line>(&entry.event);
            line != nullptr && line->kind == event::Line::Kind::Sent) {
            m_dispatcher.hear(line->text, entry.time);
            emit changed();
        }
    });
}

void Workplace::askForRating()
{
    m_awaitsRating = true;
    request(request::PauseClock{});
    emit changed();
}

void Workplace::rate(int workload)
{
    if (std::exchange(m_awaitsRating, false) && request(request::RateWorkload{workload}) &&
        (!state().clock.isRunning || state().clock.holdsTrains)) {
        request(request::StartClock{});
    }
    emit changed();
}

void Workplace::select(RunId run)
{
    m_run = run;
    m_vehicle = m_dispatcher.preview().picture.planned().runs[run].vehicle;
    emit selected();
}

void Workplace::select(VehicleId vehicle)
{
    m_run = state().trains[vehicle].run;
    m_vehicle = vehicle;
    emit selected();
}

std::optional<Duration> Workplace::delayOf(VehicleId vehicle) const
{
    const auto run = state().trains[vehicle].run;
    return run ? m_dispatcher.outlook().delayOf(*run) : std::nullopt;
}

bool Workplace::execute(const Command& command)
{
    emit tried();
    return request(command);
}

bool Workplace::request(const Request& request)
{
    const Outcome outcome = m_console->send(request);
    if (!outcome) {
        emit refused(outcome.error());
    }
    return static_cast<bool>(outcome);
}

bool Workplace::propose(const Result<Edit, Phrase>& edit, bool amends)
{
    emit tried();
    if (!edit || state().session.isReplaying) {
        emit refused(edit ? phrase("this is a replay; take over to change it") : edit.error());
        return false;
    }
    m_dispatcher.edit([&](Draft& draft) { (amends && draft.canUndo()) ? draft.amend(*edit) : draft.add(*edit); });
    return true;
}

/// A rejection then takes the place of the confirmation.
void Workplace::submitDraft()
{
    std::vector<Message> measures = m_dispatcher.takeMeasures();
    m_log.note(Notice::Severity::Information, {phrase("measures sent: %1", std::to_string(measures.size()))});
    request(request::SubmitMeasures{std::move(measures)});
    m_dispatcher.refresh();
}

} // namespace raillab
