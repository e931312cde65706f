#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace raillab::proof {

struct SmallLayout {
    std::string_view name;
    std::string_view sketch;              ///< As support/sketch.h describes.
    std::vector<std::string_view> starts; ///< The signals before which the first, second and third train stand.
    bool doTrainsTurn = false;
};

inline const std::array smallLayouts{
    //                P2         N2
    //               /-o----------o-\                The overlaps of all four exit signals lie over the switches.
    //    |---o-----*--o----------o--*-----o---|     Each exit signal protects the flank of the other track.
    //        A    W1  P1        N1  W2    F
    SmallLayout{"loop",
                R"(S: 0 bumper, 500 signal> A, 700 toe W1 Straight:P2 Diverging:P1
                   S: 700 straight W1, 800 signal< P1 Overlap=150, 1200 signal> N1 Overlap=150, 1300 straight W2
                   S: 700 diverging W1, 800 signal< P2 Overlap=150, 1200 signal> N2 Overlap=150, 1300 diverging W2
                   S: 1300 toe W2 Straight:N2 Diverging:N1, 1500 signal< F, 2000 bumper)",
                {"S A", "S F", "S N1"}},

    //        A       B    W1   D                    The overlap of B swings from the main line to the branch. The trap
    //    |---o-------o----*----o---|                switch W3 protects the branch from the siding.
    //                      \    W2   E
    //    |---o----*----------*-------o---|
    //        C  W3 \-|
    SmallLayout{"junction",
                R"(S: 0 bumper, 500 signal> A, 1000 signal> B Overlap=200, 1050 toe W1
                   S: 1050 straight W1, 1100 counter, 1500 bumper
                   S: 1050 diverging W1, 1100 counter, 1150 straight W2
                   S: 0 bumper, 1000 signal> C, 1050 toe W3
                   S: 1050 straight W3, 1100 counter, 1150 diverging W2
                   S: 1050 diverging W3, 1080 bumper
                   S: 1150 toe W2 Straight:W3:Diverging, 1300 signal< E, 1800 bumper)",
                {"S A", "S C", "S B"}},

    //        B    G     A    W1    P1               A single line with block signals leads to two platforms, where
    //    |---o----o-----o----*-----o------|         trains turn. Ls is a shunting signal.
    //                         \----o------|
    //                              P2
    SmallLayout{
        "terminus",
        R"(S: 0 bumper, 500 signal> B, 1000 signal< G Overlap=100, 1500 signal> A Overlap=300, 1600 shunting> Ls, 1605 counter, 1700 toe W1 Straight:P2 Diverging:P1
                   S: 1700 straight W1, 1800 signal< P1, 2200 bumper
                   S: 1700 diverging W1, 1800 signal< P2, 2200 bumper)",
        {"S B", "S P1", "S P2"},
        true},

    //        A     B   W1      F                    Two lines cross, and a slip leads from the upper to the lower. The
    //    |---o-----o---*--\ /--o---|                overlap of B lies over the crossing.
    //                   \__X__
    //    |---o------------/ \-*--o---|
    //        C               W2  G
    SmallLayout{"slip",
                R"(S: 0 bumper, 500 signal> A, 1000 signal> B Overlap=100, 1050 toe W1 Slip=true Straight:C Diverging:C
                   S: 1050 straight W1, 1070 crossing X, 1200 signal< F, 1700 bumper
                   S: 1050 diverging W1, 1090 diverging W2
                   S: 0 bumper, 1000 signal> C, 1070 crossing X, 1090 straight W2
                   S: 1090 toe W2 Slip=true Diverging:F, 1200 signal< G, 1700 bumper)",
                {"S A", "S G", "S C"}},
    //        A    B     E    F                      The first blocks from the two ends share no circuit, so only the
    //    |---o----o-----o----o---|                  direction of the line keeps two trains from meeting.
    SmallLayout{
        "line",
        R"(S: 0 bumper, 500 signal> A, 1000 signal> B, 1500 counter, 2000 signal< E, 2500 signal< F, 3000 bumper)",
        {"S A", "S F", "S B"}},
    //        A       W1                             W3 leads from the siding to either track, and can protect only one
    //    |---o-------*---|                          at a time. So only their flanks keep the routes from A and B apart.
    //        C  W3  /
    //    |---o---*-<
    //        B      \ W2
    //    |---o-------*---|
    SmallLayout{"siding",
                R"(S: 0 bumper, 500 signal> A, 700 straight W1
                   S: 700 toe W1 Straight:W3:Diverging, 1200 bumper
                   S: 0 bumper, 500 signal> B, 700 straight W2
                   S: 700 toe W2 Straight:W3:Straight, 1200 bumper
                   S: 0 bumper, 500 signal> C, 600 toe W3
                   S: 600 straight W3, 650 counter, 700 diverging W1
                   S: 600 diverging W3, 650 counter, 700 diverging W2)",
                {"S A", "S B", "S C"}},
};

} // namespace raillab::proof
