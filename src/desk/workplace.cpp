#include "raillab/desk/workplace.h"

namespace raillab {

Workplace::Workplace(std::unique_ptr<Session> session, bool isForTrainee, std::filesystem::path takenOverFrom)
    : m_session(std::move(session)), m_log(*m_session), m_dispatcher(*m_session),
      m_schematic(arrange(infrastructure())), m_isForTrainee(isForTrainee), m_takenOverFrom(std::move(takenOverFrom))
{
    connect(this, &Workplace::selected, this, &Workplace::changed);
    connect(&m_log, &SessionLog::noted, this, &Workplace::changed);
    connect(&m_dispatcher, &ManualDispatcher::draftChanged, this, &Workplace::changed);
    connect(&m_dispatcher, &ManualDispatcher::forecastChanged, this, &Workplace::changed);
    connect(&m_session->pacer(), &Pacer::changed, this, &Workplace::changed);
    connect(&lab().reporter(), &Reporter::reported, this, &Workplace::changed);
}

void Workplace::askForRating()
{
    m_awaitsRating = true;
    if (!m_session->pacer().isBound()) {
        m_session->pacer().interrupt();
    }
    emit changed();
}

void Workplace::rate(int workload)
{
    if (std::exchange(m_awaitsRating, false) && !m_session->isClosed()) {
        m_session->lab().record(event::Rated{workload});
        if (!m_session->pacer().isRunning()) {
            m_session->pacer().start();
        }
    }
    emit changed();
}

void Workplace::select(RunId run)
{
    m_run = run;
    m_vehicle = scenario().timetable.runs[run].vehicle;
    emit selected();
}

void Workplace::select(VehicleId vehicle)
{
    m_run = lab().timetable().runOf(vehicle);
    m_vehicle = vehicle;
    emit selected();
}

std::optional<Duration> Workplace::delayOf(VehicleId vehicle) const
{
    const auto run = lab().timetable().runOf(vehicle);
    return run ? m_dispatcher.outlook().delayOf(*run) : std::nullopt;
}

bool Workplace::execute(const Command& command)
{
    emit tried();
    const Outcome outcome = m_session->execute(command);
    outcome ? emit changed() : emit refused(outcome.error());
    return static_cast<bool>(outcome);
}

bool Workplace::propose(const Result<Edit, Phrase>& edit, bool amends)
{
    emit tried();
    if (!edit || m_session->isReplaying()) {
        emit refused(edit ? phrase("this is a replay; take over to change it") : edit.error());
        return false;
    }
    m_dispatcher.edit([&](Draft& draft) { (amends && draft.canUndo()) ? draft.amend(*edit) : draft.add(*edit); });
    return true;
}

} // namespace raillab
