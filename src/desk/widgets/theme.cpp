#include "raillab/desk/widgets/theme.h"

#include <QApplication>
#include <QFont>

namespace raillab {
namespace {

const char* const styleSheet = R"(
QMainWindow::separator { background: @window; width: 5px; height: 5px; }
QMenuBar, QToolBar, QStatusBar { background: @window; border: none; }
QStatusBar::item { border: none; }
QMenu { background: @raised; border: 1px solid @border; padding: 4px; }
QMenu::item { padding: 5px 22px 5px 10px; }
QMenu::item:selected, QMenuBar::item:selected { background: @accent; color: @canvas; }
QMenu::item:disabled { color: @faint; }
QDockWidget { color: @faint; titlebar-close-icon: url(:/raillab/close.svg); titlebar-normal-icon: url(:/raillab/float.svg); }
QDockWidget::close-button, QDockWidget::float-button { border: none; icon-size: 12px; }
QDockWidget::title { background: @window; padding: 2px 6px; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { background: @window; color: @faint; padding: 5px 9px; border-bottom: 2px solid transparent; }
QTabBar::tab:selected { color: @text; border-bottom-color: @accent; }
QTabBar::tab:focus, QTabBar::tab:hover { background: @raised; }
QPushButton { background: @raised; border: 1px solid @border; border-radius: 4px; padding: 4px 11px; outline: none; }
QPushButton:hover { border-color: @faint; }
QPushButton:checked { background: @accent; color: @canvas; }
QPushButton[primary="true"] { background: @accent; color: @canvas; border-color: @accent; font-weight: bold; }
QPushButton:focus { border: 1px solid @text; }
QPushButton:disabled { background: @window; color: @faint; border-color: @border; }
QPushButton::menu-indicator { width: 0; }
QPushButton#stopAll { background: #c62828; color: white; border: 2px solid #ffd54f; font-weight: bold; padding: 7px 18px; }
QPushButton#stopAll:checked { background: #ffd54f; color: black; border-color: #c62828; }
QPushButton#stopAll:focus { border-color: @text; }
QPushButton#start { font-size: 15px; padding: 9px; }
QComboBox, QAbstractSpinBox { background: @raised; border: 1px solid @border; border-radius: 4px; padding: 3px 6px; }
QComboBox:focus, QAbstractSpinBox:focus { border-color: @text; }
QComboBox:disabled, QAbstractSpinBox:disabled { background: @window; }
QComboBox { combobox-popup: 0; }
QComboBox QAbstractItemView { background: @raised; border: 1px solid @border; }
QComboBox QAbstractItemView::item { padding: 3px 4px; }
QComboBox QAbstractItemView::item:selected { background: @accent; color: @canvas; }
QComboBox::drop-down { border: none; width: 18px; }
QComboBox::down-arrow { image: url(:/raillab/down.svg); }
QAbstractSpinBox::up-button, QAbstractSpinBox::down-button { width: 0; border: none; }
QCheckBox::indicator { width: 13px; height: 13px; border: 1px solid @faint; border-radius: 3px; }
QCheckBox::indicator:checked { image: url(:/raillab/tick.svg); background: #1a73d9; }
QCheckBox::indicator:disabled { border-color: @border; }
QLineEdit { background: @canvas; border: 1px solid @border; border-radius: 4px; padding: 3px 5px; }
QLineEdit:focus { border-color: @accent; }
QLineEdit:disabled { background: @window; }
QAbstractItemView { background: @canvas; border: 1px solid @canvas; }
QAbstractItemView:focus { border-color: @accent; }
QHeaderView, QHeaderView:focus { border: none; }
QHeaderView::section { background: @canvas; color: @faint; border: none; border-bottom: 1px solid @border; padding: 3px; }
QProgressBar { background: @canvas; border: 1px solid @border; border-radius: 4px; text-align: center; }
QProgressBar::chunk { background: #1a73d9; }
QScrollBar { background: @canvas; }
QScrollBar:vertical { width: 9px; }
QScrollBar:horizontal { height: 9px; }
QScrollBar::handle { background: @border; border-radius: 4px; min-height: 20px; min-width: 20px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QLabel[role="faint"] { color: @faint; }
QLabel[role="heading"] { font-weight: bold; }
QLabel[role="figure"] { font-size: 17px; font-weight: bold; }
QLabel[role="title"] { font-size: 26px; font-weight: bold; }
)";

} // namespace

Theme Theme::dark()
{
    return {0x1a1f27,
            0x0e1218,
            0x272e39,
            0x3a4352,
            0xe6eaf0,
            0x97a3b4,
            0x6b7789,
            0x5eb0ff,
            0xff5252,
            0x35d07f,
            0xffc247,
            0xc79bf2,
            {0xf2f4f8, 0x5eb0ff, 0x4fd6c8, 0xa6d96a, 0xe0a85c, 0xc79bf2}};
}

Theme Theme::light()
{
    return {0xe9edf2,
            0xffffff,
            0xf8fafc,
            0xbfc8d4,
            0x18202b,
            0x566274,
            0x7d8898,
            0x0b62c4,
            0xd11f1f,
            0x0c8a45,
            0xa86400,
            0x7d3fc2,
            {0x222b38, 0x0b62c4, 0x00857c, 0x52820f, 0x9c5f10, 0x7d3fc2}};
}

Theme Theme::of(const QPalette& palette)
{
    return palette.color(QPalette::WindowText).lightness() > 128 ? dark() : light();
}

void Theme::apply() const
{
    QPalette palette(text, raised, raised, border, border, text, text, canvas, window);
    palette.setColor(QPalette::Highlight, accent);
    palette.setColor(QPalette::HighlightedText, canvas);
    palette.setColor(QPalette::PlaceholderText, faint);
    palette.setColor(QPalette::ToolTipBase, raised);
    palette.setColor(QPalette::ToolTipText, text);
    for (const auto role : {QPalette::Text, QPalette::WindowText, QPalette::ButtonText}) {
        palette.setColor(QPalette::Disabled, role, faint);
    }
    QString sheet = styleSheet;
    for (const auto& [name, colour] : {std::pair("@window", window),
                                       {"@canvas", canvas},
                                       {"@raised", raised},
                                       {"@border", border},
                                       {"@text", text},
                                       {"@faint", faint},
                                       {"@accent", accent}}) {
        sheet.replace(name, colour.name());
    }
    QFont font = QApplication::font();
    font.setFamily("Roboto"); // Its digits are all equally wide.
    font.setPointSizeF(std::max(font.pointSizeF(), 9.5));
    qApp->setStyleSheet({});
    QApplication::setStyle("Fusion");
    QApplication::setFont(font);
    QApplication::setPalette(palette);
    qApp->setStyleSheet(sheet);
}

} // namespace raillab
