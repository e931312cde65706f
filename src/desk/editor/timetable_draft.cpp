#include "raillab/desk/editor/timetable_draft.h"

#include "raillab/core/text.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/timetable_file.h"

namespace raillab {

TimetableDraft::TimetableDraft(const Scenario& scenario)
    : m_versions{writeTimetable(scenario.timetable, *scenario.network)}, m_saved(m_versions.front())
{
    std::ranges::transform(scenario.timetable.runs, std::back_inserter(m_firstNumbers), &Run::number);
    Diagnostics knownToBeNone;
    m_prospect = RoutedTimetable::of(scenario, scenario.timetable, knownToBeNone);
    m_outlook.emplace(TrafficState(m_prospect->scenario(), m_prospect->plan()));
}

/// By way of the file's text, so that it meets the checks that a timetable's file does.
Result<> TimetableDraft::load(const std::string& text)
{
    const Network& network = *scenario().network;
    Diagnostics diagnostics;
    Timetable timetable = resolveTimetable(readTimetable({"timetable.csv", text}, diagnostics), network.infrastructure,
                                           network.fleet, scenario().settings.dwells, diagnostics);
    auto prospect =
        diagnostics.errorCount() == 0 ? RoutedTimetable::of(scenario(), std::move(timetable), diagnostics) : nullptr;
    if (!prospect) {
        return Refusal{std::ranges::find(diagnostics.all(), Diagnostic::Severity::Error, &Diagnostic::severity)->cause};
    }
    m_outlook.emplace(TrafficState(prospect->scenario(), prospect->plan()));
    m_prospect = std::move(prospect);
    return Done{};
}

Result<> TimetableDraft::change(const Timetable& timetable, bool amends)
{
    std::string text = writeTimetable(timetable, *scenario().network);
    auto loaded = load(text);
    if (loaded) {
        m_current += amends ? 0 : 1;
        m_versions.resize(m_current);
        m_versions.push_back(std::move(text));
    }
    return loaded;
}

void TimetableDraft::goTo(std::size_t version)
{
    m_current = load(m_versions.at(version)) ? version : m_current;
}

std::vector<std::string> TimetableDraft::lostNumbers() const
{
    std::vector<std::string> lost = m_firstNumbers;
    std::erase_if(lost, [this](const std::string& number) { return timetable().find(number).has_value(); });
    return lost;
}

Result<> TimetableDraft::save(const std::filesystem::path& file)
{
    const bool isRailml = sameName(file.extension().string(), ".railml") || sameName(file.extension().string(), ".xml");
    auto written = writeFile(file, isRailml ? writeRailml(timetable(), *scenario().network) : m_versions[m_current]);
    if (written) {
        m_saved = m_versions[m_current];
        m_file = file;
    }
    return written;
}

} // namespace raillab
