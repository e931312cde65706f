#pragma once

#include "raillab/formats/hardware_file.h"

#include <QLockFile>
#include <QProcess>

namespace raillab {

class Railway;

/// What a program needs to take charge of a real railway.
struct CrashGuardOptions {
    /// For the lock, and the note of the run that is under way. Without one, neither is kept.
    std::filesystem::path stateFolder;
    /// `raillab`, to be started as a guard. Without it there is none.
    std::filesystem::path program;
    bool needsAnswer = true; ///< Otherwise a silent railway is only a warning.
};

/// Returns false if that speed, or its fault plan, does not go with a railway on a bus.
[[nodiscard]] bool checkForHardware(const Hardware& hardware, double speed, Diagnostics& diagnostics);

/// Has charge of a real railway. It is the only one that does, it stops the trains first and last, and a guard in a
/// process of its own stops them if this one dies or hangs.
class CrashGuard {
public:
    /// The links are left to be attached.
    [[nodiscard]] static std::unique_ptr<CrashGuard> take(Railway& railway, const CrashGuardOptions& options,
                                                          Diagnostics& diagnostics);
    /// The folder of the last run on this railway, if that was cut off.
    [[nodiscard]] static std::optional<std::filesystem::path> cutOffRun(const Hardware& hardware,
                                                                        const CrashGuardOptions& options);

    ~CrashGuard();

    /// Until it is told that there is none.
    void noteRun(const std::filesystem::path& folder) const;

private:
    CrashGuard(Railway& railway, std::filesystem::path note);

    Railway& m_railway;
    std::filesystem::path m_note;
    QLockFile m_lock;
    QProcess m_guard;
    bool m_isOpen = false;
};

/// Reads Links::lastWords() from standard input, and sends them if that ends without a dismissal, or falls silent.
void standGuard();

} // namespace raillab
