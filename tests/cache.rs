//! When a binary in the cache is used again.
#![cfg(unix)]

use crate::support::{Sandbox, run};
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

/// Stands in for cargo. Each binary that it makes prints the number of its build.
const CARGO: &str = r#"#!/bin/sh
echo >> ../builds
printf '#!/bin/sh\necho %s\n' $(wc -l < ../builds) > program
chmod +x program
echo "{\"executable\": \"$PWD/program\"}"
"#;

#[test]
fn a_binary_is_kept_for_each_target_and_set_of_flags() {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", "let main = 1").write("cargo", CARGO);
    fs::set_permissions(sandbox.path("cargo"), Permissions::from_mode(0o755)).unwrap();
    let build = |variables: &[(&str, &str)]| -> usize {
        let mut lshc = sandbox.lshc_command();
        lshc.args(["run", "app.lsh"]).envs(variables.iter().copied());
        lshc.env("CARGO", sandbox.path("cargo")).env("LSHC_CACHE", sandbox.path("cache"));
        run(&mut lshc).succeeds().trim().parse().unwrap()
    };
    let settings = [
        ("RUSTFLAGS", "-Ctarget-cpu=native"),
        ("RUSTFLAGS", "-Ctarget-cpu=generic"),
        ("CARGO_ENCODED_RUSTFLAGS", "-g"),
        ("CARGO_BUILD_TARGET", "aarch64-unknown-linux-musl"),
        ("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUSTFLAGS", "-g"),
        ("CARGO_PROFILE_RELEASE_LTO", "true"),
    ];
    for _ in 0..2 {
        assert_eq!(build(&[]), 1);
        assert_eq!(settings.map(|setting| build(&[setting])), [2, 3, 4, 5, 6, 7]);
    }
    assert_eq!(build(&[("CARGO_BUILD_JOBS", "1"), ("CARGO_TARGET_DIR", "elsewhere")]), 1);
    sandbox.write(".cargo/config.toml", "build.target = 'wasm32-wasip1'");
    assert_eq!(build(&[]), 8);
}
