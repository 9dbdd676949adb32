//! Rust identifiers for names of any kind. This is the one place that knows Rust's keywords.

use crate::words::ascii_words;
use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Snake,
    Camel,
    Shouty,
}

/// The names of one Rust namespace.
#[derive(Clone, Default)]
pub struct Namespace {
    taken: FxHashSet<String>,
    /// These get a trailing `_`.
    reserved: &'static [&'static str],
}

impl Namespace {
    pub fn reserving(reserved: &'static [&'static str]) -> Self {
        Self { taken: reserved.iter().map(|&name| name.into()).collect(), reserved }
    }

    /// The name, with a number if it is taken.
    pub fn claim(&mut self, name: &str, case: Case) -> Ident {
        self.claim_beside(&Self::default(), name, case)
    }

    /// The name, with a number if it is taken here or in another namespace.
    pub fn claim_beside(&mut self, other: &Self, name: &str, case: Case) -> Ident {
        let mut stem = spell(name, case);
        if self.reserved.contains(&stem.as_str()) {
            stem.push('_');
        }
        let separator =
            if case == Case::Camel && !stem.ends_with(char::is_numeric) { "" } else { "_" };
        let mut candidate = stem.clone();
        let mut number = 1;
        while self.taken.contains(&candidate) || other.taken.contains(&candidate) {
            number += 1;
            candidate = format!("{}{separator}{number}", stem.trim_end_matches('_'));
        }
        let ident = identifier(&candidate);
        self.taken.insert(candidate);
        ident
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub fn insert(&mut self, ident: &Ident) {
        self.taken.insert(bare(ident));
    }
}

/// An identifier without its `r#`.
pub fn bare(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").into()
}

/// The ASCII identifier for a name, before any `r#`.
pub fn spell(name: &str, case: Case) -> String {
    let words = ascii_words(name);
    let spelt = match case {
        Case::Snake => words.to_snake_case(),
        Case::Camel => camel_case(&words),
        Case::Shouty => words.to_shouty_snake_case(),
    };
    match spelt.as_str() {
        // These four cannot be raw.
        "self" | "Self" | "super" | "crate" => spelt + "_",
        _ if spelt.starts_with(char::is_numeric) => {
            format!("{}{spelt}", if case == Case::Snake { "n" } else { "N" })
        }
        _ => spelt,
    }
}

/// Keeps `1.0` apart from `10`.
fn camel_case(words: &str) -> String {
    words.to_snake_case().split('_').fold(String::new(), |joined, word| {
        let joins_numbers =
            joined.ends_with(char::is_numeric) && word.starts_with(char::is_numeric);
        format!("{joined}{}{}", if joins_numbers { "_" } else { "" }, word.to_upper_camel_case())
    })
}

pub fn identifier(name: &str) -> Ident {
    let is_keyword = name == "gen" || syn::parse_str::<Ident>(name).is_err();
    if is_keyword {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_a_distinct_identifier() {
        let mut names = Namespace::default();
        let snake = ["type", "self", "self_", "gen", "fooBar", "foo-bar", "größe", "3d", ""];
        let snake = snake.map(|name| names.claim(name, Case::Snake).to_string());
        assert_eq!(
            snake,
            [
                "r#type",
                "self_",
                "self_2",
                "r#gen",
                "foo_bar",
                "foo_bar_2",
                "grosse",
                "n3d",
                "empty"
            ]
        );
        let camel = ["<=", "1.0", "10", "self", "a b", "A-B"]
            .map(|name| names.claim(name, Case::Camel).to_string());
        assert_eq!(camel, ["LessEqual", "N1_0", "N10", "Self_", "AB", "AB2"]);
    }
}
