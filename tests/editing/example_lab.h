#pragma once

#include "raillab/core/text.h"
#include "raillab/editing/lab_draft.h"
#include "raillab/model/layout_editor.h"
#include "support/files.h"

#include <gmock/gmock.h>

namespace raillab {

/// A copy of the bundled example, with its ids:
///
///            Altdorf (AD)                                          Bergheim (BH)
///     |=== 1 102 == N1 104 ==W1 120== F 123 ==128|200== A 204 ==W1 207== P1 212 == 1 214 ==|
///     |=== 2 112 == N2 114 ==/                                    \==W2 240== P2 242 == 2 244 ==|
class ExampleLab : public testing::Test {
protected:
    ExampleLab() { copy(inProject("resources/scenarios/example"), home, std::filesystem::copy_options::recursive); }

    void write(const std::string& name, std::string_view text) const { folder.write("lab/" + name, text); }
    void append(const std::string& name, const std::string& text) const { write(name, readFile(home / name) + text); }

    /// It is opened when it is first asked for.
    LabDraft& draft()
    {
        if (!m_draft) {
            m_draft = opened(home);
        }
        return *m_draft;
    }

    static LabDraft opened(const std::string& scenario, const ScenarioChoice& choice = {})
    {
        Diagnostics diagnostics;
        auto lab = LabDraft::open(scenario, choice, diagnostics);
        throwOnError(lab ? Diagnostics() : diagnostics);
        return std::move(lab).value();
    }

    /// As it would be saved.
    std::string textOf(const std::string& name)
    {
        return *draft().files().all.at((draft().files().scenario.parent_path() / name).lexically_normal()).bytes;
    }

    static ElementId withAddress(const LayoutEditor& editor, std::uint32_t address)
    {
        const auto found = std::ranges::find(editor.elements(), address, &Element::address);
        return ElementId(static_cast<std::size_t>(found - editor.elements().begin()));
    }

    void changeTrack(const std::function<void(LayoutEditor&)>& change)
    {
        LayoutEditor editor(draft().infrastructure().layout());
        change(editor);
        draft().changeTrack(std::move(editor).finish());
    }

    /// A reference point gets the name for its track, and a border for its track of the line.
    void rename(const std::map<std::uint32_t, std::string>& names)
    {
        changeTrack([&](LayoutEditor& editor) {
            for (const auto& [address, name] : names) {
                Element& element = editor[withAddress(editor, address)];
                auto* point = std::get_if<ReferencePoint>(&element.kind);
                auto* joint = std::get_if<Joint>(&element.kind);
                (point != nullptr ? point->track : joint != nullptr ? joint->lineTrack : element.name) = name;
            }
        });
    }

    void remove(std::uint32_t address)
    {
        changeTrack([&](LayoutEditor& editor) { editor.remove(withAddress(editor, address)); });
    }

    std::vector<std::string> loose()
    {
        std::vector<std::string> lines;
        for (const auto& [place, cause] : draft().looseReferences()) {
            lines.push_back(place.file + ':' + std::to_string(place.line) + ": " + toString(cause));
        }
        return lines;
    }

    /// Empty if the lab can be run.
    std::vector<std::string> faultsOfRun()
    {
        Diagnostics diagnostics;
        return draft().openForRun(diagnostics) ? std::vector<std::string>() : messages(diagnostics);
    }

    ScratchFolder folder;
    std::filesystem::path home = folder / "lab";

private:
    std::optional<LabDraft> m_draft;
};

} // namespace raillab
