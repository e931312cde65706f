#include "raillab/desk/editor/timetable/timetable_page.h"

#include "editor/timetable/timetable_view.h"

namespace raillab {

QWidget* makeTimetablePage(const LoadedScenario& lab, const std::string& csv,
                           std::function<void(std::string csv, bool amends)> changed)
{
    const auto draft = std::make_shared<TimetableDraft>(lab, csv);
    // The view keeps this function, and with it the draft, for as long as it lives.
    return new TimetableView(*draft,
                             [draft, changed = std::move(changed)](bool amends) { changed(draft->text(), amends); });
}

} // namespace raillab
