# shellcheck shell=bash disable=SC2154
# The part of scripts/setup for Debian 12. Packages of later suites are only unpacked, never installed, so the
# system's libc and apt's own state stay as they are.
packages=(
    binutils ca-certificates ccache clang-19 cmake git lld-19 ninja-build pkg-config python3 python3-venv unzip xz-utils
    glslang-tools libastcenc-dev libblocksruntime-dev libboost-context-dev libpng-dev libx11-dev libxcb1-dev libxxhash-dev
    # The clients that the tests run.
    libvulkan1 vulkan-tools vulkan-validationlayers xauth xvfb
    # scripts/bench counts instructions with it.
    valgrind
    # What lavapipe links to.
    libdrm2 libllvm15 libwayland-client0 libx11-xcb1 libxcb-dri3-0 libxcb-present0 libxcb-randr0 libxcb-shm0
    libxcb-sync1 libxcb-xfixes0 libxshmfence1
)
if $want_lint; then packages+=(clang-format-19 shellcheck); fi
if $want_cross; then packages+=(llvm-19); fi
if $want_fuzz; then packages+=(libclang-rt-19-dev); fi
if $want_quick_clients; then packages+=(glmark2-x11 libgl1-mesa-dri libsdl2-tests xdotool); fi
if $want_clients; then packages+=(ffmpeg mpv vkd3d-demos); fi

grep -qs '^VERSION_CODENAME=bookworm' /etc/os-release ||
    fail "this is neither Debian 12 nor macOS; docs/install-and-link.md lists what to install for a plain CMake build"

install_missing_packages() {
    local installed package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
    installed=$(dpkg-query --show --showformat='${db:Status-Status}=${Package} ')
    for package in "${packages[@]}"; do
        [[ " $installed" == *" installed=$package "* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    step "Installing ${missing[*]}"
    if ((EUID != 0)); then as_root=(sudo "${as_root[@]}"); fi
    # One unreachable source of another vendor fails the update, but need not fail the installation.
    "${as_root[@]}" apt-get --quiet update || true
    "${as_root[@]}" apt-get --quiet --yes --no-install-recommends install "${missing[@]}" ||
        fail "could not install packages. As root, run: apt-get install ${missing[*]}"
}

# shellcheck disable=SC2016
debian_mirror() {
    {
        apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm'
        apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' 'Component: main'
    } | sed -n 1p
}

# private_apt TYPE SUITE ARGUMENT...: apt-get on one suite of the machine's mirror, with lists of its own.
private_apt() {
    local type=$1 suite=$2 state=$scratch/apt-$1-$2 mirror
    shift 2
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$state/sources.list" -o "Dir::Etc::SourceParts=$state/none"
        -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache" -o "APT::Sandbox::User=$(id -un)"
        -o APT::Default-Release= -o Acquire::Languages=none -o Acquire::Retries=3)
    if [[ ! -d $state ]]; then
        mirror=$(debian_mirror)
        [[ $mirror ]] || fail "apt's sources name no mirror of Debian 12"
        mkdir -p "$state/none" "$state/lists/partial" "$state/cache"
        echo "$type [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
        quietly "${apt[@]}" --error-on=any update || fail "could not read the suite $suite from apt's mirror"
    fi
    quietly "${apt[@]}" "$@" || fail "could not get ${*: -1} from the suite $suite of apt's mirror"
}

# download_pinned SUITE PACKAGE=VERSION SHA256: the hash is that of amd64; elsewhere apt's signature vouches alone.
download_pinned() {
    private_apt deb "$1" download "$2"
    if [[ $(dpkg --print-architecture) == amd64 ]]; then check_sha256 ./*.deb "$3"; fi
    dpkg-deb --extract ./*.deb .
}

unpack_pinned() {
    download_pinned "$@"
    cp -a usr/. "$deps"
}

# For a suite that moves, where no hash would last.
unpack_at_least() {
    private_apt deb "$1" download "$2"
    dpkg --compare-versions "$(dpkg-deb --field ./*.deb Version)" ge "$3" || fail "$2 of $1 is older than $3"
    dpkg-deb --extract ./*.deb .
    cp -a usr/. "$deps"
}

unpack_lavapipe() {
    download_pinned "$@"
    mkdir -p "$deps/share/vulkan/icd.d"
    local library
    library=$(cd usr && echo lib/*/libvulkan_lvp.so)
    install -D "usr/$library" "$deps/$library"
    sed "s|\"[^\"]*libvulkan_lvp.so\"|\"../../../$library\"|" usr/share/vulkan/icd.d/lvp_icd*.json \
        >"$deps/share/vulkan/icd.d/lvp_icd.json"
}

# A newer OpenGL than the system's, which a client gets through LD_LIBRARY_PATH.
unpack_mesa_part() {
    download_pinned bookworm-backports "$@"
    mkdir -p "$deps/mesa-25"
    cp -a usr/lib/*/lib*.so* "$deps/mesa-25"
}

# Debian's loader is 1.3, and filters out the three Apple surface extensions.
build_loader() {
    private_apt deb-src "$1" source --download-only "$2"
    check_sha256 ./*.orig.tar.xz "$3"
    tar --extract --strip-components=1 --file ./*.orig.tar.xz
    mkdir -p loader/generated
    quietly python3 scripts/generate_source.py "$deps/share/vulkan/registry"
    quietly cmake -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_COMPILER=clang-19 \
        -DCMAKE_PREFIX_PATH="$deps" -DCMAKE_INSTALL_SYSCONFDIR=/etc \
        -DBUILD_WSI_WAYLAND_SUPPORT=OFF -DBUILD_WSI_XLIB_XRANDR_SUPPORT=OFF \
        -DCMAKE_C_FLAGS="$(printf -- '-DVK_USE_PLATFORM_%s ' METAL_EXT IOS_MVK MACOS_MVK WAYLAND_KHR)"
    quietly ninja -C build -j "$jobs"
    cp -a build/loader/libvulkan.so* "$deps/lib"
}

install_missing_packages
provide vulkan-headers unpack_pinned trixie libvulkan-dev=1.4.309.0-1 \
    8d329d465e16168afff58b1bd0dd6db46aac2cc3f56054a481b25a04e90b345a
provide spirv-tools unpack_pinned trixie spirv-tools=2025.1~rc1-1 \
    2cc272ef1340cf0b47de6c5fcccaf91574d7a8f4061abb718d6c639463e85aab
provide spirv-cross unpack_at_least forky libspirv-cross-c-shared-dev 2021.01.15+1.4.357
provide catch2 unpack_pinned bookworm-backports libcatch2-dev=3.7.1-0.4~bpo12+1 \
    1dbb62ed9f177e1cf51e573903cc553241764bd3b6655f5a98889ad361d008dc
provide lavapipe unpack_lavapipe bookworm-backports mesa-vulkan-drivers=25.0.7-2~bpo12+1 \
    3899f1800424c60a05df5d6913076a526ca8fdbabec43672cd397563d1ca3263
provide loader build_loader trixie vulkan-loader=1.4.309.0-1 \
    6e37284e5c8ef5f06cef273cc207f0b31cb3b63c1ea2875639e843b01da4e6d7
if $want_clients; then
    provide gallium unpack_mesa_part mesa-libgallium=25.0.7-2~bpo12+1 \
        6c6f0aa43c5d285116bd32ebce7ede957afd8bbdc8b897c9aae6f80069bfb8d4
    provide glx unpack_mesa_part libglx-mesa0=25.0.7-2~bpo12+1 \
        cd270079c43ecc43c842811a332559d910956e12ebee5410c979a0f29e9f3476
    provide drm unpack_mesa_part libdrm2=2.4.123-1~bpo12+1 \
        9cc2f341964286295124a32d3625edb76730500625e54a1e682761f883064d7b
    provide drm-amdgpu unpack_mesa_part libdrm-amdgpu1=2.4.123-1~bpo12+1 \
        334e2ae389af0e9cb607c2ccfbbf7ae9feb34131ff998550baeffeeae6cda296
    provide drm-intel unpack_mesa_part libdrm-intel1=2.4.123-1~bpo12+1 \
        44a91fb2a2512bcebaf6c8dff3e02c4199763975180cf9e1c53175cb42c629ff
fi
