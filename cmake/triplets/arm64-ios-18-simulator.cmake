include("${CMAKE_CURRENT_LIST_DIR}/arm64-ios-18.cmake")
set(VCPKG_OSX_SYSROOT iphonesimulator)
