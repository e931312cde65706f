#include "raillab/desk/widgets/widgets.h"

#include <QAbstractItemView>
#include <QFileDialog>
#include <QKeyEvent>
#include <QMessageBox>
#include <QPainter>
#include <QStyledItemDelegate>

namespace raillab {
namespace {

QBoxLayout* boxOf(QBoxLayout::Direction direction, std::initializer_list<LayoutItem> items)
{
    auto* box = new QBoxLayout(direction);
    box->setContentsMargins({});
    box->setSpacing(5);
    for (const LayoutItem& item : items) {
        std::visit(Overloaded{
                       [&](QWidget* widget) { box->addWidget(widget); },
                       [&](QLayout* layout) { box->addLayout(layout); },
                       [&](std::monostate /*stretch*/) { box->addStretch(); },
                   },
                   item);
    }
    return box;
}

class ElasticLabel : public QLabel {
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter painter(this);
        painter.setPen(palette().color(QPalette::WindowText));
        painter.drawText(rect(), static_cast<int>(alignment()),
                         fontMetrics().elidedText(text(), Qt::ElideRight, width()));
    }
};

} // namespace

QBoxLayout* row(std::initializer_list<LayoutItem> items)
{
    return boxOf(QBoxLayout::LeftToRight, items);
}

QBoxLayout* column(std::initializer_list<LayoutItem> items)
{
    return boxOf(QBoxLayout::TopToBottom, items);
}

QLabel* label(const QString& words, const char* role)
{
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(words);
    label->setProperty("role", role);
    return label;
}

QLabel* elasticLabel(const char* role)
{
    auto* label = new ElasticLabel;
    label->setTextFormat(Qt::PlainText);
    label->setProperty("role", role);
    QSizePolicy policy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    policy.setHorizontalStretch(1);
    label->setSizePolicy(policy);
    return label;
}

QString plainTip(const QString& words)
{
    return words.isEmpty() ? words : "<qt>" + words.toHtmlEscaped() + "</qt>";
}

QPushButton* button(const char* name, const QString& words, std::function<void()> action)
{
    auto* button = new QPushButton(words);
    button->setObjectName(name);
    QObject::connect(button, &QPushButton::clicked, button, std::move(action));
    return button;
}

QComboBox* chooser(const char* name, const QString& purpose, int characters)
{
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(purpose);
    box->setToolTip(purpose);
    box->setMaxVisibleItems(20);
    box->setItemDelegate(new QStyledItemDelegate(box)); // Its own ignores the colours of the chosen entry.
    box->setMinimumContentsLength(characters);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    return box;
}

void askWhereToSave(QWidget* parent, const QString& title, const QStringList& filters,
                    std::function<std::optional<QString>(const QString& file)> save)
{
    auto* dialog = new QFileDialog(parent, title);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setOption(QFileDialog::DontUseNativeDialog); // A native one would not pass F12 on.
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setNameFilters(filters);
    const auto adoptEnding = [dialog](const QString& filter) {
        dialog->setDefaultSuffix(filter.section(' ', 0, 0).toLower());
    };
    adoptEnding(filters.front());
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog, adoptEnding);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, [=, save = std::move(save)](const QString& file) {
        if (const auto refusal = save(file)) {
            tell(parent, title, plainTip(*refusal));
        }
    });
    dialog->show();
}

void tell(QWidget* parent, const QString& title, const QString& markup)
{
    auto* box = new QMessageBox(QMessageBox::NoIcon, title, markup, QMessageBox::Close, parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setModal(false);
    box->show();
}

QMessageBox* confirm(QWidget* parent, const QString& question, const QString& yes, std::function<void()> action)
{
    for (QMessageBox* older : parent->window()->findChildren<QMessageBox*>("confirmation")) {
        older->close(); // Its answer would come out of the blue.
    }
    auto* box = new QMessageBox(QMessageBox::Warning, "RailLab", question, QMessageBox::Cancel, parent);
    box->setObjectName("confirmation");
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setModal(false);
    QPushButton* agree = box->addButton(yes, QMessageBox::AcceptRole);
    agree->setObjectName("confirm");
    box->setDefaultButton(QMessageBox::Cancel);
    QObject::connect(agree, &QPushButton::clicked, parent, std::move(action));
    box->show();
    return box;
}

bool isEmergencyKey(const QEvent& event)
{
    return event.type() == QEvent::KeyPress && static_cast<const QKeyEvent&>(event).key() == Qt::Key_F12;
}

void fitListToEntries(QComboBox& box)
{
    constexpr int widest = 600;
    box.view()->setMinimumWidth(std::min(box.view()->sizeHintForColumn(0) + 24, widest));
}

void addStations(QComboBox& box, const Infrastructure& infrastructure)
{
    std::size_t mostTracks = 0;
    for (const StationId id : infrastructure.stations().ids()) {
        if (!infrastructure[id].fiddleYard) {
            box.addItem(nameOf(infrastructure[id]), dataOf(id));
            if (const std::size_t tracks = infrastructure.tracksOf(id).size(); tracks > mostTracks) {
                mostTracks = tracks;
                box.setCurrentIndex(box.count() - 1);
            }
        }
    }
    fitListToEntries(box);
}

void addRuns(QComboBox& box, const Timetable& timetable)
{
    for (const RunId id : timetable.runs.ids()) {
        box.addItem(text(timetable.runs[id].number), dataOf(id));
    }
}

} // namespace raillab
