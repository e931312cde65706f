#include "support/broker.h"
#include "support/wire.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

std::string lateReport(const std::string& train = "RB 1/4")
{
    return R"({"format": "raillab-status-report", "format_version": 1, "train": ")" + train +
           R"(", "estimates": [{"station": "Bergheim", "arrival": "08:39:00"}]})";
}

/// The fourteenth acceptance check for MOTIONAL's D15.2.
TEST(Broker, SubscribersGetEachPlanAndInvalidOnesReachNobody)
{
    const ScratchFolder folder;
    const BrokerProcess broker;
    Subscriber subscriber(broker, {"-t", "raillab/#", "-T", "raillab/in/#"});
    LabProcess lab({"example", "--broker", broker.address(), "--out", folder / "run"});
    subscriber.await(R"("version":1,"trains")");

    auto plan = nlohmann::json::parse(broker.get("raillab/plan"));
    auto& call = plan["trains"][4]["calls"][1];
    ASSERT_EQ(call["arrival"], "08:35:00");
    call["arrival"] = "soon";
    broker.publish("raillab/in/plan", plan.dump());
    EXPECT_THAT(subscriber.await("raillab/refused"), HasSubstr("trains[4].calls[1].arrival is not a time"));
    call["arrival"] = "07:11:11";
    broker.publish("raillab/in/plan", plan.dump());
    EXPECT_THAT(subscriber.await("raillab/refused"), HasSubstr("the time is in the past"));
    call["arrival"] = "08:37:00";
    broker.publish("raillab/in/plan", plan.dump());
    EXPECT_THAT(subscriber.await("raillab/plan"), HasSubstr("08:37:00"));
    EXPECT_EQ(nlohmann::json::parse(broker.get("raillab/plan"))["version"], 2);

    broker.publish("raillab/in/status", lateReport("TGV 1"));
    subscriber.await("raillab/refused");
    broker.publish("raillab/in/status", lateReport());
    EXPECT_THAT(subscriber.await("raillab/trains/RB%201%2F4/status"), HasSubstr("08:39:00"));
    lab.interrupt();
    std::ignore = lab.finish();
    subscriber.await("ended");
    EXPECT_THAT(subscriber.heard,
                Not(Contains(testing::AnyOf(HasSubstr("soon"), HasSubstr("07:11:11"), HasSubstr("trains/TGV")))));
    EXPECT_THAT(readFile(folder / "run/messages.log"), HasSubstr("1|arrivalEstimate|RB 1/4|"));
    EXPECT_EQ(raillab({"replay", folder / "run"}).status, 0);
}

TEST(Broker, HasTheProfilesReportsAndPositionsOfAQuickRun)
{
    const BrokerProcess broker;
    ASSERT_EQ(
        raillab({"run", "example", "--advice", "envelope", "--speed", "max", "--broker", broker.address() + "/lab/1"})
            .status,
        0);
    const auto journey = nlohmann::json::parse(broker.get("lab/1/trains/RB%201%2F4/journey"));
    EXPECT_EQ(journey["timing_points"].back()["latest_arrival"], "08:35:00");
    const std::string segment = journey["segments"][0]["id"].dump();
    EXPECT_THAT(broker.get("lab/1/segments/" + segment), HasSubstr("raillab-segment-profile"));
    EXPECT_THAT(broker.get("lab/1/trains/RB%201%2F4/status"), HasSubstr(R"("equipment":"ato")"));
    EXPECT_THAT(broker.get("lab/1/trains/RB%201%2F4/position"), HasSubstr("distance_m"));
}

TEST(Broker, NeitherItsLossNorRubbishChangesTheRun)
{
    const ScratchFolder folder;
    const Arguments scenario{"example", "--advice", "envelope"};
    ASSERT_EQ(raillab(Arguments{"run"} + scenario + Arguments{"--out", folder / "alone"}).status, 0);

    BrokerProcess broker;
    broker.publish("raillab/in/status", lateReport(), {"-r"}); // Left over from another run.
    LabProcess lab(scenario + Arguments{"--broker", broker.address(), "--speed", "150", "--out", folder / "linked"});
    lab.await("is connected");
    for (const std::string& rubbish : {std::string("\xff\xfe{"), std::string(100000, '['), std::string("null"),
                                       lateReport(), std::string(5'000'000, ' ')}) {
        broker.publish("raillab/in/plan", rubbish);
    }
    lab.await("more than 4000000 bytes");
    broker.kill();
    lab.await("cannot be reached");
    broker.start();
    EXPECT_THAT(broker.get("raillab/plan"), HasSubstr("RB 1/4")); // It had forgotten everything.
    broker.kill();
    EXPECT_EQ(lab.finish().status, 0);
    EXPECT_TRUE(readFile(folder / "linked/journal.jsonl") == readFile(folder / "alone/journal.jsonl"));

    const Finished absent = raillab({"run", "example", "--broker", broker.address(), "--speed", "max"});
    EXPECT_EQ(absent.status, 0);
}

TEST(Broker, UsesItsPasswordsAndTls)
{
    const ScratchFolder folder;
    for (const std::string name : {"broker", "stranger"}) {
        ASSERT_EQ(execute("openssl", {"req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj",
                                      "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout",
                                      folder / (name + ".key"), "-out", folder / (name + ".crt")})
                      .status,
                  0);
    }
    ASSERT_EQ(execute("mosquitto_passwd", {"-c", "-b", folder / "passwords", "lab", "open sesame"}).status, 0);
    const BrokerProcess broker("password_file " + folder / "passwords" + "\ncertfile " + folder / "broker.crt" +
                                   "\nkeyfile " + folder / "broker.key" + "\n",
                               {"-u", "lab", "-P", "open sesame", "--cafile", folder / "broker.crt"});
    const auto runWith = [&](const std::string& password, const std::string& authority) {
        const Finished run =
            raillab({"run", "example", "--speed", "max", "--broker", broker.address("mqtts://lab@"), "--broker-ca",
                     folder / authority, "--broker-password-file", folder.write("password", password + "\n")});
        EXPECT_EQ(run.status, 0);
        return run.err;
    };
    EXPECT_THAT(runWith("guess", "broker.crt"), HasSubstr("not authorised"));
    EXPECT_THAT(runWith("open sesame", "stranger.crt"), HasSubstr("cannot be reached"));
    EXPECT_THAT(runWith("open sesame", "broker.crt"), HasSubstr("is connected"));
    EXPECT_THAT(broker.get("raillab/state"), HasSubstr("ended"));
}

TEST(Broker, AnAddressOrFileThatCannotServeIsBadInput)
{
    const BrokerProcess broker;
    for (const auto& [arguments, cause] : std::map<Arguments, std::string>{
             {{broker.address("http://")}, "not an address"},
             {{broker.address("mqtt://lab:secret@")}, "--broker-password-file"},
             {{broker.address() + "/a+b"}, "root of the topics"},
             {{broker.address("mqtts://"), "--broker-ca", "missing.crt"}, "missing.crt cannot be read"}}) {
        const Finished run = raillab(Arguments{"run", "example", "--broker"} + arguments);
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.err, testing::AllOf(HasSubstr(cause), Not(HasSubstr("secret"))));
    }
}

} // namespace
} // namespace raillab
