find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_package(rapidcheck REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Test)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(raillab_test_support STATIC ${support})
target_include_directories(raillab_test_support PUBLIC .)
target_link_libraries(raillab_test_support PUBLIC raillab::study raillab::commissioning raillab::editing GTest::gmock fmt::fmt
                                                  nlohmann_json::nlohmann_json)
target_compile_definitions(raillab_test_support PUBLIC RAILLAB_ROOT="${PROJECT_SOURCE_DIR}"
                                                       RAILLAB_PROGRAM="${PROJECT_BINARY_DIR}/raillab"
                                                       RAILLAB_PYTHON="${Python3_EXECUTABLE}")
# The time goes into compiling the tests, not into running their own code.
target_compile_options(raillab_test_support PUBLIC -O0)

# The desk's tests are a program of their own, so that the others need no window system.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB desk_sources CONFIGURE_DEPENDS desk/*.cpp)
file(GLOB proof_sources CONFIGURE_DEPENDS proof/*.cpp)
list(REMOVE_ITEM sources ${support} ${desk_sources} ${proof_sources})
list(FILTER sources EXCLUDE REGEX "/tests/released/") # Those programs are built against an installation.
add_executable(raillab_tests ${sources})
add_executable(raillab_desk_tests ${desk_sources})
target_link_libraries(raillab_desk_tests PRIVATE raillab::desk Qt6::Test Qt6::Svg)

set(properties TIMEOUT 600 ENVIRONMENT LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp
               ENVIRONMENT_MODIFICATION XDG_STATE_HOME=set:${CMAKE_CURRENT_BINARY_DIR}/state)
foreach(program raillab_tests raillab_desk_tests)
    add_dependencies(${program} raillab)
    target_link_libraries(${program} PRIVATE raillab_test_support)
    gtest_discover_tests(${program} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES ${properties})
endforeach()

target_link_libraries(raillab_tests PRIVATE rapidcheck)

# The exhaustive search of the interlocking. Unlike the tests, it spends its time running, so it is optimised.
add_executable(raillab_proof ${proof_sources})
target_include_directories(raillab_proof PRIVATE .)
target_link_libraries(raillab_proof PRIVATE raillab::interlocking raillab::safety $<LINK_ONLY:raillab_test_support>
                                            Boost::headers CLI11::CLI11 fmt::fmt)

if(NOT RAILLAB_SANITIZE)
    add_test(NAME Proof.OfEveryLayoutUnderEveryCommand COMMAND raillab_proof --irregularities 0)
    add_test(NAME Proof.OfTheSlipUnderFaultsAndLevers COMMAND raillab_proof slip --interventions 0)
endif()

add_test(NAME Window.UnderXvfb
         COMMAND xvfb-run --auto-servernum "--server-args=-screen 0 1366x768x24" env RAILLAB_XVFB=1
                 $<TARGET_FILE:raillab_desk_tests> --gtest_filter=*OneClick*:*TwoClicks*:*Dragging*:*EmergencyKey*)
set_tests_properties(Window.UnderXvfb PROPERTIES ${properties})

# It is built here for the linter, and against an installation by the test.
add_executable(example-dispatcher ${PROJECT_SOURCE_DIR}/tools/example_dispatcher/main.cpp)
target_link_libraries(example-dispatcher PRIVATE raillab::dispatch raillab::formats)
if(NOT RAILLAB_SANITIZE)
    add_test(NAME Installation.WorksFromAnotherFolder COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installation_test ${PROJECT_BINARY_DIR})
    set_tests_properties(Installation.WorksFromAnotherFolder PROPERTIES ${properties})
endif()

# Under the sanitizers, only the first is quick enough.
set(python_tests queries)
if(NOT RAILLAB_SANITIZE)
    list(APPEND python_tests lab uncertainty studies gymnasium tutorial)
endif()
foreach(name ${python_tests})
    add_test(NAME Python.${name} COMMAND env RAILLAB=$<TARGET_FILE:raillab> ${CMAKE_CURRENT_SOURCE_DIR}/python/run test_${name})
    set_tests_properties(Python.${name} PROPERTIES ${properties} SKIP_RETURN_CODE 77)
endforeach()

# The benchmark of tools/measure/desk.
add_executable(desk_benchmark ${PROJECT_SOURCE_DIR}/tools/benchmarks/desk_benchmark.cpp)
target_link_libraries(desk_benchmark PRIVATE raillab::desk fmt::fmt)

# That of tools/measure/scales.py.
add_executable(scale_benchmark ${PROJECT_SOURCE_DIR}/tools/benchmarks/scale_benchmark.cpp)
target_link_libraries(scale_benchmark PRIVATE raillab::lab fmt::fmt)

# That of tools/measure/editor.
add_executable(editor_benchmark ${PROJECT_SOURCE_DIR}/tools/benchmarks/editor_benchmark.cpp)
target_link_libraries(editor_benchmark PRIVATE raillab::desk fmt::fmt)
