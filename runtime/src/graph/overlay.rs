use super::indexes::Indexes;
use super::{Graph, Id, Ids, Triples, into_set};
use crate::Result;
use oxrdf::TermRef;

/// A graph that cannot be added to, together with an ontology's triples.
pub(super) struct Overlay<'a> {
    pub base: Box<dyn Graph + 'a>,
    pub extra: Indexes,
}

impl Graph for Overlay<'_> {
    fn intern(&self, term: TermRef<'_>) -> Id {
        self.base.intern(term)
    }

    fn term(&self, id: Id) -> TermRef<'_> {
        self.base.term(id)
    }

    fn objects(&self, subject: Id, predicate: Id) -> Result<Ids<'_>> {
        Ok(union(self.base.objects(subject, predicate)?, self.extra.objects(subject, predicate)))
    }

    fn subjects(&self, predicate: Id, object: Id) -> Result<Ids<'_>> {
        Ok(union(self.base.subjects(predicate, object)?, self.extra.subjects(predicate, object)))
    }

    fn triples(&self, pattern: [Option<Id>; 3]) -> Triples<'_> {
        let is_extra = |&[s, p, o]: &[Id; 3]| self.extra.objects(s, p).binary_search(&o).is_ok();
        let base =
            self.base.triples(pattern).filter(move |triple| !triple.as_ref().is_ok_and(is_extra));
        Box::new(base.chain(self.extra.triples(pattern)))
    }

    fn rewrites_literals(&self) -> bool {
        self.base.rewrites_literals()
    }
}

fn union<'a>(base: Ids<'a>, extra: &[Id]) -> Ids<'a> {
    if extra.is_empty() { base } else { into_set([&base, extra].concat()).into() }
}
