#pragma once

#include "raillab/desk/desk.h"
#include "raillab/desk/graph/graph_view.h"
#include "raillab/desk/track/track_view.h"
#include "raillab/session/session.h"
#include "support/files.h"
#include "support/sketch.h"

#include <QAbstractItemView>
#include <QTest>
#include <gmock/gmock.h>

namespace raillab {

/// The real window. Clicks and keys go to it as they would come from the window system, so they reach only what a user
/// can reach.
class DeskBench : public testing::Test {
protected:
    DeskBench() { openWindow(); }

    void openWindow();
    /// There is no window manager to give it the keyboard back.
    void activate();
    /// Starts a run as the command line does, and runs it to the time.
    void begin(const std::string& scenario, const std::string& delays, const char* clock);
    /// Until the panels show the present state.
    void settle();
    void runTo(const char* clock);

    /// For the guide, if tools/pictures asks for it.
    void savePicture(const char* name);

    template <typename Widget = QWidget>
    [[nodiscard]] Widget& widget(const char* name)
    {
        return dynamic_cast<Widget&>(find(name));
    }
    [[nodiscard]] std::string textOf(const char* name) { return find(name).property("text").toString().toStdString(); }
    /// The cells of each row, with bars between them.
    [[nodiscard]] std::vector<std::string> rowsOf(const char* table);

    void click(const char* name) { click(find(name), find(name).rect().center()); }
    void click(QWidget& target, QPointF point, Qt::MouseButton button = Qt::LeftButton);
    /// The first row that holds the words.
    void clickRow(const char* view, const std::string& words);
    void clickInDiagram(Target target, Qt::MouseButton button = Qt::LeftButton);
    void drag(QWidget& target, QPointF from, QPointF to);
    /// In the menu that is open.
    void choose(const QString& words);
    /// Opens the button's menu first.
    void chooseFrom(const char* button, const QString& words);
    /// Opens the list, and clicks the first entry that holds the words.
    void pick(const char* chooser, const QString& words);
    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {});
    /// Replaces the field's text, and presses Enter.
    void type(const char* field, const QString& words);

    [[nodiscard]] Workplace& place() { return *desk->workplace(); }
    [[nodiscard]] const LabState& state() { return place().state(); }
    /// Behind the desk's back, and only of a live run.
    [[nodiscard]] Session& session() { return *m_session; }
    [[nodiscard]] const Lab& lab() { return session().lab(); }
    [[nodiscard]] Names names() { return Names(place().network()); }
    [[nodiscard]] RunId run(std::string_view train) { return place().scenario().timetable.find(train).value(); }

    ScratchFolder folder;
    std::unique_ptr<Desk> desk;

private:
    [[nodiscard]] QWidget& find(const char* name);

    Session* m_session = nullptr;
};

} // namespace raillab
