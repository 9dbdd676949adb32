//! From paths to `file:` IRIs, by RFC 8089.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use std::io;
use std::path::{self, Component, Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// The `file:` IRI of a path.
pub fn file_iri(file: &Path) -> io::Result<String> {
    let mut plain = PathBuf::new();
    for part in path::absolute(file)?.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    if cfg!(windows) {
        return Ok(of_windows_path(&plain.to_string_lossy()));
    }
    let path = percent_encode(plain.as_os_str().as_encoded_bytes(), ESCAPED).to_string();
    Ok(format!("file:///{}", path.trim_start_matches('/')))
}

/// A share's server is the IRI's host. A canonical path starts with `\\?\`, which names no server.
fn of_windows_path(path: &str) -> String {
    let path = path.replace('\\', "/");
    let host_and_path = if let Some(share) = path.strip_prefix("//?/UNC/") {
        share.into()
    } else if let Some(local) = path.strip_prefix("//?/").or(path.strip_prefix("//./")) {
        format!("/{local}")
    } else if let Some(share) = path.strip_prefix("//") {
        share.into()
    } else {
        format!("/{path}")
    };
    format!("file://{}", percent_encode(host_and_path.as_bytes(), ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_has_drives_and_shares() {
        for (path, expected) in [
            (r"C:\a b\c#.ttl", "file:///C:/a%20b/c%23.ttl"),
            (r"\\?\C:\a.ttl", "file:///C:/a.ttl"),
            (r"\\.\C:\a.ttl", "file:///C:/a.ttl"),
            (r"\\server\share\a.ttl", "file://server/share/a.ttl"),
            (r"\\?\UNC\server\share\a.ttl", "file://server/share/a.ttl"),
        ] {
            assert_eq!(of_windows_path(path), expected);
        }
    }

    #[cfg(unix)]
    #[test]
    fn unix_has_any_bytes() {
        use std::os::unix::ffi::OsStrExt;
        let path = std::ffi::OsStr::from_bytes(b"/../a/../b\\c/\xff \xc3\xa9.ttl");
        assert_eq!(file_iri(path.as_ref()).unwrap(), "file:///b%5Cc/%FF%20%C3%A9.ttl");
    }
}
