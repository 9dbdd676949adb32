//! The declarations of a DOCTYPE that bear on content: entities, and the defaults and types of
//! attributes (XML 1.0, section 5.1).

use super::entities::{Entities, MAX_NESTING, too_deep};
use super::{Fault, Outcome, is_plain_name};
use indexmap::IndexMap;
use quick_xml::events::BytesRef;
use quick_xml::events::attributes::Attribute;
use quick_xml::name::QName;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Doctype {
    pub entities: Entities,
    /// The replacement of each parameter entity, or `None` if it is external.
    parameters: FxHashMap<String, Option<Rc<str>>>,
    /// By the names of the element and the attribute, as they are written.
    attributes: FxHashMap<String, IndexMap<String, DeclaredAttribute>>,
}

struct DeclaredAttribute {
    /// Whether its type is any but CDATA, so that runs of spaces count as one.
    is_tokenised: bool,
    /// As it is written.
    default: Option<String>,
}

#[derive(Clone, Copy)]
enum Token<'a> {
    Word(&'a str),
    Quoted(&'a str),
    /// Alternatives in parentheses.
    Group,
}

impl Doctype {
    /// Takes what stands between `<!DOCTYPE` and its `>`.
    pub fn declare(&mut self, doctype: &str) -> Outcome {
        let (_, rest) = tokens(doctype, '[')?;
        let Some(subset) = rest else { return Ok(()) };
        self.declare_all(subset.trim_ascii_end().strip_suffix(']').ok_or_else(|| bad(subset))?, 0)
    }

    /// Applies what is declared for an element to the attributes that it is written with.
    pub fn complete<'a>(
        &'a self,
        element: &str,
        values: &mut Vec<(&'a str, Cow<'a, str>)>,
    ) -> Outcome {
        let Some(declared) = self.attributes.get(element) else { return Ok(()) };
        let written: FxHashSet<&str> = values.iter().map(|(name, _)| *name).collect();
        self.entities.charge(declared.len() as u64)?;
        for (name, attribute) in declared {
            if let Some(default) = &attribute.default
                && !written.contains(name.as_str())
            {
                self.entities.charge((name.len() + default.len()) as u64)?;
                self.entities.charge_references(default)?;
                let default = Attribute { key: QName(name), value: default.into() };
                values.push((name, self.entities.normalise(&default)?));
            }
        }
        for (name, value) in values {
            if declared.get(*name).is_some_and(|attribute| attribute.is_tokenised) {
                let words: Vec<_> = value.split(' ').filter(|word| !word.is_empty()).collect();
                *value = words.join(" ").into();
            }
        }
        Ok(())
    }

    fn declare_all(&mut self, mut rest: &str, nesting: usize) -> Outcome {
        loop {
            rest = rest.trim_ascii_start();
            let until = |text, end| str::split_once(text, end).ok_or_else(|| bad(rest));
            rest = if rest.is_empty() {
                return Ok(());
            } else if let Some(comment) = rest.strip_prefix("<!--") {
                until(comment, "-->")?.1
            } else if let Some(instruction) = rest.strip_prefix("<?") {
                until(instruction, "?>")?.1
            } else if let Some(reference) = rest.strip_prefix('%') {
                let (name, after) = until(reference, ";")?;
                self.include(name, nesting + 1)?;
                after
            } else {
                let declaration = rest.strip_prefix("<!").ok_or_else(|| bad(rest))?;
                self.declare_one(declaration)?.ok_or_else(|| bad(rest))?
            };
        }
    }

    /// An external parameter entity is passed over, like an external subset.
    fn include(&mut self, name: &str, nesting: usize) -> Outcome {
        let Some(Some(replacement)) = self.parameters.get(name).cloned() else { return Ok(()) };
        if nesting > MAX_NESTING {
            return Err(too_deep());
        }
        self.entities.charge(replacement.len() as u64)?;
        self.declare_all(&replacement, nesting)
    }

    /// Gives the text after the declaration, or `None` if it is ill formed.
    fn declare_one<'a>(&mut self, text: &'a str) -> Outcome<Option<&'a str>> {
        use Token::Word;
        if text.starts_with("ELEMENT") {
            return Ok(text.split_once('>').map(|(_, rest)| rest));
        }
        let (tokens, rest) = tokens(text, '>')?;
        match tokens[..] {
            [Word("ENTITY"), Word("%"), Word(name), ref definition @ ..] => {
                let replacement = replacement(name, definition)?;
                self.parameters.entry(name.into()).or_insert(replacement.map(Rc::from));
            }
            [Word("ENTITY"), Word(name), ref definition @ ..] => {
                let replacement = replacement(name, definition)?;
                if replacement.as_deref().is_some_and(|text| self.uses_parameter(text)) {
                    let rule = "which XML allows only between declarations";
                    return Err(format!("`{name}` uses a parameter entity, {rule}").into());
                }
                self.entities.declare(name, replacement);
            }
            [Word("ATTLIST"), Word(element), ref definitions @ ..] => {
                return Ok(self.declare_attributes(element, definitions).and(rest));
            }
            [Word("NOTATION"), ..] => {}
            _ => return Ok(None),
        }
        Ok(rest)
    }

    fn uses_parameter(&self, text: &str) -> bool {
        let mut references = text.split('%').skip(1).filter_map(|rest| rest.split_once(';'));
        references.any(|(name, _)| self.parameters.contains_key(name))
    }

    fn declare_attributes(&mut self, element: &str, mut rest: &[Token<'_>]) -> Option<()> {
        use Token::{Group, Quoted, Word};
        let declared = self.attributes.entry(element.into()).or_default();
        while let [Word(name), after_name @ ..] = rest {
            let (is_tokenised, after_type) = match after_name {
                [Word("CDATA"), after @ ..] => (false, after),
                [Word("NOTATION"), Group, after @ ..] | [Word(_) | Group, after @ ..] => {
                    (true, after)
                }
                _ => return None,
            };
            let (default, after) = match after_type {
                [Word("#REQUIRED" | "#IMPLIED"), after @ ..] => (None, after),
                [Word("#FIXED"), Quoted(value), after @ ..] | [Quoted(value), after @ ..] => {
                    (Some(value.to_string()), after)
                }
                _ => return None,
            };
            declared.entry(name.to_string()).or_insert(DeclaredAttribute { is_tokenised, default });
            rest = after;
        }
        rest.is_empty().then_some(())
    }
}

/// Characters are put in for their references now, and entities only where this one is used.
fn replacement(name: &str, definition: &[Token<'_>]) -> Outcome<Option<String>> {
    if !is_plain_name(&name.replace(':', "_")) {
        return Err(format!("XML entities cannot have the name `{name}`").into());
    }
    let mut rest = match definition {
        [Token::Quoted(value)] => *value,
        [Token::Word("SYSTEM" | "PUBLIC"), Token::Quoted(_), ..] => return Ok(None),
        _ => return Err(format!("the entity `{name}` needs one value in quotes").into()),
    };
    let mut text = String::new();
    while let Some(start) = rest.find("&#") {
        let (number, after) =
            rest[start + 1..].split_once(';').ok_or_else(|| bad(&rest[start..]))?;
        text.push_str(&rest[..start]);
        text.extend(BytesRef::new(number).resolve_char_ref()?);
        rest = after;
    }
    Ok(Some(text + rest))
}

/// The tokens before `end`, and the text after it if it is there.
fn tokens(mut rest: &str, end: char) -> Outcome<(Vec<Token<'_>>, Option<&str>)> {
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_ascii_start();
        let (token, after) = match rest.chars().next() {
            None => return Ok((tokens, None)),
            Some(first) if first == end => return Ok((tokens, Some(&rest[1..]))),
            Some(quote @ ('"' | '\'')) => {
                let (value, after) = rest[1..].split_once(quote).ok_or_else(|| bad(rest))?;
                (Token::Quoted(value), after)
            }
            Some('(') => (Token::Group, rest.split_once(')').ok_or_else(|| bad(rest))?.1),
            Some(_) => {
                let length = rest.find([' ', '\t', '\n', '\r', '\x0C', '"', '\'', '(', end]);
                let (word, after) = rest.split_at(length.unwrap_or(rest.len()));
                (Token::Word(word), after)
            }
        };
        tokens.push(token);
        rest = after;
    }
}

fn bad(rest: &str) -> Fault {
    let start: String = rest.lines().next().unwrap_or_default().chars().take(40).collect();
    format!("the DOCTYPE is ill formed at `{start}`").into()
}
