//! From the URI of a document to its file, by RFC 8089.

use gen_lsp_types::Uri;
use percent_encoding::percent_decode_str;
use std::path::PathBuf;

/// A document that is no file here gets a path that names none.
pub fn path(Uri(uri): &Uri) -> PathBuf {
    let Some((host, path)) = host_and_path(uri) else { return uri.into() };
    let path: Vec<u8> = percent_decode_str(path).collect();
    if cfg!(windows) {
        return on_windows(host, &String::from_utf8_lossy(&path)).into();
    }
    if host.is_empty() { from_bytes(path) } else { uri.into() }
}

/// The host is empty for this machine.
fn host_and_path(uri: &str) -> Option<(&str, &str)> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let Some(rest) = rest.strip_prefix("//") else { return Some(("", rest)) };
    let (host, path) = rest.split_at(rest.find('/')?);
    Some((if host.eq_ignore_ascii_case("localhost") { "" } else { host }, path))
}

fn on_windows(host: &str, path: &str) -> String {
    let starts_with_drive =
        |text: &str| matches!(text.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    let path = if starts_with_drive(host) {
        format!("{host}{path}")
    } else if host.is_empty() {
        path.strip_prefix('/').filter(|rest| starts_with_drive(rest)).unwrap_or(path).into()
    } else {
        format!("//{host}{path}")
    };
    path.replace('/', "\\")
}

#[cfg(unix)]
fn from_bytes(path: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into()
}

#[cfg(not(unix))]
fn from_bytes(path: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&path).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_has_drives_and_shares() {
        for (uri, expected) in [
            ("file:///C:/a/b.lsh", r"C:\a\b.lsh"),
            ("file:/c:/b.lsh", r"c:\b.lsh"),
            ("file:c:/b.lsh", r"c:\b.lsh"),
            ("file://c:/b.lsh", r"c:\b.lsh"),
            ("file://localhost/c:/b.lsh", r"c:\b.lsh"),
            ("file://server/share/b.lsh", r"\\server\share\b.lsh"),
            ("file:////server/share/b.lsh", r"\\server\share\b.lsh"),
        ] {
            let (host, path) = host_and_path(uri).unwrap();
            assert_eq!(on_windows(host, path), expected);
        }
    }
}
