use super::*;

#[track_caller]
fn assert_matches(cases: &[(&str, &str, &str, bool)]) {
    for &(text, flags, subject, expected) in cases {
        let pattern = Pattern::new(text, flags).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(pattern.matches(subject).unwrap(), expected, "{text} /{flags} on {subject:?}");
    }
}

#[test]
fn flags_are_those_of_xpath() {
    assert_matches(&[
        ("^a.c$", "", "a\rc", false),
        ("^a.c$", "s", "a\nc", true),
        ("^a$", "", "a\n", false),
        ("^b$", "m", "a\nb", true),
        ("^a$", "m", "a\n", true),
        ("^$", "m", "a\n", false),
        ("^$", "m", "a\n\n", true),
        ("^$", "m", "", true),
        ("a b [ ]#", "xi", "AB #", true),
        (r"^a\ sb \[ c$", "x", "a b[c", true),
        (r"^\p{ Lu }[ a-[a]]$", "x", "A ", true),
        ("a.b", "q", "axb", false),
        ("A. b", "qix", "a. B", true),
        ("^[A-Z-[IO]]$", "i", "i", false),
        ("^[A-Z-[IO]]$", "i", "b", true),
        ("^[^Q]$", "i", "q", false),
        (r"^\p{Lu}$", "i", "a", false),
        (r"^[\p{Lu}b]+$", "i", "AbB", true),
        (r"^[\p{Lu}b]+$", "i", "a", false),
        (r"^[^\p{Lu}-[B]]$", "i", "a", true),
        (r"^[^\p{Lu}-[B]]$", "i", "b", false),
    ]);
}

#[test]
fn classes_are_those_of_xml_schema() {
    assert_matches(&[
        ("^[a-z-[aeiou]]+$", "", "xyz", true),
        ("^[a-z-[aeiou]]+$", "", "xaz", false),
        ("^[^a-z-[0-9]]$", "", "5", false),
        ("^[^a-z-[0-9]]$", "", "a", false),
        ("^[^a-z-[0-9]]$", "", "A", true),
        ("^[a-z-[^a-c]]$", "", "d", false),
        ("^[a-z-[a-f-[c]]]+$", "", "cg", true),
        ("^[a-z-[a-f-[c]]]$", "", "b", false),
        ("^[a-[a]]$", "", "a", false),
        ("^[0-9+--]+$", "", "1-2,", true),
        ("^[--/]+$", "", "-./", true),
        ("^[a-]+$", "", "a-", true),
        ("^[a--[a]]$", "", "-", true),
        ("^[a-c-e]$", "", "d", false),
        ("^[a-c-e]+$", "", "b-e", true),
        (r"^[\--\.]+$", "", "-.", true),
        (r"^[\x41-\x43]$", "", "B", true),
        (r"^[\w-.]{1,255}$", "", "a-b.c", true),
        (r"^[\p{Lu}-z]+$", "", "A-z", true),
        (r"^[\p{Lu}-z]$", "", "b", false),
        (r"^[\P{L}\P{N}]+$", "", "a1", true),
        (r"^[\S\s]+$", "", "a \n", true),
        (r"^[^\S]$", "", "\u{a0}", false),
        (r"^[\i-[:]][\c-[:]]*$", "", "a:b", false),
        ("^[a&&b[~~^]+$", "", "&[~^", true),
        ("^[]a]+$", "", "]a", true),
    ]);
}

#[test]
fn escapes_are_those_of_xml_schema_except_for_words() {
    assert_matches(&[
        (r"^\p{IsBasicLatin}+[\p{IsLatin-1Supplement}]\P{IsGreek}$", "", "aéz", true),
        (r"^\p{IsBasicLatin}+$", "", "é", false),
        (r"^\p{IsGreekandCoptic}\p{IsPrivateUse}$", "", "λ\u{e000}", true),
        (r"^\i\c*$", "", "né-1", true),
        (r"^\i\c*$", "", "1n", false),
        (r"^\s$", "", "\u{a0}", false),
        (r"^\d$", "", "٣", true),
        (r"^\w+$", "", "é_1", true),
        (r"^\w$", "", "+", false),
        (r"^\<a\>$", "", "<a>", true),
        (r"^(a)?b\1$", "", "b", true),
        (r"^(a)?b\1$", "", "ab", false),
        (r"^(a)\10$", "", "aa0", true),
        (r"^(a)\1+$", "i", "aAa", true),
        (r"^(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)\10$", "", "0123456789", false),
        (r"^(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)\10$", "", "01234567899", true),
    ]);
}

#[test]
fn borrowings_from_other_dialects_work() {
    assert_matches(&[
        (r"^(?!ab)(.)\1$", "", "aa", true),
        (r"(?i)^[a-c]\b", "", "B c", true),
        (r"^[\ud800-\udbff][\udc00-\udfff]$", "", "😀", true),
        (r"^[\ud800-\udbff][\udc00-\udfff]$", "", "ab", false),
    ]);
}

#[test]
fn refuses_invalid_expressions_and_flags() {
    for text in ["(", "[a", "[]", "[z-a]", r"[a-\d]", "[a-[b]c]", "\\", r"\p{IsNowhere}", r"(a)\2"]
    {
        assert!(Pattern::new(text, "").is_err(), "{text}");
    }
    assert!(Pattern::new("a", "z").is_err());
}

#[test]
fn replaces_as_xpath_does() {
    let ten_groups = "(.)".repeat(10);
    for (text, flags, subject, replacement, expected) in [
        ("an", "", "banana", "*", "b**a"),
        ("a.*?a", "", "banana", "", "bna"),
        ("A", "i", "ba", "<$0>", "b<a>"),
        ("x", "", "", "y", ""),
        ("(ab)|(a)", "", "abac", "[$1,$2]", "[ab,][,a]c"),
        ("(a)", "", "a", "$1a$2$9", "aa"),
        ("(a)", "", "a", "$10 $01 $23", "a0 a 3"),
        (&ten_groups, "", "abcdefghij", "$10$11", "ja1"),
        ("a", "", "a", r"\$1\\", r"$1\"),
        (".", "q", "a.b", r"$1\", r"a$1\b"),
        ("^(.)", "m", "a\nb\n", "-$1", "-a\n-b\n"),
        (r"[\ud800-\udbff][\udc00-\udfff]", "", "a😀", "🙂$0", "a🙂😀"),
        // XPath has errors for these.
        (r"^\s*", "", " a", "", "a"),
        ("x*", "", "ab", "-", "-a-b-"),
        ("(a)", "", "a", r"${1}1 $$ $ \n \", r"a1 $ $ \n \"),
    ] {
        let replaced = Pattern::new(text, flags).unwrap().replace(subject, replacement).unwrap();
        assert_eq!(replaced, expected, "{text} on {subject:?} with {replacement}");
    }
}

#[test]
fn a_limit_is_an_error_and_no_answer() {
    let exponential = Pattern::new(r"^(a|aa)+(?=b)\1", "").unwrap();
    let subject = "a".repeat(60);
    let growth =
        Pattern::new("^.+$", "").unwrap().replace(&"a".repeat(1 << 16), &"$0".repeat(5000));
    for (error, limit) in [
        (exponential.matches(&subject).unwrap_err(), "1000000 steps"),
        (exponential.replace(&subject, "").unwrap_err(), "1000000 steps"),
        (growth.unwrap_err(), "256 MB"),
    ] {
        assert!(error.is_limit);
        assert!(error.to_string().contains(limit), "{error}");
    }
}
