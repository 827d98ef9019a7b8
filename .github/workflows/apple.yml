name: Apple

on: [push, pull_request]

jobs:
  # A hosted runner's GPU is below Apple7, so the tests run on metalsim here, and the Mac gets their MSL.
  msl:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: mkdir msl && INGOT_DUMP_SHADERS="$PWD/msl" scripts/test
      - uses: actions/upload-artifact@v4
        with:
          name: msl
          path: msl/*.metal

  build:
    needs: msl
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v4
      - run: echo "VCPKG_ROOT=$VCPKG_INSTALLATION_ROOT" >>"$GITHUB_ENV"
      - run: scripts/setup
      - name: Build for macOS, iOS and the simulator
        run: |
          for preset in macos ios ios-simulator; do cmake --preset "$preset"; done
          for folder in build build-ios build-ios-simulator; do cmake --build "$folder"; done
      - run: ctest --test-dir build --output-on-failure -R exports
      - run: scripts/xcframework
      - run: swift build
      - uses: actions/download-artifact@v4
        with:
          name: msl
          path: msl
      - name: Compile the tests' MSL with Apple's compiler
        run: find msl -name '*.metal' -print0 | xargs -0 -n 1 -P 3 xcrun -sdk macosx metal -std=metal3.2 -c -o /dev/null
      - uses: actions/upload-artifact@v4
        with:
          name: Ingot.xcframework
          path: build/Ingot.xcframework
