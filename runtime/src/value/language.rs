use super::AsNode;
use crate::schema::Test;

/// The first of the values that suit the wanted languages best.
pub(crate) fn best_by_language<T: AsNode>(
    values: impl Iterator<Item = T>,
    languages: &[&str],
) -> Option<T> {
    values.min_by_key(|value| {
        let Some(tag) = value.as_node().literal().and_then(|literal| literal.language()) else {
            return (languages.len(), false);
        };
        let is_related = |wanted: &&str| {
            Test::language_matches(tag, wanted) || Test::language_matches(wanted, tag)
        };
        match languages.iter().position(is_related) {
            Some(position) => (position, !tag.eq_ignore_ascii_case(languages[position])),
            None => (languages.len(), true),
        }
    })
}
