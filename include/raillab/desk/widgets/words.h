#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/core/phrase.h"
#include "raillab/state/lab_state.h"

#include <QString>
#include <QTranslator>

namespace raillab {

enum class Language : std::uint8_t { English, German };

/// Makes the desk, and Qt's own dialogs, speak a language for as long as it lives.
class Translation {
public:
    explicit Translation(Language language);

private:
    QTranslator m_own;
    QTranslator m_qt;
};

[[nodiscard]] inline QString text(std::string_view utf8)
{
    return QString::fromUtf8(utf8.data(), std::ssize(utf8));
}

/// In the user's language.
[[nodiscard]] QString translated(const Phrase& phrase);
/// The same, with a capital letter.
[[nodiscard]] QString sentence(const Phrase& phrase);
[[nodiscard]] QString sentence(const Notice& notice);

/// The pattern must be a literal, as that of a phrase() must. The arguments are text of either kind, or whole numbers.
template <typename... Arguments>
[[nodiscard]] QString say(const char* pattern, const Arguments&... arguments)
{
    [[maybe_unused]] const auto plain = []<typename Argument>(const Argument& argument) {
        if constexpr (std::is_same_v<Argument, QString>) {
            return argument.toStdString();
        } else if constexpr (std::is_integral_v<Argument>) {
            return std::to_string(argument);
        } else {
            return std::string(argument);
        }
    };
    return translated({pattern, {plain(arguments)...}});
}

/// To the nearest second. Empty without a time.
[[nodiscard]] QString clockText(std::optional<LabTime> time);
/// As `45 s`, `7:05 min` or `1:02:05 h`.
[[nodiscard]] QString durationText(Seconds duration);
/// With its sign.
[[nodiscard]] QString delayText(std::optional<Duration> delay);
[[nodiscard]] QString speedText(Speed speed);
[[nodiscard]] QString nameOf(TrainClass trainClass);
/// The largest first, which is the order in which their names get room.
[[nodiscard]] std::vector<StationId> stationsBySize(const Infrastructure& infrastructure);
/// Its name and code.
[[nodiscard]] QString nameOf(const Station& station);
/// Its name, or its code if it has none or a long one.
[[nodiscard]] QString shortNameOf(const Station& station);
/// With its station's name, as in `Neustadt N3`. An end of the track is called that.
[[nodiscard]] QString nameOf(const Infrastructure& infrastructure, ElementId id);
[[nodiscard]] QString nameOf(const Infrastructure& infrastructure, CircuitId id);
/// What it is, with the weights of these vehicles.
[[nodiscard]] QString explanationOfWeightedDelay(const Fleet& fleet);

/// Reads a time of day as that nearest to `near`, and `+2` or `-0,5` as minutes from `near`.
[[nodiscard]] std::optional<LabTime> parseTime(const QString& typed, LabTime near);

} // namespace raillab
