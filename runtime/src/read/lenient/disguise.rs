//! Forms in which ill-formed names pass a strict parser, and from which they can be told exactly.

use super::spelling::{escaped, is_tag, push_subtags};
use super::{Name, with_names};
use oxiri::IriRef;
use oxrdf::Triple;

/// Stands for `%`. An IRI may have this unassigned character, but no prefixed name can.
const ESCAPE: char = '\u{2065}';
/// Starts a tag whose further subtags are the written one in hexadecimal.
const TAG_START: &str = "x-lshcraw";

/// `None` if the reference needs no disguise, or has a fault that none would hide.
pub(in crate::read) fn disguised_iri(reference: &str) -> Option<String> {
    if !is_disguised(reference) && IriRef::parse(reference).is_ok() {
        return None;
    }
    let disguised = escaped(reference, ESCAPE.encode_utf8(&mut [0; 4]), Some(ESCAPE));
    IriRef::parse(disguised.as_str()).is_ok().then_some(disguised)
}

/// `None` if the tag needs no disguise.
pub(in crate::read) fn disguised_tag(tag: &str) -> Option<String> {
    let tag = tag.to_ascii_lowercase();
    if is_tag(&tag) && !tag.starts_with(TAG_START) {
        return None;
    }
    let digits: Vec<_> = tag.bytes().map(|byte| format!("{byte:02x}")).collect();
    let mut disguised = TAG_START.to_owned();
    push_subtags(&mut disguised, &digits.concat());
    Some(disguised)
}

pub(in crate::read) fn is_disguised(iri: &str) -> bool {
    iri.contains(ESCAPE)
}

/// The triple with its names as they were written.
pub(in crate::read) fn undisguised(triple: Triple) -> Triple {
    with_names(triple, |name| match name {
        Name::Iri(iri) if is_disguised(iri) => written_iri(iri),
        Name::Iri(_) => None,
        Name::Tag(tag) => {
            let digits = tag.strip_prefix(TAG_START)?.replace('-', "");
            let bytes = (0..digits.len()).step_by(2).map(|at| byte_at(&digits[at..]));
            String::from_utf8(bytes.collect::<Option<_>>()?).ok()
        }
    })
}

fn written_iri(disguised: &str) -> Option<String> {
    let mut parts = disguised.split(ESCAPE);
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        bytes.push(byte_at(part)?);
        bytes.extend(part[2..].bytes());
    }
    String::from_utf8(bytes).ok()
}

fn byte_at(digits: &str) -> Option<u8> {
    u8::from_str_radix(digits.get(..2)?, 16).ok()
}
