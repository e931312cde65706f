# One library per area. USES names the areas and libraries in its headers, HIDES those in its sources only.
function(raillab_area name)
    cmake_parse_arguments(AREA "QT" "" "USES;HIDES" ${ARGN})
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${name}/*.cpp ${PROJECT_SOURCE_DIR}/include/raillab/${name}/*.h)
    add_library(raillab_${name} STATIC ${files})
    add_library(raillab::${name} ALIAS raillab_${name})
    set_target_properties(raillab_${name} PROPERTIES AUTOMOC ${AREA_QT} EXPORT_NAME ${name})
    target_compile_features(raillab_${name} PUBLIC cxx_std_20)
    target_include_directories(raillab_${name} PRIVATE ${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                                      $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/compat>)
    target_link_libraries(raillab_${name} PUBLIC ${AREA_USES} PRIVATE fmt::fmt ${AREA_HIDES})
endfunction()

raillab_area(core)
raillab_area(model USES raillab::core)
raillab_area(interlocking USES raillab::model HIDES Boost::headers)
raillab_area(safety USES raillab::model)
raillab_area(dynamics USES raillab::model)
raillab_area(advice USES raillab::dynamics)
raillab_area(protocol USES raillab::core)
raillab_area(solver USES raillab::core HIDES PkgConfig::cbc Threads::Threads)
raillab_area(traffic USES raillab::dynamics raillab::solver raillab::protocol)
raillab_area(dispatch USES raillab::traffic raillab::advice)
raillab_area(diagram USES raillab::dispatch)
raillab_area(formats USES raillab::traffic
             HIDES PkgConfig::yaml PkgConfig::zip pugixml::pugixml tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json
                   BZip2::BZip2 EXPAT::EXPAT ZLIB::ZLIB Threads::Threads)
target_include_directories(raillab_formats SYSTEM PRIVATE ${OSMIUM_HEADERS})
set_property(SOURCE formats/osm/osm_file.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON) # libosmium is slow to compile.
set_property(SOURCE formats/scenario/open_scenario.cpp
             PROPERTY COMPILE_DEFINITIONS RAILLAB_RESOURCES="${PROJECT_SOURCE_DIR}/resources"
                                          RAILLAB_FROM_PROGRAM="../${CMAKE_INSTALL_DATADIR}/raillab/resources")
raillab_area(queries USES raillab::diagram raillab::formats nlohmann_json::nlohmann_json)
raillab_area(bus QT USES raillab::protocol Qt6::Core Qt6::SerialBus HIDES Qt6::Network Qt6::SerialPort)
raillab_area(control QT USES raillab::interlocking raillab::traffic raillab::advice raillab::bus)
raillab_area(virtuallab QT USES raillab::safety raillab::bus)
raillab_area(evaluation USES raillab::formats HIDES nlohmann_json::nlohmann_json ZLIB::ZLIB)
set_property(SOURCE evaluation/journal.cpp PROPERTY COMPILE_DEFINITIONS RAILLAB_VERSION="${PROJECT_VERSION}")
raillab_area(state USES raillab::evaluation raillab::dispatch HIDES nlohmann_json::nlohmann_json)
raillab_area(planning USES raillab::evaluation raillab::dispatch HIDES Threads::Threads)
raillab_area(editing USES raillab::planning raillab::diagram
             HIDES pugixml::pugixml tomlplusplus::tomlplusplus)
raillab_area(report USES raillab::planning raillab::diagram HIDES Boost::headers nlohmann_json::nlohmann_json)
raillab_area(ato QT USES raillab::control raillab::evaluation raillab::dispatch)
raillab_area(lab QT USES raillab::ato raillab::virtuallab raillab::state)
raillab_area(links QT USES raillab::lab Qt6::Network HIDES raillab::queries PkgConfig::mosquitto)
raillab_area(commissioning QT USES raillab::lab)
raillab_area(session QT USES raillab::links)
raillab_area(study USES raillab::session raillab::report HIDES SQLite::SQLite3 nlohmann_json::nlohmann_json)

raillab_area(desk QT USES raillab::study raillab::commissioning raillab::editing Qt6::Widgets HIDES Qt6::Svg)
set(german ${CMAKE_CURRENT_BINARY_DIR}/de.qm)
add_custom_command(OUTPUT ${german} DEPENDS ${PROJECT_SOURCE_DIR}/resources/translations/de.po
                   COMMAND ${LRELEASE} -silent ${PROJECT_SOURCE_DIR}/resources/translations/de.po -qm ${german})
qt_add_resources(raillab_desk translations PREFIX /raillab BASE ${CMAKE_CURRENT_BINARY_DIR} FILES ${german})
file(GLOB icons CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/icons/*.svg)
qt_add_resources(raillab_desk icons PREFIX /raillab BASE ${PROJECT_SOURCE_DIR}/resources/icons FILES ${icons})

file(GLOB_RECURSE commands CONFIGURE_DEPENDS app/*.cpp)
add_executable(raillab ${commands})
target_include_directories(raillab PRIVATE app)
target_link_libraries(raillab PRIVATE raillab::desk raillab::queries CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json spdlog::spdlog)

# A dispatching system of its own, without Qt.
add_executable(raillab-dispatcher ${PROJECT_SOURCE_DIR}/tools/dispatcher/main.cpp)
target_link_libraries(raillab-dispatcher PRIVATE raillab::dispatch raillab::formats Boost::headers CLI11::CLI11 fmt::fmt)
add_dependencies(raillab raillab-dispatcher)
