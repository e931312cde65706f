#include "raillab/lab/crash_guard.h"

#include "raillab/core/text.h"
#include "raillab/formats/output_file.h"
#include "raillab/lab/railway.h"

#include <QCryptographicHash>
#include <QThread>
#include <QTimer>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

namespace raillab {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view dismissal = "dismissed\n";
constexpr Duration longestSilence = 3s;
/// For so long the guard repeats itself, since the relay of virtualcan may have died too, and the railway has yet to
/// find the new one.
constexpr Duration guardsPersistence = 800ms;

/// What comes on standard input until it ends or, after the first beat, falls silent. Nothing after a dismissal.
std::string awaitDeath()
{
    std::string orders;
    pollfd input{STDIN_FILENO, POLLIN};
    std::array<char, 4096> bytes{};
    for (bool hasBeaten = false; poll(&input, 1, hasBeaten ? static_cast<int>(longestSilence.count()) : -1) > 0;) {
        const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
        if (count <= 0) {
            break;
        }
        orders.append(bytes.data(), static_cast<std::size_t>(count));
        hasBeaten = std::erase(orders, '\0') > 0 || hasBeaten;
    }
    return orders.ends_with(dismissal) ? "" : orders;
}

/// As the port has been set up. Qt would not open one that a hanging process has locked.
void writeToPort(const BusAddress& address, std::span<const CanFrame> frames)
{
    if (const int port = open(address.interface.c_str(), O_WRONLY | O_NOCTTY | O_NONBLOCK); port >= 0) {
        for (const CanFrame& frame : frames) {
            const std::string bytes = packed(frame, address.kind);
            std::ignore = write(port, bytes.data(), bytes.size());
        }
        close(port);
    }
}

fs::path noteOf(const Hardware& hardware, const CrashGuardOptions& options)
{
    const QByteArray digest =
        QCryptographicHash::hash(QByteArray::fromStdString(toString(hardware.bus)), QCryptographicHash::Sha1);
    return options.stateFolder.empty() ? fs::path()
                                       : options.stateFolder / ("railway-" + digest.toHex().left(12).toStdString());
}

} // namespace

bool checkForHardware(const Hardware& hardware, double speed, Diagnostics& diagnostics)
{
    constexpr double fastestRehearsal = 1000;
    if (speed > fastestRehearsal) {
        diagnostics.error({"--speed"},
                          "a railway on a bus needs a factor up to 1000: 1 if it is real, or that of raillab field");
    }
    if (hardware.faults) {
        diagnostics.error({"--faults"}, "only the virtual lab can be made to fail; give the file to raillab field");
    }
    return speed <= fastestRehearsal && !hardware.faults;
}

CrashGuard::CrashGuard(Railway& railway, fs::path note)
    : m_railway(railway), m_note(std::move(note)), m_lock(QString::fromStdString(m_note.string() + ".lock"))
{
}

std::unique_ptr<CrashGuard> CrashGuard::take(Railway& railway, const CrashGuardOptions& options,
                                             Diagnostics& diagnostics)
{
    const Place place{"railway"};
    std::unique_ptr<CrashGuard> crashGuard(new CrashGuard(railway, noteOf(railway.hardware(), options)));
    std::error_code ignored;
    create_directories(options.stateFolder, ignored);
    crashGuard->m_lock.setStaleLockTime(0);
    if (!options.stateFolder.empty() && !crashGuard->m_lock.tryLock() &&
        crashGuard->m_lock.error() == QLockFile::LockFailedError) {
        diagnostics.error(place, toString(railway.hardware().bus) + ": another RailLab is driving it");
        return nullptr;
    }
    if (const auto opened = railway.links().open(); !opened) {
        diagnostics.error(place, opened.error().reason);
        return nullptr;
    }
    if (const auto answered = railway.links().hail(options.needsAnswer                                         ? 10s
                                                   : railway.hardware().bus.kind == BusAddress::Kind::DccExUsb ? 5s
                                                                                                               : 2s);
        !answered) {
        const std::string cause = answered.error().reason + "; check its supply, the cables and the profile";
        options.needsAnswer ? diagnostics.error(place, cause) : diagnostics.warn(place, cause);
        if (options.needsAnswer) {
            return nullptr;
        }
    }
    if (railway.links().isLocked()) {
        diagnostics.error(
            place, "this z21 start is locked, and takes no commands over the network; it needs Roco's unlock code");
        return nullptr;
    }
    crashGuard->m_isOpen = true;
    std::ignore = std::signal(SIGTSTP, SIG_IGN); // Ctrl+Z would leave the trains to themselves.
    if (cutOffRun(railway.hardware(), options)) {
        QThread::msleep(guardsPersistence.count()); // Its guard may still be at work.
    }
    if (!options.program.empty()) {
        QProcess& guard = crashGuard->m_guard;
        guard.setChildProcessModifier([] { setsid(); }); // Out of the reach of Ctrl+C.
        // A pipe to a process that has died would kill it at its first word.
        guard.setStandardOutputFile(QProcess::nullDevice());
        guard.setStandardErrorFile(QProcess::nullDevice());
        const auto post = [&guard, program = QString::fromStdString(options.program),
                           words = QByteArray::fromStdString(railway.links().lastWords())] {
            guard.start(program, {"guard"});
            guard.write(words);
        };
        post();
        if (!guard.waitForBytesWritten()) {
            diagnostics.warn(place, "the guard could not be started, so nothing stops the trains if RailLab is killed");
            return crashGuard;
        }
        auto* beat = new QTimer(&guard);
        beat->callOnTimeout(&guard, [&guard, post] {
            guard.state() == QProcess::NotRunning ? post() : void(guard.write(QByteArray(1, 0)));
        });
        beat->start(longestSilence / 10);
    }
    return crashGuard;
}

std::optional<fs::path> CrashGuard::cutOffRun(const Hardware& hardware, const CrashGuardOptions& options)
{
    std::string folder;
    std::getline(std::ifstream(noteOf(hardware, options)), folder, '\0');
    std::error_code ignored;
    return is_directory(fs::path(folder), ignored) ? std::optional(folder) : std::nullopt;
}

CrashGuard::~CrashGuard()
{
    if (m_isOpen) {
        m_railway.links().stopTrains();
        m_railway.links().logOff();
    }
    if (m_guard.state() != QProcess::NotRunning) {
        m_guard.write(QByteArray::fromStdString(std::string(dismissal)));
        m_guard.closeWriteChannel();
        m_guard.waitForFinished(2000);
    }
}

void CrashGuard::noteRun(const fs::path& folder) const
{
    std::error_code ignored;
    if (folder.empty()) {
        remove(m_note, ignored);
    } else {
        std::ignore = writeFile(m_note, absolute(folder, ignored).string()); // The run can do without.
    }
}

void standGuard()
{
    std::vector<std::pair<std::unique_ptr<QCanBusDevice>, std::vector<CanFrame>>> links;
    const std::string orders = awaitDeath();
    for (const std::string_view line : split(orders, '\n')) {
        const auto words = split(line, '\t');
        auto address = parseBusAddress(words.front());
        if (!address || words.size() < 3) {
            continue;
        }
        address->bitRate = static_cast<int>(parseCount(words[1]).value_or(0));
        std::vector<CanFrame> frames;
        std::ranges::transform(std::span(words).subspan(2), std::back_inserter(frames),
                               [](std::string_view word) { return parseFrame(word).value(); });
        if (address->kind == BusAddress::Kind::DccExUsb) {
            writeToPort(*address, frames);
        } else if (auto device = makeDevice(*address, LinkEnd::Control)) {
            links.emplace_back(std::move(*device), std::move(frames));
        }
    }
    std::erase_if(links, [](const auto& link) { return !openDevice(*link.first); });
    for (const QDeadlineTimer deadline(guardsPersistence); !deadline.hasExpired() && !links.empty();) {
        for (const auto& [device, frames] : links) {
            std::ranges::for_each(frames,
                                  [&device = device](const CanFrame& frame) { device->writeFrame(toQt(frame)); });
            flushDevice(*device);
        }
    }
}

} // namespace raillab
