# What `cmake --install` and CPack put on a machine.

set(manual ${PROJECT_BINARY_DIR}/manual)
add_custom_command(OUTPUT ${manual}/raillab.1 ${manual}/raillab DEPENDS raillab
                   COMMAND ${CMAKE_COMMAND} -E make_directory ${manual}
                   COMMAND raillab --manual-page > ${manual}/raillab.1
                   COMMAND raillab --bash-completion > ${manual}/raillab)
add_custom_target(installable ALL DEPENDS ${manual}/raillab.1)

set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS raillab raillab-dispatcher)
install(DIRECTORY resources/scenarios DESTINATION ${data}/raillab/resources)
install(DIRECTORY config tools/example_dispatcher DESTINATION ${data}/raillab)
install(PROGRAMS tools/example_client.py DESTINATION ${data}/raillab)
install(DIRECTORY tools/python DESTINATION ${data}/raillab REGEX "/(build|__pycache__|[^/]*\\.egg-info)$" EXCLUDE)
install(DIRECTORY docs DESTINATION ${data}/doc/raillab)
install(FILES README.md DESTINATION ${data}/doc/raillab)
install(FILES LICENSE DESTINATION ${data}/doc/raillab RENAME copyright)
install(FILES tools/packaging/raillab.desktop DESTINATION ${data}/applications)
install(FILES resources/icons/raillab.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
install(FILES ${manual}/raillab.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${manual}/raillab DESTINATION ${data}/bash-completion/completions)

# The areas without Qt, for find_package(RailLab).
foreach(area core model dynamics advice protocol solver traffic dispatch diagram formats evaluation planning report)
    install(TARGETS raillab_${area} EXPORT RailLabTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(DIRECTORY include/raillab/${area} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/raillab
            REGEX "evaluation/(checksums|json_line|name_index|run_check|run_tables)\\.h$" EXCLUDE
            REGEX "planning/(rounds|run_fitting|run_timing|run_way|timetable_router)\\.h$" EXCLUDE
            REGEX "(formats/(open_data|output_file|spare_vehicles|unfinished_scenario)|traffic/(binding_limit|gradient_check))\\.h$" EXCLUDE)
endforeach()
install(DIRECTORY compat/raillab DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/RailLabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/RailLab)
install(EXPORT RailLabTargets NAMESPACE raillab:: DESTINATION ${package})
install(FILES tools/packaging/RailLabConfig.cmake ${PROJECT_BINARY_DIR}/RailLabConfigVersion.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME raillab)
set(CPACK_PACKAGE_CONTACT "The RailLab project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "automatic operation of a railway lab, or a virtual one")
set(CPACK_PACKAGE_DESCRIPTION "RailLab runs model trains under real signalling, to test dispatching systems\nand to teach.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Qt loads these at run time, so no tool can find them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "qt6-qpa-plugins, qt6-translations-l10n, fonts-roboto-unhinted, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "sumo, mosquitto, \
cmake, pkgconf, libfmt-dev, libpugixml-dev, libyaml-dev, libtomlplusplus-dev, \
nlohmann-json3-dev, coinor-libcbc-dev, zlib1g-dev, libzip-dev, libboost-dev, libbz2-dev, libexpat1-dev")
include(CPack)
