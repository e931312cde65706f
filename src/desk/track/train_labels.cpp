#include "raillab/desk/track/train_labels.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"

#include <QLocale>

namespace raillab {
namespace {

/// Its routes, and for a train under way the two that it is to take next.
Path wayAheadOf(const Workplace& place, VehicleId vehicle)
{
    const published::Cab& cab = place.state().cabs[vehicle];
    const std::vector<Trip>& trips = place.dispatcher().outlook().picture.plan().itineraries()[vehicle].trips;
    Path way = place.state().routeLists[vehicle];
    if (cab.speed > Speed() && cab.trip < trips.size()) {
        const std::vector<Step>& steps = trips[cab.trip].steps;
        auto step =
            std::ranges::find(steps, way.back().heading.element, [](const Step& each) { return each.route->start; });
        for (int added = 0; added < 2 && step != steps.end() && !step->turnsFirst; ++added, ++step) {
            append(way, step->route->fromStart());
        }
    }
    return way;
}

} // namespace

TrainLabels::TrainLabels(const Workplace& place, const ScreenSheet& screen, const QFont& font)
    : m_place(place), m_screen(screen), m_font(font)
{
    m_font.setPixelSize(qRound(std::clamp(screen.scale.height() * 0.68, 9.0, 13.0)));
    m_font.setBold(true);
    std::vector<VehicleId> elsewhere;
    for (const VehicleId vehicle : place.state().vehicles()) {
        const Length middle = place.state().cabs[vehicle].position - place.network().fleet[vehicle].length / 2;
        const Spot spot = spotOf(place.infrastructure(), place.schematic(), place.state().routeLists[vehicle], middle);
        screen.sheet.shows(spot.station) ? addOnTrack(vehicle, spot) : elsewhere.push_back(vehicle);
    }
    addApproaching(elsewhere);
}

QString TrainLabels::wordsOf(const Workplace& place, VehicleId vehicle)
{
    const published::Train& train = place.state().trains[vehicle];
    QString words = text(train.number);
    if (const auto delay = place.delayOf(vehicle); delay >= 1min) {
        words += " +" + QString::number(*delay / 1min) + " min";
    }
    if (const auto speed = place.state().cabs[vehicle].advisedSpeed; speed && !train.throttle) {
        words += " ▾" + QString::number(std::lround(speed->kmh()));
    }
    if (train.throttle || !train.isAutomatic) {
        words += train.isShunting ? say(" S") : say(" M");
    }
    return words;
}

QRectF TrainLabels::boxOf(const QString& words) const
{
    return {0, 0, QFontMetricsF(m_font).horizontalAdvance(words) + 9,
            std::clamp(m_screen.scale.height() - 1, 9.0, m_font.pixelSize() + 6.0)};
}

/// Over the train's middle, but short of the signal ahead.
void TrainLabels::addOnTrack(VehicleId vehicle, const Spot& middle)
{
    const Path& path = m_place.state().routeLists[vehicle];
    const auto ahead = std::find_if(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
        return point.at > m_place.state().cabs[vehicle].position &&
               m_place.infrastructure().isMainSignal(point.heading);
    });
    const QString words = wordsOf(m_place, vehicle);
    QRectF box = boxOf(words);
    const QPointF centre = m_screen.fromSchematic(middle.point);
    const QPointF signal = m_screen.pointOf(ahead->heading.element);
    const double sign = middle.leadsRight ? 1 : -1;
    const double room = sign * (signal.x() - centre.x());
    const bool isNear = room > 0 && std::abs(signal.y() - centre.y()) < box.height();
    box.moveCenter(centre + QPointF(isNear ? sign * std::min(room - m_screen.unit() - box.width() / 2, 0.0) : 0, 0));
    // In an overview a label is higher than a lane, and would hide that of a train close by.
    const auto isCovered = [&](const Label& other) { return other.box.intersects(box); };
    while (m_screen.isOverview() && std::ranges::any_of(m_labels, isCovered)) {
        box.translate(0, box.height() / 2);
    }
    m_labels.push_back({vehicle, words, box, middle.leadsRight});
}

/// Above the end of the track by which each comes in.
void TrainLabels::addApproaching(std::span<const VehicleId> vehicles)
{
    constexpr double overhang = 2.6; // In columns, of the sheet's margin.
    std::map<ElementId, std::pair<Length, VehicleId>> nearest;
    for (const VehicleId vehicle : vehicles) {
        const Length head = m_place.state().cabs[vehicle].position;
        const Path way = wayAheadOf(m_place, vehicle);
        const auto entry = std::ranges::find_if(way, [&](const PathPoint& point) {
            return point.at >= head - m_place.network().fleet[vehicle].length / 2 &&
                   m_screen.sheet.shows(m_place.infrastructure()[point.heading.element].station);
        });
        if (entry != way.end()) {
            const std::pair own(std::max(entry->at - head, Length()), vehicle);
            auto& first = nearest.try_emplace(entry->heading.element, own).first->second;
            first = std::min(first, own);
        }
    }
    for (const Continuation& border : m_screen.sheet.continuations()) {
        if (const auto found = border.end ? nearest.find(*border.end) : nearest.end(); found != nearest.end()) {
            const auto [distance, vehicle] = found->second;
            const QString words =
                say("%1 in %2 km", wordsOf(m_place, vehicle), QLocale().toString(distance / 1000_m, 'f', 1));
            QRectF box = boxOf(words);
            const double outward = std::min(overhang * m_screen.scale.width() - box.width() / 2, box.width() / 2);
            box.moveCenter(m_screen.fromSheet(border.at) +
                           QPointF(border.leadsRight ? outward : -outward, -box.height() * 0.9));
            m_labels.push_back({vehicle, words, box, !border.leadsRight, true});
        }
    }
}

const TrainLabels::Label* TrainLabels::at(QPointF point) const
{
    const auto found = std::ranges::find_if(m_labels, [&](const Label& label) { return label.box.contains(point); });
    return found == m_labels.end() ? nullptr : &*found;
}

void TrainLabels::draw(QPainter& painter, const Theme& theme) const
{
    painter.setFont(m_font);
    for (const Label& label : m_labels) {
        label.draw(painter, theme, m_place.selectedVehicle() == label.vehicle);
    }
}

void TrainLabels::Label::draw(QPainter& painter, const Theme& theme, bool isSelected) const
{
    const QColor red(0xc62828);
    const double nose = leadsRight ? box.right() : box.left();
    const double neck = nose + (leadsRight ? -5 : 5);
    const double tail = leadsRight ? box.left() : box.right();
    painter.setPen(isSelected ? QPen(theme.text, 2) : QPen(isApproaching ? theme.red : theme.canvas, 1));
    painter.setBrush(isApproaching ? theme.canvas : red);
    painter.drawConvexPolygon(QPolygonF(
        {{nose, box.center().y()}, {neck, box.top()}, {tail, box.top()}, {tail, box.bottom()}, {neck, box.bottom()}}));
    painter.setPen(isApproaching ? theme.text : Qt::white);
    drawTextAt(painter, {(neck + tail) / 2, box.center().y()}, words);
}

} // namespace raillab
