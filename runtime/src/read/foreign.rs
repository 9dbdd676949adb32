//! Names for what is given in place of RDF 1.1.

/// Ends a sentence about a piece of syntax.
pub(super) const RDF_STAR: &str = "is RDF-star (RDF 1.2), which lshc does not read";

/// The offset of each mark, the mark, and what it marks.
const PACKED: [(usize, &[u8], &str); 10] = [
    (0, b"PK\x03\x04", "a zip archive"),
    (0, b"PK\x05\x06", "a zip archive"),
    (257, b"ustar\0", "a tar archive"),
    (257, b"ustar  \0", "a tar archive"),
    (0, b"7z\xBC\xAF\x27\x1C", "a 7z archive"),
    (0, b"Rar!\x1A\x07", "a RAR archive"),
    (0, b"\x04\x22\x4D\x18", "compressed with LZ4"),
    (0, b"LZIP\x01", "compressed with lzip"),
    (0, b"\x5D\0\0", "compressed with LZMA"),
    (0, b"\x1F\x9D", "compressed with Unix compress"),
];

const OTHERS: [(&[u8], &str); 3] = [
    (b"%PDF-", "a PDF document"),
    (b"$HDT", "in HDT: convert it to N-Triples"),
    (b"version https://git-lfs.", "a Git LFS pointer: fetch the file with `git lfs pull`"),
];

/// What a file is, if its first bytes mark it as something that lshc does not read.
pub(super) fn kind_of_file(head: &[u8]) -> Option<String> {
    let is_at = |offset, mark| head.get(offset..).is_some_and(|it: &[u8]| it.starts_with(mark));
    if let Some((.., kind)) = PACKED.iter().find(|(offset, mark, _)| is_at(*offset, mark)) {
        return Some(format!("{kind}: unpack it first"));
    }
    OTHERS.iter().find(|(mark, _)| is_at(0, mark)).map(|(_, kind)| kind.to_string())
}

pub(super) fn is_html(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let mut rest = head.trim_start();
    while let Some((_, end)) =
        [("<?", "?>"), ("<!--", "-->")].iter().find(|(start, _)| rest.starts_with(start))
    {
        rest = rest.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    let mut words =
        rest.split(|it: char| it.is_whitespace() || it == '>').filter(|it| !it.is_empty());
    match (words.next(), words.next()) {
        (Some("<!doctype"), Some("html")) => true,
        // In Turtle, `<html>` is a relative IRI.
        (Some("<html" | "<head" | "<body" | "<title" | "<h1"), _) => {
            ["<html ", "</html>", "</head>", "</body>", "</title>", "</h1>"]
                .iter()
                .any(|tag| rest.contains(tag))
        }
        _ => false,
    }
}

/// The piece of RDF 1.2 that a parser of Turtle's family has stopped at, `offset` bytes into `text`.
pub(super) fn rdf_star_at(text: &[u8], offset: usize) -> Option<&'static str> {
    let (before, after) = text.split_at_checked(offset)?;
    let starts_with = |mark: &str| {
        after.get(..mark.len()).is_some_and(|it| it.eq_ignore_ascii_case(mark.as_bytes()))
    };
    if before.ends_with(b"<") && starts_with("<") {
        return Some("<<");
    }
    if before.ends_with(b"{") && starts_with("|") {
        return Some("{|");
    }
    let word = after.split(|it| !it.is_ascii_alphabetic() && *it != b'@').next()?;
    let version = ["@version", "VERSION"].into_iter().find(|it| {
        word.eq_ignore_ascii_case(it.as_bytes())
            && matches!(after[word.len()..].trim_ascii_start(), [b'"' | b'\'', ..])
    });
    version.or(["<<", "{|", "~"].into_iter().find(|mark| starts_with(mark)))
}
