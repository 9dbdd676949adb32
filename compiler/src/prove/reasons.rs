use std::rc::Rc;

/// The choices that a fact depends on, by their depth in the search. A contradiction sends the
/// search straight back to the last of its reasons, past any that played no part.
#[derive(Clone, Default)]
pub(super) struct Reasons(Option<Rc<[usize]>>);

impl Reasons {
    pub fn of(choice: usize) -> Self {
        Self(Some([choice].into()))
    }

    pub fn all_below(depth: usize) -> Self {
        Self((depth > 0).then(|| (0..depth).collect()))
    }

    pub fn and(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(left), Some(right)) if left != right => {
                let mut union = [&left[..], &right[..]].concat();
                union.sort();
                union.dedup();
                Self(Some(union.into()))
            }
            (None, _) => other.clone(),
            (Some(_), _) => self.clone(),
        }
    }

    /// The latest choice, and the others.
    pub fn split_last(&self) -> Option<(usize, Self)> {
        let (&last, rest) = self.0.as_deref()?.split_last()?;
        Some((last, Self((!rest.is_empty()).then(|| rest.into()))))
    }
}
