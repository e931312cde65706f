find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(raillab_tests ${sources})
add_dependencies(raillab_tests raillab)
target_include_directories(raillab_tests PRIVATE .)
target_link_libraries(raillab_tests PRIVATE raillab::lab raillab::dispatch GTest::gmock fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(raillab_tests PRIVATE RAILLAB_ROOT="${PROJECT_SOURCE_DIR}"
                                                 RAILLAB_PROGRAM="$<TARGET_FILE:raillab>"
                                                 RAILLAB_PYTHON="${Python3_EXECUTABLE}")
# The time goes into compiling the tests, not into running their own code.
target_compile_options(raillab_tests PRIVATE -O0)

# tools/fuzz links it with libFuzzer. It is compiled here too, so that it is linted and does not rot.
add_library(message_fuzzer OBJECT ${PROJECT_SOURCE_DIR}/tools/fuzzing/message_fuzzer.cpp)
target_link_libraries(message_fuzzer PRIVATE raillab::protocol)

gtest_discover_tests(raillab_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
