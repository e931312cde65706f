# Gives the targets raillab::core to raillab::report. They are static libraries, so what they use is found too.
include(CMakeFindDependencyMacro)
foreach(dependency Boost BZip2 EXPAT fmt nlohmann_json pugixml tomlplusplus Threads ZLIB PkgConfig)
    find_dependency(${dependency})
endforeach()
pkg_check_modules(cbc REQUIRED IMPORTED_TARGET cbc)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)
include(${CMAKE_CURRENT_LIST_DIR}/RailLabTargets.cmake)
