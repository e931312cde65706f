#include "log.h"

#include "process.h"
#include "raillab/core/print_diagnostics.h"
#include "raillab/core/text.h"
#include "raillab/evaluation/summary.h"

#include <spdlog/sinks/rotating_file_sink.h>
#include <spdlog/spdlog.h>

namespace raillab {

void openLog(std::span<char* const> commandLine)
{
    constexpr std::size_t mostBytes = 1U << 20U;
    constexpr std::size_t olderFiles = 3;
    spdlog::set_level(spdlog::level::off);
    try {
        std::filesystem::create_directories(stateFolder());
        const auto log = spdlog::rotating_logger_mt("raillab", stateFolder() / "raillab.log", mostBytes, olderFiles);
        log->set_pattern("%Y-%m-%d %T.%e %P %v");
        log->set_level(spdlog::level::info);
        log->set_error_handler([](const std::string& /*fullDisk*/) {});
        log->flush_on(spdlog::level::info);
        spdlog::set_default_logger(log);
    } catch (const std::exception&) {
        return;
    }
    writeToLog(fmt::format("RailLab {}: {}", programVersion(), fmt::join(commandLine, " ")));
    echoFaultsTo(writeToLog);
    static const QtMessageHandler usual =
        qInstallMessageHandler([](QtMsgType type, const QMessageLogContext& context, const QString& text) {
            writeToLog(text.toStdString());
            usual(type, context, text);
        });
}

void writeToLog(std::string_view text)
{
    spdlog::info("{}", printable(text));
}

void logSession(Session& session)
{
    const Lab& lab = session.lab();
    writeToLog(fmt::format("{} begins{}{}", lab.scenario().name, session.folder().empty() ? "" : " in ",
                           session.folder().string()));
    QObject::connect(&lab, &Lab::happened, &lab, [&lab](const JournalEntry& entry) {
        if (const auto* alarm = std::get_if<event::Alarmed>(&entry.event)) {
            writeToLog(
                fmt::format("{} {}: {}", formatClock(entry.time), alarm->begins ? "alarm" : "over", alarm->what));
        } else if (holds_alternative<Violation>(entry.event) || holds_alternative<event::EmergencyStop>(entry.event)) {
            writeToLog(describeIncident(lab.scenario().network->fleet, entry));
        }
    });
    if (const BrokerLink* broker = session.broker()) {
        QObject::connect(broker, &BrokerLink::noted, broker, [](const std::string& note) { writeToLog(note); });
    }
    if (const DispatcherLink* link = session.link()) {
        QObject::connect(link, &DispatcherLink::noted, link, [](const std::string& note) { writeToLog(note); });
    }
}

} // namespace raillab
