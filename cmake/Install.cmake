# `cmake --install` and the CPack archive. Every path within the tree is relative, so the tree can move.
if(NOT APPLE AND PROJECT_IS_TOP_LEVEL AND CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
  set_property(CACHE CMAKE_INSTALL_PREFIX PROPERTY VALUE /opt/ingot)
endif()
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(staging "${PROJECT_BINARY_DIR}/install")
set(private_includes "${CMAKE_INSTALL_INCLUDEDIR}/ingot")

function(ingot_relative_path result from to)
  file(RELATIVE_PATH path "/${from}" "/${to}")
  string(REGEX REPLACE "/$" "" path "${path}")
  set(${result} "${path}" PARENT_SCOPE)
endfunction()

install(TARGETS vulkan_ingot ingot_shared ingot_static EXPORT IngotTargets
  INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES include/ingot/ingot.h DESTINATION "${private_includes}")
install(FILES LICENSE NOTICE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/ingot")
# In a folder of their own, where they cannot hide the system's. The slash follows a symbolic link.
foreach(folder vulkan vk_video)
  install(DIRECTORY "${INGOT_VULKAN_INCLUDE_DIR}/${folder}/" DESTINATION "${private_includes}/khronos/${folder}"
    FILES_MATCHING PATTERN "*.h")
endforeach()

if(NOT IOS)
  install(TARGETS ingot_info)
endif()
if(NOT APPLE)
  install(TARGETS metalsim EXPORT IngotTargets INCLUDES DESTINATION "${private_includes}/metalsim")
  install(DIRECTORY metalsim/include/ DESTINATION "${private_includes}/metalsim")
  ingot_relative_path(bin_to_lib "${CMAKE_INSTALL_BINDIR}" "${CMAKE_INSTALL_LIBDIR}")
  set_target_properties(ingot_info PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
endif()

ingot_relative_path(manifest_to_lib "${CMAKE_INSTALL_DATADIR}/vulkan/icd.d" "${CMAKE_INSTALL_LIBDIR}")
ingot_write_manifest("${staging}/ingot_icd.json" "${manifest_to_lib}")
configure_file(cmake/InstallManifest.cmake.in "${staging}/InstallManifest.cmake" @ONLY)
install(SCRIPT "${staging}/InstallManifest.cmake")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Ingot")
install(EXPORT IngotTargets NAMESPACE Ingot:: DESTINATION "${package_folder}")
configure_package_config_file(cmake/IngotConfig.cmake.in "${staging}/IngotConfig.cmake"
  INSTALL_DESTINATION "${package_folder}" PATH_VARS private_includes)
write_basic_package_version_file("${staging}/IngotConfigVersion.cmake" COMPATIBILITY SameMinorVersion)
install(FILES "${staging}/IngotConfig.cmake" "${staging}/IngotConfigVersion.cmake" DESTINATION "${package_folder}")

ingot_relative_path(pkgconfig_to_prefix "${CMAKE_INSTALL_LIBDIR}/pkgconfig" "")
get_target_property(link_flags ingot_static INGOT_SYSTEM_LIBRARIES)
list(TRANSFORM link_flags PREPEND -l REGEX "^[^-]")
list(JOIN link_flags " " link_flags)
configure_file(cmake/ingot.pc.in "${staging}/ingot.pc" @ONLY)
install(FILES "${staging}/ingot.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_NAME ingot)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
