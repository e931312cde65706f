#include "raillab/desk/widgets/chart.h"

#include "raillab/desk/widgets/widgets.h"
#include "raillab/formats/output_file.h"

#include <QBuffer>
#include <QFileInfo>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <QWheelEvent>

namespace raillab {

Chart::Chart(const char* name, const QString& purpose)
{
    setObjectName(name);
    setAccessibleName(purpose);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setFocusPolicy(Qt::StrongFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(160, 90);
}

std::optional<QString> Chart::save(const QString& file)
{
    const QString ending = QFileInfo(file).suffix().toLower();
    if (!QStringList{"png", "svg", "pdf"}.contains(ending)) {
        return say("%1 could not be written. Its name must end in .png, .svg or .pdf.", file);
    }
    QBuffer output;
    output.open(QIODevice::WriteOnly);
    if (ending == "svg") {
        QSvgGenerator svg;
        svg.setOutputDevice(&output);
        svg.setSize(size());
        svg.setViewBox(rect());
        svg.setTitle(accessibleName());
        paintOn(svg);
    } else if (ending == "pdf") {
        QPdfWriter pdf(&output);
        pdf.setResolution(72);
        pdf.setPageLayout({QPageSize(size(), {}, QPageSize::ExactMatch), QPageLayout::Portrait, {}});
        pdf.setTitle(accessibleName());
        paintOn(pdf);
    } else {
        QImage image(size() * 2, QImage::Format_RGB32);
        image.setDevicePixelRatio(2);
        paintOn(image);
        image.save(&output, "PNG");
    }
    const auto written = writeFile(file.toStdString(), output.data().toStdString());
    return written ? std::nullopt : std::optional(say("%1 could not be written: %2", file, written.error().reason));
}

QPushButton* Chart::exportButton()
{
    return button("export", say("Export…"), [this] {
        askWhereToSave(this, say("Export the diagram"), {"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"},
                       [this](const QString& file) { return save(file); });
    });
}

void Chart::paintEvent(QPaintEvent* /*event*/)
{
    paintOn(*this);
    if (hasFocus()) {
        QPainter painter(this);
        painter.setPen(withAlpha(Theme::of(palette()).accent, 140));
        painter.drawRect(rect().adjusted(0, 0, -1, -1));
    }
}

void Chart::paintOn(QPaintDevice& device)
{
    const Theme theme = Theme::of(palette());
    QPainter painter(&device);
    painter.fillRect(rect(), theme.canvas);
    painter.setFont(font());
    painter.setRenderHint(QPainter::Antialiasing);
    setFontSize(painter, 11);
    draw(painter, theme);
    if (!m_credit.isEmpty() && (m_creditShown == CreditShown::Always || &device != this)) {
        drawCredit(painter, theme);
    }
}

void Chart::setCredit(const Infrastructure& infrastructure, CreditShown shown)
{
    m_credit = text(infrastructure.layout().credit);
    m_creditShown = shown;
}

void Chart::drawCredit(QPainter& painter, const Theme& theme) const
{
    const int flags = static_cast<int>(Qt::AlignRight | Qt::AlignBottom) | Qt::TextWordWrap;
    const QRectF room = QRectF(rect()).adjusted(4, 0, -4, -2);
    painter.setClipping(false);
    setFontSize(painter, 9);
    painter.fillRect(painter.boundingRect(room, flags, m_credit).adjusted(-3, -1, 3, 1), withAlpha(theme.canvas, 220));
    painter.setPen(theme.faint);
    painter.drawText(room, flags, m_credit);
}

void TimeChart::setNow(LabTime now)
{
    m_now = m_isFrozen ? m_now : toSeconds(now);
    update();
}

void TimeChart::reveal(LabTime time)
{
    if (toSeconds(time) < begin() || toSeconds(time) > end() - m_span / 4) {
        m_shift += toSeconds(time) - (begin() + m_span / 2);
    }
    update();
}

void TimeChart::showNow()
{
    m_shift = {};
    update();
}

std::vector<Seconds> TimeChart::ticks(double most) const
{
    constexpr std::array minutes{1, 2, 5, 10, 15, 30, 60, 120};
    const auto* step = std::find_if(minutes.begin(), minutes.end() - 1,
                                    [&](int each) { return m_span.seconds() / 60 / each <= most; });
    const Seconds interval = seconds(*step * 60);
    std::vector<Seconds> times;
    for (Seconds time = interval * std::ceil(begin() / interval); time < end(); time += interval) {
        times.push_back(time);
    }
    return times;
}

QString TimeChart::tickText(Seconds time)
{
    return clockText(toLabTime(time)).chopped(3);
}

void TimeChart::adjust(double shifts, double stretches)
{
    m_shift += m_span * shifts / 10;
    m_span = std::clamp(m_span * std::pow(1.25, stretches), seconds(300), seconds(6 * 3600));
    update();
}

void TimeChart::wheelEvent(QWheelEvent* event)
{
    const double notches = -event->angleDelta().y() / 120.0;
    event->modifiers().testFlag(Qt::ControlModifier) ? adjust(0, notches) : adjust(notches, 0);
}

void TimeChart::keyPressEvent(QKeyEvent* event)
{
    switch (event->key()) {
    case Qt::Key_Up:
    case Qt::Key_Left:
        return adjust(-1, 0);
    case Qt::Key_Down:
    case Qt::Key_Right:
        return adjust(1, 0);
    case Qt::Key_Plus:
        return adjust(0, -1);
    case Qt::Key_Minus:
        return adjust(0, 1);
    case Qt::Key_Home:
        return showNow();
    default:
        return Chart::keyPressEvent(event);
    }
}

QRectF drawTextAt(QPainter& painter, QPointF point, const QString& words, Qt::Alignment alignment)
{
    const QFontMetricsF metrics(painter.font());
    const QSizeF size(metrics.horizontalAdvance(words), metrics.height());
    const double left = alignment.testFlag(Qt::AlignLeft) ? 0 : alignment.testFlag(Qt::AlignRight) ? 1 : 0.5;
    const QRectF room(point - QPointF(size.width() * left, size.height() / 2), size);
    painter.drawText(QPointF(room.left(), point.y() + metrics.capHeight() / 2), words);
    return room;
}

void setFontSize(QPainter& painter, double pixels, bool isBold)
{
    QFont font = painter.font();
    font.setPixelSize(qRound(pixels));
    font.setBold(isBold);
    painter.setFont(font);
}

void drawConflict(QPainter& painter, const Theme& theme, const QRectF& area)
{
    painter.fillRect(area, withAlpha(theme.red, 190));
    painter.fillRect(area, QBrush(withAlpha(theme.canvas, 170), Qt::BDiagPattern));
}

double distanceTo(QPointF point, QLineF line)
{
    return distanceTo(plainPoint(point), plainPoint(line.p1()), plainPoint(line.p2()));
}

} // namespace raillab
