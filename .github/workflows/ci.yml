name: CI

on: [push, pull_request]

jobs:
  linux:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        image: ["node:20-bookworm", "node:22-trixie"]
    container: ${{ matrix.image }}
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  # These runners have no GPU and no lavapipe. They run the tests that need no driver, and cases on Chrome's SwiftShader.
  others:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - if: runner.os == 'macOS'
        run: brew install vulkan-headers vulkan-loader
      - if: runner.os == 'Windows'
        run: |
          vcpkg install vulkan-headers:x64-windows vulkan-loader:x64-windows
          sdk="$(cygpath -m "$VCPKG_INSTALLATION_ROOT")/installed/x64-windows"
          echo "VULKAN_SDK=$sdk" >> "$GITHUB_ENV"
          echo "VKBLIT_LOADER=$sdk/bin/vulkan-1.dll" >> "$GITHUB_ENV"
          manifest="$(find '/c/Program Files/Google/Chrome' -name vk_swiftshader_icd.json | head -1)"
          echo "VKBLIT_SWIFTSHADER=$(cygpath -m "$manifest")" >> "$GITHUB_ENV"
      - name: Build with node-gyp
        run: npm ci
      - run: npx vitest run test/reference test/files/png test/files/ktx2 test/conformance/planted-faults
      - run: node dist/cli/main.js conform --driver swiftshader --match resolve resolve2 'blit*/layers/*nearest'
      - run: node examples/resolve-and-scale.mjs swiftshader
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with: { name: "package-${{ matrix.os }}", path: "*.tgz" }
