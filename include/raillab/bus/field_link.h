#pragma once

#include "raillab/protocol/field_message.h"

#include <QObject>

class QCanBusDevice;

namespace raillab {

/// Field messages over any CAN device. Frames that are not ours are passed over: a lab's bus carries others.
class FieldLink : public QObject {
    Q_OBJECT

public:
    explicit FieldLink(QCanBusDevice& device);

    void send(const FieldMessage& message);

signals:
    void sent(const raillab::FieldMessage& message);
    void received(const raillab::FieldMessage& message);

private:
    void readFrames();

    QCanBusDevice& m_device;
};

} // namespace raillab
