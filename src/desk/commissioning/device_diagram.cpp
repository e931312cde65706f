#include "raillab/desk/commissioning/device_diagram.h"

namespace raillab {
namespace {

Target targetOf(Device::Part part)
{
    return std::visit([](auto id) { return Target(id); }, part);
}

std::optional<Device::Part> partAt(std::optional<Target> target)
{
    using Part = std::optional<Device::Part>;
    return !target ? Part()
                   : std::visit(Overloaded{[](StationId /*id*/) { return Part(); }, [](auto id) { return Part(id); }},
                                *target);
}

} // namespace

DeviceDiagram::DeviceDiagram(const Checklist& checklist, const Schematic& schematic,
                             std::function<void(Device::Part)> onPicked)
    : SheetView("deviceDiagram", checklist.network().infrastructure, schematic), m_checklist(checklist),
      m_onPicked(std::move(onPicked)), m_state(checklist.state())
{
}

void DeviceDiagram::showKind(Device::Kind kind)
{
    m_kind = kind;
    m_state = m_checklist.state();
    update();
}

void DeviceDiagram::seekDevice(const Device& device)
{
    if (device.kind == m_kind && picked() != targetOf(device.part)) {
        seek(targetOf(device.part));
    }
}

/// A tested device has a tick above it, and any other a ring.
void DeviceDiagram::draw(QPainter& painter, const Theme& theme)
{
    scene().draw(painter, theme);
    const double size = screenSheet().unit() * 0.7;
    painter.setBrush(Qt::NoBrush);
    for (const auto& [target, point] : anchors()) {
        const auto part = partAt(target);
        if (part && m_checklist.isTested(m_checklist.setup().addresses[*part])) {
            const QPointF foot = point - QPointF(0, size * 1.4);
            painter.setPen(QPen(theme.green, 2));
            painter.drawPolyline(QPolygonF({foot - QPointF(size, size), foot, foot + QPointF(size * 1.5, -size * 2)}));
        } else if (part) {
            painter.setPen(QPen(theme.amber, 1.3));
            const double radius = m_kind == Device::Kind::Signal ? size * 2 : size;
            painter.drawEllipse(point, radius, radius);
        }
    }
    drawRing(painter, hovered(), QPen(theme.faint, 1));
    drawRing(painter, picked(), QPen(theme.accent, 2.5));
}

std::vector<TrackScene::Anchor> DeviceDiagram::anchors() const
{
    const Infrastructure& infrastructure = m_checklist.network().infrastructure;
    const ScreenSheet screen = screenSheet();
    std::vector<TrackScene::Anchor> anchors;
    std::set<Target> circuits;
    for (const Device& device : m_checklist.setup().addresses.devices()) {
        const auto* id = std::get_if<ElementId>(&device.part);
        if (device.kind == m_kind && id == nullptr) {
            circuits.insert(targetOf(device.part));
        } else if (device.kind == m_kind && screen.sheet.shows(infrastructure[*id].station)) {
            anchors.push_back({*id, screen.pointOf(*id)});
        }
    }
    std::ranges::copy_if(scene().anchors(), std::back_inserter(anchors), [&](const TrackScene::Anchor& each) {
        return holds_alternative<StationId>(each.target) || circuits.contains(each.target);
    });
    return anchors;
}

std::optional<Target> DeviceDiagram::targetAt(QPointF point) const
{
    constexpr double reach = 24;
    const auto all = anchors();
    const auto distance = [&](const TrackScene::Anchor& each) { return QLineF(each.point, point).length(); };
    const auto nearest = std::ranges::min_element(all, {}, distance);
    return nearest != all.end() && distance(*nearest) < reach ? std::optional(nearest->target) : std::nullopt;
}

void DeviceDiagram::activate()
{
    if (const auto part = partAt(picked())) {
        m_onPicked(*part);
    }
}

} // namespace raillab
