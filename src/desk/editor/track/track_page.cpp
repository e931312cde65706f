#include "raillab/desk/editor/track/track_page.h"

#include "raillab/desk/editor/track/check_list.h"
#include "raillab/desk/editor/track/inspector.h"
#include "raillab/desk/editor/track/route_list.h"
#include "raillab/desk/editor/track/track_canvas.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/editing/locking_table.h"
#include "raillab/editing/signalling.h"
#include "raillab/formats/output_file.h"

#include <QLineEdit>
#include <QMenu>
#include <QShortcut>
#include <QSplitter>

namespace raillab {
namespace {

std::vector<Element::Kind> kindsToPlace()
{
    constexpr Direction up = Direction::Up;
    return {Signal{Signal::Kind::Main, up},
            Signal{Signal::Kind::Shunting, up},
            DistantSignal{up},
            AxleCounter{},
            StoppingPosition{up, Traffic::Passenger},
            ReferencePoint{},
            SpeedSign{up, 60_kmh},
            Gradient{},
            Landmark{Landmark::Kind::LevelCrossing},
            CircuitLabel{}};
}

class TrackPage : public QWidget {
public:
    explicit TrackPage(Workshop& workshop)
        : m_workshop(workshop), m_canvas(new TrackCanvas(workshop)),
          m_inspector(new TrackInspector(workshop, *m_canvas)), m_hint(elasticLabel("faint"))
    {
        m_hint->setObjectName("trackHint");
        auto* below = new QSplitter;
        below->setChildrenCollapsible(false);
        below->addWidget(m_inspector);
        below->addWidget(new SignalRouteList(workshop));
        below->addWidget(new FindingList(workshop, [this](ElementId id) { m_canvas->show(id); }));
        below->setSizes({500, 440, 420});
        auto* above = new QWidget;
        above->setLayout(column({makeTools(), m_canvas, row({m_hint, makeViewButtons()})}));
        m_canvas->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
        auto* halves = new QSplitter(Qt::Vertical);
        halves->setChildrenCollapsible(false);
        halves->addWidget(above);
        halves->addWidget(below);
        halves->setStretchFactor(0, 1);
        halves->setSizes({500, 11 * fontMetrics().height()});
        setLayout(column({halves}));
        setFocusProxy(m_canvas);

        const auto showHint = [this] { m_hint->setText(m_canvas->hint()); };
        connect(m_canvas, &TrackCanvas::hintChanged, this, showHint);
        connect(m_canvas, &TrackCanvas::stationMade, this, [this] { m_inspector->edit("name"); });
        connect(m_canvas, &TrackCanvas::lengthBegun, this, [this](const QString& digit) {
            m_inspector->edit(std::holds_alternative<tool::PutPart>(m_workshop.tool()) ? "partTracks" : "length",
                              digit);
        });
        showHint();
    }

private:
    /// It works while the canvas has the keyboard, so that a letter can still be typed into a field.
    void addKey(const QKeySequence& key, const std::function<void()>& action)
    {
        connect(new QShortcut(key, m_canvas, nullptr, nullptr, Qt::WidgetShortcut), &QShortcut::activated, this,
                action);
    }

    QPushButton* command(const char* name, const QString& words, const QKeySequence& key,
                         const std::function<void()>& action)
    {
        QPushButton* made = button(name, words, [this, action] {
            m_canvas->setFocus();
            action();
        });
        made->setToolTip(key.toString(QKeySequence::NativeText));
        addKey(key, action);
        return made;
    }

    QPushButton* toolButton(const char* name, const QString& words, Qt::Key key, const Tool& tool,
                            std::optional<ReadyPart::Kind> part = {})
    {
        QPushButton* made = command(name, words, key, [=, this] {
            if (part && *part != m_workshop.part.kind) { // The next station is likely to lie on the same line.
                const bool isDouble =
                    m_workshop.part.isDouble[m_workshop.part.kind == ReadyPart::Kind::ThroughStation ? 1 : 0];
                m_workshop.part = {
                    .kind = *part, .isDouble = {isDouble, isDouble}, .trackLength = m_workshop.part.trackLength};
            }
            m_workshop.take(tool);
        });
        made->setCheckable(true);
        const auto showState = [=, this] {
            made->setChecked(m_workshop.tool().index() == tool.index() && (!part || part == m_workshop.part.kind));
        };
        connect(&m_workshop, &Workshop::changed, made, showState);
        showState();
        return made;
    }

    QLayout* makeTools()
    {
        using enum ReadyPart::Kind;
        const tool::PutPart put;
        QComboBox* elements = chooser("placeElement", say("Place a single signal or sign"), 12);
        elements->setPlaceholderText(say("Place…"));
        std::ranges::for_each(kindsToPlace(), [&](const Element::Kind& kind) { elements->addItem(nameOfKind(kind)); });
        fitListToEntries(*elements);
        connect(elements, &QComboBox::activated, this, [this](int index) {
            m_workshop.take(tool::PutElement{kindsToPlace().at(static_cast<std::size_t>(index))});
            m_canvas->setFocus();
        });
        connect(&m_workshop, &Workshop::changed, elements, [this, elements] {
            elements->setCurrentIndex(
                std::holds_alternative<tool::PutElement>(m_workshop.tool()) ? elements->currentIndex() : -1);
        });
        addKey(Qt::Key_P, [elements] { elements->showPopup(); });
        QPushButton* signal = command("signalIt", say("Signal it for me"), Qt::Key_S, [this] {
            m_workshop.take(tool::Select{});
            // What was drawn last is still selected, though the user means all that is new.
            const TrackResult all = signalled(m_workshop.layout());
            const bool hasSections = !m_workshop.selection().sections.empty();
            m_workshop.apply(hasSections ? signalled(all ? all->layout : m_workshop.layout(), m_workshop.selection())
                                         : all);
        });
        signal->setProperty("primary", true);
        return row({toolButton("selectTool", say("Select"), Qt::Key_V, tool::Select{}),
                    toolButton("drawTool", say("Draw track"), Qt::Key_D, tool::Draw{}),
                    toolButton("throughStation", say("Through station"), Qt::Key_T, put, ThroughStation),
                    toolButton("terminus", say("Terminus"), Qt::Key_E, put, Terminus),
                    toolButton("passingLoop", say("Passing loop"), Qt::Key_L, put, PassingLoop),
                    toolButton("junction", say("Junction"), Qt::Key_J, put, Junction),
                    toolButton("crossover", say("Crossover"), Qt::Key_X, put, Crossover),
                    toolButton("halt", say("Halt"), Qt::Key_H, put, Halt),
                    toolButton("yard", say("Fiddle yard"), Qt::Key_Y, put, FiddleYard), elements, stretch, signal});
    }

    QLayout* makeViewButtons()
    {
        return row({makeScaleChooser(), makeEditButton(),
                    button("exportLocking", say("Locking table…"), [this] { exportLockingTable(); }),
                    command("zoomOut", "−", Qt::Key_Minus, [this] { m_canvas->zoom(1 / 1.4); }),
                    command("zoomIn", "+", Qt::Key_Plus, [this] { m_canvas->zoom(1.4); }),
                    command("fit", say("Fit"), Qt::Key_Home, [this] { m_canvas->fit(); }), m_canvas->exportButton()});
    }

    QWidget* makeEditButton()
    {
        auto* menu = new QMenu(this);
        const auto add = [&](const QString& words, const QKeySequence& key, const std::function<void()>& action) {
            menu->addAction(words + '\t' + key.toString(QKeySequence::NativeText), this, [this, action] {
                m_canvas->setFocus();
                action();
            });
            addKey(key, action);
        };
        const auto remove = [this] { m_workshop.apply(without(m_workshop.layout(), m_workshop.selection())); };
        add(say("Select all"), QKeySequence("Ctrl+A"),
            [this] { m_workshop.select(Selection::ofAll(m_workshop.layout())); });
        add(say("Copy"), QKeySequence("Ctrl+C"), [this] { m_workshop.copy(); });
        add(say("Cut"), QKeySequence("Ctrl+X"), [this, remove] {
            m_workshop.copy();
            remove();
        });
        add(say("Paste"), QKeySequence("Ctrl+V"), [this] {
            m_workshop.board().clipboard().sections.empty() ? emit m_workshop.refused(phrase("copy some track first"))
                                                            : m_workshop.take(tool::Paste{});
        });
        add(say("Mirror"), Qt::Key_M, [this] { m_canvas->mirror(Mirror::LeftAndRight); });
        add(say("Turn upside down"), Qt::Key_U, [this] { m_canvas->mirror(Mirror::TopAndBottom); });
        add(say("Rename"), Qt::Key_F2, [this] { m_inspector->edit("name"); });
        add(say("Delete"), Qt::Key_Delete, remove);
        addKey(Qt::Key_Backspace, remove);
        auto* made = new QPushButton(say("Edit"));
        made->setObjectName("editMenu");
        made->setMenu(menu);
        return made;
    }

    QWidget* makeScaleChooser()
    {
        QComboBox* box =
            chooser("lengthScale", say("What lengths are typed in. You can type another scale, such as 1:100."), 17);
        box->addItem(say("Railway metres"));
        for (const char* scale : {"1:45", "1:87", "1:120", "1:160", "1:200", "1:220"}) {
            box->addItem(say("Model metres, %1", scale));
        }
        box->setEditable(true);
        box->setInsertPolicy(QComboBox::NoInsert);
        const auto showScale = [this, box] {
            box->setEditText(m_workshop.scale == 1 ? box->itemText(0)
                                                   : say("Model metres, %1", QString("1:%1").arg(m_workshop.scale)));
        };
        const auto adopt = [this, box, showScale] {
            const double scale = box->currentText().section(':', -1).replace(',', '.').toDouble();
            m_workshop.scale = scale >= 1 && scale <= 1000              ? scale
                               : box->currentText() == box->itemText(0) ? 1
                                                                        : m_workshop.scale;
            showScale();
            m_workshop.take(m_workshop.tool());
        };
        connect(box, &QComboBox::activated, this, [this, adopt] {
            adopt();
            m_canvas->setFocus();
        });
        connect(box->lineEdit(), &QLineEdit::editingFinished, this, adopt);
        showScale();
        return box;
    }

    void exportLockingTable()
    {
        askWhereToSave(this, say("Export the locking table"), {"CSV (*.csv)"}, [this](const QString& file) {
            const auto written = writeFile(
                file.toStdString(), LockingTable(m_workshop.infrastructure(), m_workshop.board().routes()).toCsv());
            return written ? std::nullopt
                           : std::optional(sentence(
                                 phrase("%1 could not be written: %2", file.toStdString(), written.error().reason)));
        });
    }

    Workshop& m_workshop;
    TrackCanvas* m_canvas;
    TrackInspector* m_inspector;
    QLabel* m_hint;
};

} // namespace

QWidget* makeTrackPage(Workshop& workshop)
{
    return new TrackPage(workshop);
}

} // namespace raillab
