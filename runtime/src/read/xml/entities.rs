//! General entities. What one expands to is measured first, so that a bomb is refused unopened.

use super::{Fault, Outcome};
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::Attribute;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::Cell;

const FREE_MEGABYTES: u64 = 16;
/// What entities may add for each byte of the file, beyond the free megabytes.
const GROWTH: u64 = 20;
pub(super) const MAX_NESTING: usize = 64;

#[derive(Default)]
pub(super) struct Entities {
    declared: FxHashMap<String, Entity>,
    bytes_read: u64,
    bytes_added: Cell<u64>,
}

struct Entity {
    /// `None` if the entity is external.
    replacement: Option<String>,
    extent: Cell<Option<Extent>>,
}

/// Of a text with all its entities expanded.
#[derive(Clone, Copy, Default)]
struct Extent {
    bytes: u64,
    nesting: usize,
}

impl Entities {
    /// The first declaration of a name binds.
    pub fn declare(&mut self, name: &str, replacement: Option<String>) {
        if resolve_xml_entity(name).is_none() {
            let entity = Entity { replacement, extent: Cell::new(None) };
            self.declared.entry(name.into()).or_insert(entity);
        }
    }

    pub fn replacement(&self, name: &str) -> Outcome<&str> {
        let message = match self.declared.get(name).map(|entity| &entity.replacement) {
            Some(Some(text)) => return Ok(text),
            Some(None) => format!("the entity `{name}` is external, and lshc reads no other file"),
            None => format!("the entity `{name}` is not declared in this file"),
        };
        Err(message.into())
    }

    /// The value of an attribute, whose references have been charged.
    pub fn normalise<'a>(&self, attribute: &Attribute<'a>) -> Outcome<Cow<'a, str>> {
        let mut fault = None;
        let resolve = |name: &str| {
            resolve_xml_entity(name)
                .or_else(|| self.replacement(name).map_err(|cause| fault = Some(cause)).ok())
        };
        // quick-xml counts the attribute itself, and a predefined entity, as levels.
        let levels = MAX_NESTING + 2;
        let value = attribute.normalized_value_with(XmlVersion::Explicit1_0, levels, resolve);
        value.map_err(|error| fault.unwrap_or(error.into()))
    }

    /// Raises the limit, as so many more bytes of the file have been read.
    pub fn allow_for(&mut self, bytes: usize) {
        self.bytes_read += bytes as u64;
    }

    pub fn charge_references(&self, text: &str) -> Outcome {
        references(text).try_for_each(|name| self.charge_entity(name))
    }

    pub fn charge_entity(&self, name: &str) -> Outcome {
        self.charge(self.extent(name, 1)?.bytes)
    }

    pub fn charge(&self, bytes: u64) -> Outcome {
        self.bytes_added.set(self.bytes_added.get().saturating_add(bytes));
        if self.bytes_added.get() > (FREE_MEGABYTES << 20) + GROWTH * self.bytes_read {
            let limit = format!("{FREE_MEGABYTES} MB and {GROWTH} times the file");
            return Err(format!("XML entities add more than the limit of {limit}").into());
        }
        Ok(())
    }

    fn extent(&self, name: &str, level: usize) -> Outcome<Extent> {
        let Some(Entity { replacement: Some(text), extent: known }) = self.declared.get(name)
        else {
            return Ok(Extent::default());
        };
        if let Some(extent) = known.get() {
            return Ok(extent);
        }
        if level > MAX_NESTING {
            return Err(too_deep());
        }
        let mut extent = Extent { bytes: text.len() as u64, nesting: 1 };
        for name in references(text) {
            let inner = self.extent(name, level + 1)?;
            extent.bytes = extent.bytes.saturating_add(inner.bytes);
            extent.nesting = extent.nesting.max(inner.nesting + 1);
        }
        if extent.nesting > MAX_NESTING {
            return Err(too_deep());
        }
        known.set(Some(extent));
        Ok(extent)
    }
}

pub(super) fn too_deep() -> Fault {
    format!("XML entities refer to themselves, or nest more than {MAX_NESTING} levels deep").into()
}

fn references(text: &str) -> impl Iterator<Item = &str> {
    text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0))
}
