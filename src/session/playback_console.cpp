#include "raillab/session/playback_console.h"

#include "clock_requests.h"
#include "raillab/evaluation/checksums.h"
#include "raillab/formats/output_file.h"

#include <utility>

namespace raillab {

std::unique_ptr<PlaybackConsole> PlaybackConsole::open(const std::filesystem::path& folder,
                                                       const SessionOptions& options, Diagnostics& diagnostics)
{
    auto run = checkForReplay(folder, options, diagnostics) ? StoredRun::read(folder, diagnostics) : nullptr;
    if (!run) {
        return nullptr;
    }
    std::unique_ptr<PlaybackConsole> console(
        new PlaybackConsole(std::move(run), options.speed.value_or(Pacer::flatOut)));
    if (!options.out.empty()) {
        auto created =
            RunFolder::create(options.out, options.force ? RunFolder::Existing::Replace : RunFolder::Existing::Keep,
                              console->m_run->open.loaded, console->results(), console->m_run->recording.origin());
        if (!created) {
            diagnostics.error({options.out}, created.error().reason);
            return nullptr;
        }
        console->m_folder = std::move(*created);
        console->m_playback.state().session.folder = options.out;
    }
    return console;
}

PlaybackConsole::PlaybackConsole(std::unique_ptr<const StoredRun> run, double speed)
    : m_run(std::move(run)), m_playback(*m_run), m_scheduler(m_playback.state().now), m_pacer(m_scheduler, speed),
      m_next(m_scheduler, [this] { play(); })
{
    const Hardware& hardware = m_run->open.loaded.hardware;
    m_playback.state().session = {.bus = hardware.isVirtual() ? "" : toString(hardware.bus),
                                  .isSupervised = hardware.setup.isFallible,
                                  .isReplaying = true};
    m_playback.state().clock = clockOf(m_pacer);
    connect(&m_pacer, &Pacer::exhausted, this, &Console::ended);
    connect(&m_pacer, &Pacer::changed, this, [this] {
        play();
        emit changed();
    });
}

void PlaybackConsole::begin()
{
    play();
    if (const auto& damage = m_run->check.damage) {
        emit noticed({state().now,
                      Notice::Severity::Danger,
                      {phrase("the files of this run do not agree, so one has been changed; see %1",
                              damage->line > 0 ? damage->file + ':' + std::to_string(damage->line) : damage->file)}});
    } else if (m_run->isReconstructed) {
        emit noticed(
            {state().now,
             Notice::Severity::Information,
             {phrase("this run has no stored states, so signals, switches and locks are derived from its journal")}});
    }
    emit changed();
}

void PlaybackConsole::update()
{
    m_pacer.catchUp();
    play();
}

Outcome PlaybackConsole::send(const Request& request)
{
    Outcome outcome = phrase("this is a replay; take over to change it");
    if (holds_alternative<request::Close>(request)) {
        const auto written = close();
        outcome = written ? Outcome(Done{})
                          : phrase("%1 could not be written: %2", state().session.folder, written.error().reason);
    } else if (state().session.isClosed) {
        outcome = phrase("the run is over");
    } else if (const auto steered = steerClock(m_pacer, m_scheduler, request)) {
        outcome = *steered;
    }
    play();
    emit changed();
    return outcome;
}

Result<> PlaybackConsole::close()
{
    m_pacer.pause();
    if (std::exchange(m_playback.state().session.isClosed, true) || !m_folder) {
        return Done{};
    }
    if (const auto states = bytesOfFile(m_run->recording.folder() / statesName)) {
        m_folder->append(statesName, *states);
    }
    const auto written = m_folder->close();
    return written ? copyStoredTables() : written;
}

void PlaybackConsole::play()
{
    m_playback.advanceTo(m_scheduler.now(), [this](const JournalEntry& entry) { take(entry); });
    m_playback.state().clock = clockOf(m_pacer);
    const auto next = m_playback.nextTime();
    next ? m_next.set(*next) : m_next.cancel();
}

void PlaybackConsole::take(const JournalEntry& entry)
{
    if (m_folder) {
        m_folder->record(entry);
    }
    emit happened(entry);
    if (const auto notice = noticeOf(entry)) {
        emit noticed(*notice);
    }
}

std::optional<Notice> PlaybackConsole::noticeOf(const JournalEntry& entry) const
{
    if (const auto* alarm = std::get_if<event::Alarmed>(&entry.event)) {
        return raillab::noticeOf(
            {alarm->kind, alarm->subject, entry.time, verbatim(alarm->what), verbatim(alarm->remedy)}, alarm->begins,
            entry.time);
    }
    if (const auto* stop = std::get_if<event::EmergencyStop>(&entry.event)) {
        return emergencyStopNotice(state().trains[stop->vehicle].number, verbatim(stop->cause), entry.time);
    }
    const auto* halted = std::get_if<event::Halted>(&entry.event);
    if (halted == nullptr || state().routeLists[halted->vehicle].empty()) {
        return std::nullopt;
    }
    return haltNotice(scenario().network->infrastructure, state().trains[halted->vehicle],
                      state().routeLists[halted->vehicle].back().heading.element,
                      state().cabs[halted->vehicle].waitsFor, entry.time);
}

/// The stored tables were made from exact speeds and distances, which the journal has only rounded.
Result<> PlaybackConsole::copyStoredTables() const
{
    if (!m_run->check.hasWholeTables || m_run->check.damage || m_playback.nextTime()) {
        return Done{};
    }
    std::vector<FileCopy> files;
    for (const char* name : {"speeds.csv", "trains.csv", "summary.json"}) {
        if (auto bytes = bytesOfFile(m_run->recording.folder() / name)) {
            files.push_back({name, std::move(*bytes)});
        }
    }
    return writeFolder(state().session.folder, files, true);
}

} // namespace raillab
