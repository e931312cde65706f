# Sourced by the scripts beside it: the Debian packages, and how to build. All it prints goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# So that a second checkout finds what the first has compiled.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1

build_packages=(
    g++ cmake ninja-build ccache mold python3
    qt6-base-dev qt6-serialbus-dev qt6-serialport-dev qt6-svg-dev
    qt6-l10n-tools qt6-translations-l10n qt6-qpa-plugins fonts-roboto-unhinted fonts-dejavu-core
    libcli11-dev libfmt-dev libpugixml-dev libyaml-dev libtomlplusplus-dev nlohmann-json3-dev
    libgtest-dev libgmock-dev pkgconf coinor-libcbc-dev zlib1g-dev libboost-dev libsqlite3-dev libspdlog-dev
    libmosquitto-dev librapidcheck-dev libzip-dev libosmium2-dev libprotozero-dev libexpat1-dev libbz2-dev
)
test_packages=(
    xvfb xauth sumo mosquitto mosquitto-clients openssl
    git python3-venv python3-setuptools-whl python3-wheel-whl python3-numpy python3-pandas
)
packaging_packages=(dpkg-dev file)
developer_packages=(clang-format-16 clang-tidy-16 flake8 mypy python3-numpy git time strace osmium-tool)
fuzzing_packages=(clang-16 libclang-rt-16-dev)
slurm_packages=(slurmctld slurmd slurm-client munge iproute2)

# install PACKAGE...
install() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. RailLab needs the equivalents of: $*" >&2
        return
    fi
    local installed missing=() as_root=()
    installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 </dev/null
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Debian has no Gymnasium. Where it cannot be had from conda-forge either, its tests are skipped.
gymnasium=${XDG_CACHE_HOME:-$HOME/.cache}/raillab-gymnasium
install_gymnasium() {
    [[ ! -x $gymnasium/bin/python ]] && command -v micromamba >/dev/null || return 0
    echo "Installing Gymnasium in $gymnasium" >&2
    timeout 600 micromamba create --yes --quiet --prefix "$gymnasium" --channel conda-forge python=3.11 gymnasium \
        >&2 </dev/null || rm -rf "$gymnasium"
}

# build FOLDER TARGET [CMAKE_OPTION...]
build() {
    local folder=$root/$1 target=$2
    shift 2
    mkdir -p "$folder"
    (
        flock 9 # Several runs may be started at once.
        install "${build_packages[@]}"
        [[ -f $folder/build.ninja ]] || cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING "$@"
        ninja -C "$folder" -j "$(nproc)" "$target" | { grep --line-buffered -vE '^ninja: (Ent|no work)|Re-check' || :; }
    ) 9>"$folder/.lock" >&2 </dev/null
}
