#include <catch2/catch.hpp>

#include "language/bench.hpp"

namespace plcmc::test {
namespace {

/// PLC A runs `Sender` and B runs `Receiver`, on a link that is quick and reliable. C has no link.
struct Pair {
  std::string senderVariables;
  std::string sender;
  std::string receiverVariables;
  std::string receiver;
  std::string reach = "B.rx.NDR";
  std::string settings;
  std::string rest;

  std::string check() const {
    const std::string system =
        settings +
        "\nplc.A = { programs = ['Sender'], cycle = '10ms' }"
        "\nplc.B = { programs = ['Receiver'], cycle = '10ms' }"
        "\nplc.C = { programs = ['Idle'], cycle = '10ms' }"
        "\nlink = [{ between = ['A', 'B'], delay = ['1ms', '2ms'], connect = 'reliable' }]"
        "\nproperties.seen.reach = \"" +
        reach + "\"";
    return verdicts(
        system,
        "PROGRAM Sender VAR link : CONNECT; tx : USEND; " + senderVariables + " END_VAR link(TRUE, 'B');\n" +
            sender + "\nEND_PROGRAM PROGRAM Receiver VAR link : CONNECT; rx : URCV; " + receiverVariables +
            " END_VAR link(TRUE, 'A');\n" + receiver + "\nEND_PROGRAM PROGRAM Idle END_PROGRAM " + rest,
        3);
  }
};

constexpr const char* kSeen = "seen=reached no_fault=holds";
constexpr const char* kReceive = "rx(TRUE, 'A', 'tx');";

TEST_CASE("DATA takes the type that is sent") {
  CHECK(Pair{"", "tx(TRUE, \"b\", \"RX\", 100000);", "", kReceive, "B.rx.DATA = 100000"}.check() == kSeen);
  CHECK(Pair{"", "tx(TRUE, 'B', 'rx', 1); tx(TRUE, 'B', 'rx', 0.5);", "", kReceive, "B.rx.DATA = 0.5"}
            .check() == kSeen);
  CHECK(Pair{"", "tx.DATA := 'hi'; tx(TRUE, 'B', 'Receiver.rx');", "n : INT;",
             "rx(TRUE, 'A', 'tx'); n := LEN(rx.DATA);", "B.n = 2"}
            .check() == kSeen);
  CHECK(Pair{"m : M;", "m.v[2] := 7; tx(TRUE, 'B', 'rx', m);", "m : M;", "rx(TRUE, 'A', 'tx', DATA => m);",
             "B.m.v[2] = 7 AND B.m.on", "",
             "TYPE M : STRUCT on : BOOL := TRUE; v : ARRAY[1..2] OF INT; END_STRUCT END_TYPE"}
            .check() == kSeen);
  CHECK(Pair{"back : URCV;", "tx(TRUE, 'B', 'rx', T#5ms); back(TRUE, 'B', 'echo');", "echo : USEND;",
             "rx(TRUE, 'A', 'tx'); echo(rx.NDR, 'A', 'back', rx.DATA * 2);", "A.back.DATA = T#10ms"}
            .check() == kSeen);
  CHECK(Pair{"", "tx(TRUE, 'B', 'rx', 1.5);", "n : INT;", "rx(TRUE, 'A', 'tx'); n := rx.DATA;"}.check() ==
        "4:27: expected INT, but this is REAL; REAL_TO_INT converts it");
}

TEST_CASE("data that only goes round is an integer") {
  CHECK(Pair{"back : URCV;", "back(TRUE, 'B', 'echo'); tx(TRUE, 'B', 'rx', back.DATA + 1);", "echo : USEND;",
             "rx(TRUE, 'A', 'tx'); echo(TRUE, 'A', 'back', rx.DATA + 1);", "B.rx.DATA = 3"}
            .check() == kSeen);
}

TEST_CASE("a bad partner is an input error if it is constant, and a fault otherwise") {
  CHECK(Pair{"", "tx(TRUE, 'Nobody', 'rx', 1);", "", kReceive}.check() == "2:1: there is no PLC 'Nobody'");
  CHECK(Pair{"", "tx(TRUE, 'C', 'rx', 1);", "", kReceive}.check() ==
        "2:1: there is no link between 'A' and 'C'");
  CHECK(Pair{"", "tx(TRUE, 'B', 'rxx', 1);", "", kReceive}.check() ==
        "2:1: 'B' has no URCV called 'rxx'; did you mean 'rx'?");
  CHECK(Pair{"to1 : STRING := 'C';", "tx(TRUE, to1, 'rx', 1);", "", kReceive}.check() ==
        "seen=unknown no_fault=violated");
  CHECK(Pair{"", "tx(TRUE, link.ID, CONCAT('r', 'x'), 1);", "", "rx(TRUE, link.ID, 'tx');"}.check() == kSeen);
}

TEST_CASE("link blocks inside blocks and arrays") {
  CHECK(Pair{"w : Wrapper;", "w(to1 := 'B');", "", "rx(TRUE, 'A', 'w.inner');", "B.rx.DATA = 3", "",
             "FUNCTION_BLOCK Wrapper VAR_INPUT to1 : STRING; END_VAR VAR inner : USEND; END_VAR inner(TRUE, "
             "to1, 'rx', 3); END_FUNCTION_BLOCK"}
            .check() == kSeen);
  CHECK(Pair{"all : ARRAY[1..2] OF USEND; i : INT;", "FOR i := 1 TO 2 DO all[i](TRUE, 'B', 'rx', i); END_FOR",
             "", "rx(TRUE, 'A', 'all[2]');", "B.rx.DATA = 1"}
            .check() == "seen=unreached no_fault=holds");
}

TEST_CASE("a delay annotation sets the sender's delay") {
  CHECK(Pair{"", "//delay(B, A, 50, 60)\ntx(TRUE, 'B', 'rx', 1);", "", kReceive}.check() ==
        "seen=unreached no_fault=holds");
  CHECK(Pair{"", "tx(TRUE, 'B', 'rx', 1);", "", "//delay(B, A, 50, 60)\nrx(TRUE, 'A', 'tx');"}.check() ==
        kSeen);
  CHECK_THAT((Pair{"", "//delay(B, C, 1, 2)\n;", "", kReceive}.check()),
             Catch::Contains("this code runs on 'A'"));
}

TEST_CASE("programs may have the names of their PLCs and blocks, as in the paper") {
  const auto tank = [](const std::string& own, const std::string& other) {
    return "PROGRAM " + own +
           " VAR_INPUT input : BOOL; END_VAR VAR comm : CONNECT; send : USEND; rcv : URCV; got : BOOL; "
           "END_VAR\n"
           "//delay(T1, T2, 1, 2)\n comm(TRUE, \"" +
           other +
           "\"); IF NOT comm.VALID THEN RETURN; END_IF;"
           "send(TRUE, \"" +
           other + "\", \"rcv\", input); rcv(TRUE, \"" + other +
           "\", \"send\"); got := rcv.DATA; END_PROGRAM ";
  };
  const std::string system =
      "plc.T1 = { programs = ['T1'], cycle = '10ms' }\nplc.T2 = { programs = ['T2'], cycle = '10ms' }\n"
      "link = [{ between = ['T1', 'T2'] }]\nproperties.seen.reach = 'T1.got AND T2.got'";
  CHECK(verdicts(system, tank("T1", "T2") + tank("T2", "T1"), 1) == kSeen);
}

TEST_CASE("the link blocks of IEC 61131-5") {
  const auto iec = [](const std::string& sender, const std::string& receiver, const std::string& reach) {
    return Pair{"n : INT;",
                sender,
                "got : INT := 9; on : BOOL; count : INT;",
                receiver + " count := count + BOOL_TO_INT(rx.NDR);",
                reach,
                "blocks = 'iec'"}
        .check();
  };
  const std::string send = "tx(REQ := TRUE, ID := link.ID, R_ID := 'm', SD_1 := 4, SD_2 := TRUE);";
  const std::string receive = "rx(EN_R := TRUE, ID := link.ID, R_ID := 'M', RD_1 := got, RD_2 => on);";
  const std::string unseen = "seen=unreached no_fault=holds";
  CHECK(iec(send, receive, "B.got = 4 AND B.on") == kSeen);
  CHECK(iec(send, receive, "B.count > 1 OR B.rx.ERROR OR B.got = 0") == unseen);
  CHECK(iec("FOR n := 1 TO 4 DO tx(n MOD 2 = 1, link.ID, 'm', n); END_FOR", "rx(TRUE, link.ID, 'm');",
            "B.rx.STATUS = 9 AND B.rx.RD_1 = 3") == kSeen);
  CHECK(iec(send, "rx(EN_R := FALSE, ID := link.ID, R_ID := 'm');", "B.count > 0") == unseen);
  CHECK(iec("tx(REQ := FALSE, ID := link.ID, R_ID := 'm', SD_1 := 4);", "rx(TRUE, link.ID, 'm');",
            "B.count > 0") == unseen);
  CHECK(iec("", "rx(TRUE, '', 'm');", "B.rx.STATUS = 1 AND B.rx.ERROR") == kSeen);
  CHECK_THAT(iec(send, "rx(TRUE, link.ID, 'other');", "TRUE"),
             Catch::Contains("no USEND with the R_ID 'other'"));
  CHECK_THAT(iec("tx(COMM := 'B');", "", "TRUE"), Catch::Contains("blocks = \"iec\""));
  CHECK_THAT((Pair{"", send, "", ""}.check()), Catch::Contains("put blocks = \"iec\" in the system file"));
}

}  // namespace
}  // namespace plcmc::test
