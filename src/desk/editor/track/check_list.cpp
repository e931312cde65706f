#include "raillab/desk/editor/track/check_list.h"

#include "raillab/desk/widgets/widgets.h"

namespace raillab {

FindingList::FindingList(Workshop& workshop, std::function<void(ElementId)> show)
    : m_workshop(workshop),
      m_table(new TextTable("findingTable", {say("Kind"), say("Checks")}, say("The checks find nothing."))),
      m_remedies(row({}))
{
    setLayout(column({m_table, m_remedies}));
    m_table->onPicked = [this, show = std::move(show)](std::size_t index) {
        if (index < m_workshop.board().findings().size()) {
            const ElementId element = m_workshop.board().findings()[index].element;
            const auto* leg = m_workshop.layout().elements[element].as<SwitchLeg>();
            m_workshop.select(Selection::of(m_workshop.layout(), leg != nullptr ? leg->setting.toe : element));
            show(element);
        }
        offerRemedies(index);
    };
    m_filesDue.setSingleShot(true);
    m_filesDue.setInterval(400);
    connect(&m_filesDue, &QTimer::timeout, this, [this] { checkFiles(); });
    connect(&workshop, &Workshop::draftChanged, this, [this] {
        m_filesDue.start();
        refresh();
    });
    connect(&workshop, &Workshop::changed, this, [this] { // A marked element that is selected shows its finding.
        const auto& findings = m_workshop.board().findings();
        const auto found = std::ranges::find(findings, m_workshop.board().selectedElement(), &TrackFinding::element);
        if (found != findings.end()) {
            offerRemedies(static_cast<std::size_t>(found - findings.begin()));
        }
    });
    m_filesDue.start();
    refresh();
}

void FindingList::refresh()
{
    std::vector<TextTable::Row> rows;
    for (const TrackFinding& finding : m_workshop.board().findings()) {
        const auto index = static_cast<std::size_t>(finding.severity);
        rows.push_back({{std::array{say("note"), say("warning"), say("error")}.at(index), sentence(finding.cause)},
                        std::array{TextTable::Tone::Faint, TextTable::Tone::Warning, TextTable::Tone::Danger}.at(index),
                        rows.size()});
    }
    for (const QString& cause : m_ofFiles) {
        rows.push_back({{say("file"), cause}, TextTable::Tone::Warning, rows.size()});
    }
    m_table->setRows(std::move(rows));
    offerRemedies(0);
}

void FindingList::offerRemedies(std::size_t index)
{
    while (const QLayoutItem* item = m_remedies->takeAt(0)) {
        item->widget()->setObjectName({});
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
    m_table->selectKey(index);
    const auto& findings = m_workshop.board().findings();
    for (const Remedy remedy : index < findings.size() ? findings[index].remedies : std::vector<Remedy>()) {
        m_remedies->addWidget(button(m_remedies->isEmpty() ? "remedy" : "otherRemedy", sentence(wordsFor(remedy)),
                                     [this, remedy, element = findings[index].element] {
                                         m_workshop.apply(withRemedy(m_workshop.infrastructure(), element, remedy));
                                     }));
    }
}

/// Planning every run of a real line's day would hold up the drawing. There it waits until the lab is tried.
void FindingList::checkFiles()
{
    constexpr std::size_t mostElements = 5000;
    const LabDraft& draft = m_workshop.draft();
    m_ofFiles.clear();
    for (const auto& [place, cause] : draft.looseReferences()) {
        m_ofFiles << text(place.file) + (place.line > 0 ? QString(":%1: ").arg(place.line) : ": ") + translated(cause);
    }
    const bool isLarge = m_workshop.layout().elements.size() > mostElements;
    if (m_ofFiles.isEmpty() && !isLarge && m_workshop.board().isSound() && !draft.timetableText().empty()) {
        Diagnostics diagnostics;
        std::ignore = draft.openForRun(diagnostics);
        for (const Diagnostic& each : diagnostics.all()) {
            if (each.severity == Diagnostic::Severity::Error) {
                m_ofFiles << text(describe(each));
            }
        }
    }
    const auto picked = m_table->selectedKey();
    refresh();
    offerRemedies(picked.value_or(0));
}

} // namespace raillab
