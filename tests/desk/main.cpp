#include <QApplication>
#include <gmock/gmock.h>

int main(int argc, char** argv)
{
    testing::InitGoogleMock(&argc, argv);
    // Never on the screen of whoever runs the tests.
    qputenv("QT_QPA_PLATFORM", qEnvironmentVariableIsSet("RAILLAB_XVFB") ? "xcb" : "offscreen");
    qputenv("LC_ALL", "C.UTF-8");
    qunsetenv("LANGUAGE");
    const QApplication application(argc, argv);
    return RUN_ALL_TESTS();
}
