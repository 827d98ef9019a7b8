# shellcheck shell=bash disable=SC2154
# The part of scripts/setup for macOS.
formulae=(catch2 ccache cmake glslang libpng ninja spirv-cross spirv-tools vulkan-headers vulkan-loader xxhash)
if $want_lint; then formulae+=(llvm@19 shellcheck); fi

xcode-select --print-path >/dev/null 2>&1 || fail "install Xcode 16 or later, or run: xcode-select --install"
command -v brew >/dev/null || fail "install Homebrew, or else these by other means: ${formulae[*]}"

prefix=$(brew --prefix)
missing=()
for formula in "${formulae[@]}"; do
    [[ -d $prefix/opt/$formula ]] || missing+=("$formula")
done
if ((${#missing[@]})); then
    step "Installing ${missing[*]}"
    brew install "${missing[@]}"
fi

provide vulkan-headers ln -sfn "$prefix/opt/vulkan-headers/include/vulkan" \
    "$prefix/opt/vulkan-headers/include/vk_video" "$deps/include"
