#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/diagram/schematic.h"

#include <QPainter>
#include <QPushButton>
#include <QWidget>

namespace raillab {

/// A diagram that can be saved as it is shown.
class Chart : public QWidget {
public:
    Chart(const char* name, const QString& purpose);

    /// As PNG, SVG or PDF, by the file's ending. Returns why that has failed, if it has.
    [[nodiscard]] std::optional<QString> save(const QString& file);
    /// Asks for a file, and saves the chart there.
    [[nodiscard]] QPushButton* exportButton();

protected:
    enum class CreditShown : std::uint8_t { Always, InExports };

    virtual void draw(QPainter& painter, const Theme& theme) = 0;
    /// If the layout has one, it is written in the bottom right corner.
    void setCredit(const Infrastructure& infrastructure, CreditShown shown);
    /// Of one line of it, and zero without one.
    [[nodiscard]] double creditHeight() const { return m_credit.isEmpty() ? 0 : 12; }

private:
    void paintEvent(QPaintEvent* event) override;
    void paintOn(QPaintDevice& device);
    void drawCredit(QPainter& painter, const Theme& theme) const;

    QString m_credit;
    CreditShown m_creditShown = CreditShown::Always;
};

/// A chart with a time axis, which moves with the clock. The wheel and the arrow keys shift it; with Ctrl, and + and -,
/// they stretch it.
class TimeChart : public Chart {
public:
    TimeChart(const char* name, const QString& purpose, Duration span) : Chart(name, purpose), m_span(toSeconds(span))
    {
    }

    void setNow(LabTime now);
    /// Shifts the axis so that the time is shown.
    void reveal(LabTime time);
    void showNow();

protected:
    [[nodiscard]] Seconds now() const { return m_now; }
    [[nodiscard]] Seconds begin() const { return m_now - m_span / 5 + m_shift; }
    [[nodiscard]] Seconds span() const { return m_span; }
    [[nodiscard]] Seconds end() const { return begin() + m_span; }
    /// Round times, at most so many.
    [[nodiscard]] std::vector<Seconds> ticks(double most) const;
    [[nodiscard]] static QString tickText(Seconds time);
    /// A chart that is being dragged on stands still.
    void setFrozen(bool isFrozen) { m_isFrozen = isFrozen; }

    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void adjust(double shifts, double stretches);

    Seconds m_now;
    Seconds m_span;
    Seconds m_shift;
    bool m_isFrozen = false;
};

/// Around a point, or with `alignment` beside it. Returns the room that the text takes.
QRectF drawTextAt(QPainter& painter, QPointF point, const QString& words, Qt::Alignment alignment = Qt::AlignCenter);
void setFontSize(QPainter& painter, double pixels, bool isBold = false);
/// Red and hatched, so that it is known without its colour.
void drawConflict(QPainter& painter, const Theme& theme, const QRectF& area);

[[nodiscard]] double distanceTo(QPointF point, QLineF line);
[[nodiscard]] inline Point plainPoint(QPointF point)
{
    return {point.x(), point.y()};
}

} // namespace raillab
