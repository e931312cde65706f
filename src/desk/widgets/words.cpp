#include "raillab/desk/widgets/words.h"

#include "raillab/core/text.h"

#include <QCoreApplication>
#include <QLibraryInfo>
#include <QLocale>

namespace raillab {

Translation::Translation(Language language)
{
    QLocale::setDefault(language == Language::German ? QLocale(QLocale::German) : QLocale::c());
    if (language == Language::German && m_own.load(":/raillab/de.qm")) {
        QCoreApplication::installTranslator(&m_own);
    }
    if (language == Language::German && m_qt.load("qtbase_de", QLibraryInfo::path(QLibraryInfo::TranslationsPath))) {
        QCoreApplication::installTranslator(&m_qt);
    }
}

QString translated(const Phrase& phrase)
{
    return text(filledIn(QCoreApplication::translate("", phrase.pattern).toStdString(), phrase.arguments));
}

QString sentence(const Phrase& phrase)
{
    // A train's number keeps its letters.
    const QString words = translated(phrase);
    const QString pattern = QCoreApplication::translate("", phrase.pattern);
    const bool beginsWithName = pattern.startsWith('%') && pattern != verbatim({}).pattern;
    return beginsWithName ? words : words.left(1).toUpper() + words.mid(1);
}

QString sentence(const Notice& notice)
{
    QStringList parts;
    for (const Phrase& part : notice.parts) {
        parts << (parts.empty() ? sentence(part) : translated(part));
    }
    return parts.join(": ");
}

QString clockText(std::optional<LabTime> time)
{
    return time ? text(formatClock(*time + 500ms)) : QString();
}

QString durationText(Seconds duration)
{
    if (duration == Seconds::unlimited()) {
        return say("for good");
    }
    const QString words = text(formatDuration(toDuration(duration)));
    if (!words.startsWith("0:")) {
        return words + " h";
    }
    const int minutes = words.mid(2, 2).toInt();
    return minutes > 0 ? QString::number(minutes) + words.right(3) + " min"
                       : QString::number(words.right(2).toInt()) + " s";
}

QString delayText(std::optional<Duration> delay)
{
    return delay ? (*delay < -500ms ? "−" : "+") + durationText(abs(toSeconds(*delay))) : QString();
}

QString speedText(Speed speed)
{
    return QString::number(std::lround(speed.kmh())) + " km/h";
}

QString nameOf(TrainClass trainClass)
{
    const std::array names{say("High speed"), say("Long distance"),         say("Regional express"),
                           say("Local"),      say("Long-distance freight"), say("Local freight")};
    return names[static_cast<std::size_t>(trainClass)];
}

std::vector<StationId> stationsBySize(const Infrastructure& infrastructure)
{
    std::vector<StationId> stations;
    std::ranges::copy(infrastructure.stations().ids(), std::back_inserter(stations));
    std::ranges::stable_sort(stations, std::greater(),
                             [&](StationId id) { return infrastructure.elementsOf(id).size(); });
    return stations;
}

QString nameOf(const Station& station)
{
    return text(station.name.empty() || station.name == station.code ? station.code
                                                                     : station.name + " (" + station.code + ')');
}

QString shortNameOf(const Station& station)
{
    constexpr qsizetype longest = 20; // More would push the other columns of a table out of view.
    return text(station.name.empty() || text(station.name).size() > longest ? station.code : station.name);
}

QString nameOf(const Infrastructure& infrastructure, ElementId id)
{
    const Element& element = infrastructure[id];
    if (element.name.empty() && element.is<TrackEnd>()) {
        return say("%1, end of the track", nameOf(infrastructure, infrastructure.circuitAhead({id, Direction::Up})));
    }
    return shortNameOf(infrastructure[element.station]) + ' ' + text(infrastructure.nameOf(id));
}

QString nameOf(const Infrastructure& infrastructure, CircuitId id)
{
    return shortNameOf(infrastructure[infrastructure[id].station]) + ' ' + text(infrastructure[id].name);
}

QString explanationOfWeightedDelay(const Fleet& fleet)
{
    constexpr qsizetype mostWeights = 8;
    std::map<double, std::string> examples;
    for (const Vehicle& vehicle : fleet) {
        examples.emplace(vehicle.weight, vehicle.name);
    }
    QStringList weights;
    for (const auto& [weight, name] : examples) {
        weights << text(name) + " × " + QLocale().toString(weight, 'g', 3);
    }
    return say("Weighted delay is each run's delay at its last call, times its train's importance, summed: %1.",
               weights.mid(0, mostWeights).join(", "));
}

std::optional<LabTime> parseTime(const QString& typed, LabTime near)
{
    constexpr double mostMinutes = 720;
    const std::string words = withPlainDashes(trimmed(typed.toStdString()));
    if (words.starts_with('+') || words.starts_with('-')) {
        const auto minutes = parseNumber(words.substr(words.starts_with('+') ? 1 : 0));
        return minutes && std::abs(*minutes) <= mostMinutes ? std::optional(near + toDuration(seconds(*minutes * 60)))
                                                            : std::nullopt;
    }
    const auto time = parseClock(words);
    return time ? std::optional(nearestTo(near, *time)) : std::nullopt;
}

} // namespace raillab
