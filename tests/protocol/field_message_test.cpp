#include "raillab/protocol/field_message.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

TEST(FieldMessage, HasTheDocumentedBytes)
{
    using namespace field;
    // 5012 is 0x1394, and 300 is 0x12C.
    const std::vector<std::pair<FieldMessage, CanFrame>> examples = {
        {SetSpeed{7, 42, true}, {0x100, 6, {0, 0, 0, 7, 42, 1}}},
        {AxlePassed{5012, false}, {0x110, 5, {0, 0, 0x13, 0x94, 0}}},
        {SetSignal{5012, {true, 300}}, {0x120, 7, {0, 0, 0x13, 0x94, 1, 0x01, 0x2C}}},
        {SignalState{0x01020304, {}}, {0x121, 7, {1, 2, 3, 4, 0, 0, 0}}},
        {SetSwitch{9, true}, {0x130, 5, {0, 0, 0, 9, 1}}},
        {SwitchState{9, true, false}, {0x131, 6, {0, 0, 0, 9, 1, 0}}},
        {CircuitState{9, true, 300}, {0x140, 7, {0, 0, 0, 9, 1, 0x01, 0x2C}}},
        {ReportAll{}, {0x150, 0, {}}},
    };
    for (const auto& [message, frame] : examples) {
        EXPECT_EQ(encode(message), frame) << message.index();
        EXPECT_EQ(encode(*decode(frame)), frame) << message.index();
    }
}

TEST(FieldMessage, RefusesAFrameThatIsNotExactlyRight)
{
    EXPECT_EQ(decode({0x7FF, 0, {}}).error().reason, "unknown identifier 0x7ff");
    EXPECT_EQ(decode({0x130, 4, {0, 0, 0, 9}}).error().reason, "frame 0x130 has the wrong length");
    EXPECT_EQ(decode({0x130, 5, {0, 0, 0, 9, 2}}).error().reason, "frame 0x130 has a flag that is neither 0 nor 1");
}

} // namespace
} // namespace raillab
