#pragma once

#include "raillab/core/phrase.h"
#include "raillab/editing/page.h"

#include <set>

namespace raillab {

/// Parts of a drawn layout. It holds addresses, since an edit numbers the elements anew.
struct Selection {
    std::set<std::uint32_t> sections; ///< By their first elements.
    std::set<std::uint32_t> elements;
    std::string station; ///< Its code, if the sections are selected as that station.

    [[nodiscard]] bool empty() const { return sections.empty() && elements.empty(); }
    [[nodiscard]] std::vector<SectionId> sectionsIn(const Layout& layout) const;
    [[nodiscard]] std::vector<ElementId> elementsIn(const Layout& layout) const;
    /// Adds what it lacks of the other, or takes the other out if it has it all.
    void toggle(const Selection& other);

    [[nodiscard]] static Selection of(const Layout& layout, SectionId section);
    [[nodiscard]] static Selection of(const Layout& layout, ElementId element);
    [[nodiscard]] static Selection of(const Layout& layout, StationId station);
    [[nodiscard]] static Selection ofAll(const Layout& layout)
    {
        return within(layout, {{-HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL}});
    }
    /// The sections that lie wholly in the box or, if there are none, the elements between ends.
    [[nodiscard]] static Selection within(const Layout& layout, PageBox box);

    friend bool operator==(const Selection&, const Selection&) = default;
};

/// A changed layout, and what the user will want to go on with.
struct TrackEdit {
    Layout layout;
    Selection selection;
};

using TrackResult = Result<TrackEdit, Phrase>;

} // namespace raillab
