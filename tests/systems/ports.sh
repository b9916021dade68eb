#!/usr/bin/env bash
# Builds for another library, processor or system: ports.sh libc++|aarch64|mingw CLANG_VERSION
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
folder=$root/build/$1
mkdir -p "$folder"

# test_core [CMAKE_OPTION...]; each folder is one unit, to save time.
test_core() {
    cmake -S "$root" -B "$folder" -G Ninja -DLOFTSMAN_APP=OFF -DLOFTSMAN_CAD=OFF -DLOFTSMAN_TESTS=ON \
        -DCMAKE_UNITY_BUILD=ON "$@" >/dev/null
    cmake --build "$folder" --parallel "$(nproc)" --target core_tests
    ctest --test-dir "$folder" --output-on-failure --parallel "$(nproc)" -R '^core/'
}

case $1 in
libc++)
    # Debian builds fmt and tinygltf against libstdc++, so they are compiled here from their headers.
    [[ -e $folder/tinygltf.o ]] || echo '#include <tiny_gltf.h>' | "clang++-$2" -stdlib=libc++ -w -c -x c++ - \
        -o "$folder/tinygltf.o" -DTINYGLTF_IMPLEMENTATION -DSTB_IMAGE_IMPLEMENTATION -DSTB_IMAGE_WRITE_IMPLEMENTATION \
        -I/usr/include/stb -I/usr/include/nlohmann
    ar rcs "$folder/libtinygltf.a" "$folder/tinygltf.o"
    test_core -DCMAKE_C_COMPILER="clang-$2" -DCMAKE_CXX_COMPILER="clang++-$2" \
        -DCMAKE_CXX_FLAGS="-stdlib=libc++ -DFMT_HEADER_ONLY" -DTINYGLTF_LIBRARY="$folder/libtinygltf.a"
    ;;
aarch64)
    # The libraries are unpacked into a folder, with package lists of their own, so the machine stays as it is.
    libraries=$folder/libraries
    if [[ ! -e $libraries/ready ]]; then
        mkdir -p "$folder"/apt/{lists,archives}/partial "$libraries"
        apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
            -o Dir::State::Lists="$folder/apt/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$folder/apt")
        "${apt[@]}" update || true # a source that has no arm64 packages does no harm
        "${apt[@]}" install -y --download-only --no-install-recommends libfmt-dev libhwy-dev libtbb-dev \
            libtinygltf-dev libglm-dev libeigen3-dev nlohmann-json3-dev doctest-dev libexpat1-dev libfreetype-dev libminizip-dev \
            libharfbuzz-dev libfribidi-dev
        for package in "$folder"/apt/archives/{lib{fmt,hwy,tbb,tinygltf,glm,eigen,stb,expat,freetype,minizip,png,brotli,harfbuzz,fribidi,graphite,glib,pcre},zlib,nlohmann,doctest}*.deb; do
            [[ ! -e $package ]] || dpkg-deb -x "$package" "$libraries"
        done
        # Links to /lib would lead out of the folder.
        find "$libraries" -type l -lname '/*' | while read -r link; do ln -sfn "$libraries$(readlink "$link")" "$link"; done
        touch "$libraries/ready"
    fi
    search=$libraries/usr/lib/aarch64-linux-gnu:$libraries/lib/aarch64-linux-gnu
    test_core -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_PREFIX_PATH="$libraries/usr" \
        -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
        -DCMAKE_CXX_FLAGS="-Wno-psabi" -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$search" -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-aarch64;-L;/usr/aarch64-linux-gnu;-E;LD_LIBRARY_PATH=$search"
    ;;
mingw)
    # Only these libraries' headers may be seen: the rest of /usr/include is Linux's.
    mkdir -p "$folder/include"
    ln -sfn /usr/include/{fmt,glm,GLFW,imgui,stb} "$folder/include/"
    glad --quiet --reproducible --api gl:core=4.1 --extensions GL_KHR_debug --out-path "$folder" c
    cd "$root"
    printf '%s\n' core/base/{system,temporary,text}.cpp core/file/{output_file,source}.cpp app/system/*.cpp app/gl/{context,headless}.cpp \
        app/cli/subcommand.cpp app/ui/shell/{window,user_files,file_browser}.cpp app/ui/widgets/theme.cpp |
        xargs -t -P "$(nproc)" -I{} x86_64-w64-mingw32-g++-posix -std=c++20 -Wall -Wextra -Werror \
            -Wno-missing-field-initializers -DGLFW_INCLUDE_NONE -I. -isystem "$folder/include" \
            -isystem "$folder/include/imgui" -isystem "$folder/include/imgui/backends" -c {} -o /dev/null
    ;;
*)
    echo "run: the ports are libc++, aarch64 and mingw" >&2
    exit 2
    ;;
esac
