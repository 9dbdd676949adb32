# shellcheck shell=bash
# Installs what CI needs on a new Debian machine, and puts it on the PATH.

tools=$PWD/target/tools
export PATH=$tools/python/bin:$tools/node_modules/.bin:$HOME/.cargo/bin:$PATH

missing=()
need() { command -v "$1" >/dev/null || missing+=("$2"); }
need g++ build-essential
need ccache ccache
need chromium chromium
need git git
need java default-jre-headless
need npm npm

need openssl openssl
need python3 python3-venv
need rustup rustup
need shellcheck shellcheck
need virtuoso-t virtuoso-opensource-7-bin
dpkg --status libclang-dev >/dev/null 2>&1 || missing+=(libclang-dev)
if ((${#missing[@]})); then
  apt-get update --quiet
  apt-get install --quiet --yes "${missing[@]}"
fi

cargo --version || rustup default stable
{ cargo fmt --version && cargo clippy --version; } || rustup component add rustfmt clippy
command -v oxlint >/dev/null || npm install --silent --prefix "$tools" oxlint@1
[[ -d $tools/python ]] || python3 -m venv "$tools/python"
pip install --quiet --requirement tests/requirements.txt
