//! Character classes and escapes, by the grammar of XML Schema. They are parsed and written anew,
//! because Rust gives `--`, `&&`, `~~`, `[` and `^` other meanings within a class.

use super::surrogates;
use crate::xsd::names::{NAME_REST, NAME_START};
use std::ops::RangeInclusive;

/// Reads an expression from left to right.
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    pub names_surrogates: bool,
}

/// `[a-z-[aeiou]]` has two groups. Each loses what is left of the one after it.
pub(super) struct Class(Vec<Group>);

struct Group {
    is_negated: bool,
    items: Vec<Item>,
}

/// Each holds its source in Rust's syntax.
pub(super) enum Item {
    /// One character, which may start or end a range.
    Single(String),
    /// A range, or an escape such as `\d`.
    Several(String),
    /// A category or a block, as in `\p{Lu}`. The flag `i` has no effect on it.
    Property(String),
}

/// The library would refuse much deeper ones, with a message that names no limit.
const MAX_SUBTRACTIONS: usize = 20;

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, names_surrogates: false }
    }

    pub fn character(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// What follows a `[`.
    pub fn class(&mut self) -> Result<Class, String> {
        let mut groups = vec![self.group()?];
        while self.eat("-[") {
            if groups.len() > MAX_SUBTRACTIONS {
                return Err(format!(
                    "a class is over the limit of {MAX_SUBTRACTIONS} subtractions"
                ));
            }
            groups.push(self.group()?);
        }
        if !self.eat(&"]".repeat(groups.len())) {
            return Err("a class must end with `]` after the class that it subtracts".into());
        }
        Ok(Class(groups))
    }

    /// What follows a `\`.
    pub fn escape(&mut self) -> Result<Item, String> {
        let letter = self.character().ok_or("it ends with a lone `\\`")?;
        let negation = if letter.is_uppercase() { "^" } else { "" };
        Ok(match letter {
            's' | 'S' => Item::Several(format!(r"[{negation} \t\n\r]")),
            'i' | 'I' => Item::Several(format!("[{negation}{}]", ranges(NAME_START))),
            'c' | 'C' => {
                Item::Several(format!("[{negation}{}{}]", ranges(NAME_START), ranges(NAME_REST)))
            }
            'd' | 'D' | 'w' | 'W' | 'h' | 'H' => Item::Several(format!(r"\{letter}")),
            'p' | 'P' => {
                let name = self.argument(1);
                Item::Property(match block(name) {
                    Some(block) => format!("[{negation}{block}]"),
                    None => format!(r"\{letter}{name}"),
                })
            }
            'u' => self.utf16_escape(),
            'x' => Item::Single(format!(r"\x{}", self.argument(2))),
            'U' => Item::Single(format!(r"\U{}", self.argument(8))),
            _ if letter.is_ascii_alphanumeric() => Item::Single(format!(r"\{letter}")),
            _ => Item::Single(literal(letter)),
        })
    }

    /// Up to the `]` or the `-[` that ends it. As in other dialects, a first `]` stands for itself.
    fn group(&mut self) -> Result<Group, String> {
        let is_negated = self.eat("^");
        let mut items = vec![self.range()?];
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            items.push(self.range()?);
        }
        Ok(Group { is_negated, items })
    }

    /// A hyphen stands for itself wherever it cannot make a range, as in `[a-]` and `[\w-.]`.
    fn range(&mut self) -> Result<Item, String> {
        let first = self.item()?;
        let Item::Single(start) = &first else { return Ok(first) };
        let is_last = ["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end));
        if is_last || !self.eat("-") {
            return Ok(first);
        }
        match self.item()? {
            Item::Single(end) => Ok(Item::Several(format!("{start}-{end}"))),
            Item::Several(_) | Item::Property(_) => {
                Err("a range must end with one character".into())
            }
        }
    }

    fn item(&mut self) -> Result<Item, String> {
        match self.character().ok_or("a class has no closing `]`")? {
            '\\' => self.escape(),
            character => Ok(Item::Single(literal(character))),
        }
    }

    fn utf16_escape(&mut self) -> Item {
        let digits = self.argument(4);
        match u16::from_str_radix(digits, 16) {
            Ok(unit) if digits.len() == 4 && !digits.starts_with('+') => {
                self.names_surrogates |= char::from_u32(unit.into()).is_none();
                Item::Single(literal(surrogates::character(unit)))
            }
            _ => Item::Single(format!(r"\u{digits}")),
        }
    }

    /// What completes an escape: anything in braces, or else so many letters and digits.
    fn argument(&mut self, length: usize) -> &'a str {
        let length = if self.rest.starts_with('{') {
            self.rest.find('}').map_or(self.rest.len(), |end| end + 1)
        } else {
            self.rest.bytes().take(length).take_while(u8::is_ascii_alphanumeric).count()
        };
        let (argument, rest) = self.rest.split_at(length);
        self.rest = rest;
        argument
    }

    fn eat(&mut self, expected: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(expected) else { return false };
        self.rest = rest;
        true
    }
}

impl Class {
    pub fn source(&self, ignores_case: bool) -> String {
        let has_property = self.0.iter().flat_map(|group| &group.items).any(Item::is_property);
        let last_first = self.0.iter().rev();
        // One class of Rust's ignores case in all of its parts or in none.
        let source = if ignores_case && has_property {
            let groups = last_first.map(Group::source_with_exact_properties);
            groups.reduce(|subtracted, group| format!("(?:(?!{subtracted}){group})"))
        } else {
            let groups = last_first.map(Group::source);
            groups.reduce(|subtracted, group| format!("[{group}--{subtracted}]"))
        };
        source.unwrap_or_default()
    }
}

impl Group {
    fn source(&self) -> String {
        let negation = if self.is_negated { "^" } else { "" };
        let items: String = self.items.iter().map(Item::source).collect();
        format!("[{negation}{items}]")
    }

    fn source_with_exact_properties(&self) -> String {
        let option = |item: &Item| {
            let case = if item.is_property() { "-i" } else { "" };
            format!("(?{case}:[{}])", item.source())
        };
        let options = self.items.iter().map(option).collect::<Vec<_>>().join("|");
        // Options that overlap must not each be tried in turn, so the choice is atomic.
        if self.is_negated { format!("(?:(?!{options})(?s:.))") } else { format!("(?>{options})") }
    }
}

impl Item {
    pub fn source(&self) -> &str {
        match self {
            Self::Single(source) | Self::Several(source) | Self::Property(source) => source,
        }
    }

    fn is_property(&self) -> bool {
        matches!(self, Self::Property(_))
    }
}

/// A character, in a form that has no other meaning anywhere.
fn literal(character: char) -> String {
    format!(r"\x{{{:X}}}", u32::from(character))
}

fn ranges(ranges: &[RangeInclusive<char>]) -> String {
    ranges.iter().map(|it| format!("{}-{}", literal(*it.start()), literal(*it.end()))).collect()
}

/// The range of characters that `{IsBasicLatin}` or its like names.
fn block(argument: &str) -> Option<String> {
    let name = argument.strip_prefix("{Is")?.strip_suffix('}')?;
    // XML Schema 1.0 knows these by their old names.
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => return Some(r"\p{Co}".into()),
        _ => name,
    };
    let mut blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    let block = blocks.find(|it| it.name().chars().filter(|&it| it != ' ').eq(name.chars()))?;
    Some(format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()))
}
