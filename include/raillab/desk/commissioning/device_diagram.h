#pragma once

#include "raillab/commissioning/checklist.h"
#include "raillab/desk/track/sheet_view.h"

namespace raillab {

/// The track diagram of commissioning. The devices of one kind can be picked, and each shows whether it is tested.
class DeviceDiagram : public SheetView {
public:
    DeviceDiagram(const Checklist& checklist, const Schematic& schematic, std::function<void(Device::Part)> onPicked);

    void showKind(Device::Kind kind);
    void seekDevice(const Device& device);

private:
    void draw(QPainter& painter, const Theme& theme) override;
    [[nodiscard]] std::vector<TrackScene::Anchor> anchors() const override;
    [[nodiscard]] std::optional<Target> targetAt(QPointF point) const override;
    void activate() override;

    [[nodiscard]] TrackScene scene() const { return {m_checklist.network().infrastructure, m_state, screenSheet()}; }

    const Checklist& m_checklist;
    std::function<void(Device::Part)> m_onPicked;
    Device::Kind m_kind = Device::Kind::Switch;
    LabState m_state;
};

} // namespace raillab
