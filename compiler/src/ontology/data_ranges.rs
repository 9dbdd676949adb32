//! Constraints on literals as OWL's data ranges.

use horned_owl::model::{Build, DataRange, FacetRestriction, Literal, RcStr};
use horned_owl::vocab::Facet;
use lshc_runtime::internal::xsd::family;
use lshc_runtime::internal::{Atom, Bound, Constraint, ConstraintId, Kinds, Logic, Test};
use oxigraph::model::vocab::{rdfs, xsd};
use oxigraph::model::{self, NamedNodeRef, Term};

pub(super) struct DataRanges<'a> {
    pub logic: &'a Logic,
    pub build: &'a Build<RcStr>,
}

impl DataRanges<'_> {
    /// `None` unless OWL can say which literals satisfy the constraint.
    pub fn of(&self, constraint: ConstraintId) -> Option<DataRange<RcStr>> {
        let all = |members: &[ConstraintId]| {
            members.iter().map(|&it| self.of(it)).collect::<Option<Vec<_>>>()
        };
        let complement = |range: DataRange<_>| DataRange::DataComplementOf(range.into());
        Some(match &self.logic[constraint] {
            _ if constraint == ConstraintId::TOP => self.datatype(rdfs::LITERAL),
            _ if constraint == ConstraintId::BOTTOM => complement(self.datatype(rdfs::LITERAL)),
            Constraint::Is(atom) => self.of_atom(atom)?,
            Constraint::IsNot(atom) => complement(self.of_atom(atom)?),
            Constraint::And(members) => DataRange::DataIntersectionOf(all(members)?),
            Constraint::Or(members) => DataRange::DataUnionOf(all(members)?),
            Constraint::AtLeast(..) | Constraint::AtMost(..) => return None,
        })
    }

    /// Whether the constraint asks for a literal, or its negation does.
    pub fn is_about_literals(&self, constraint: ConstraintId) -> bool {
        match &self.logic[constraint] {
            Constraint::Is(atom) | Constraint::IsNot(atom) => match atom {
                Atom::Value(term) => self.logic[*term].is_literal(),
                Atom::Test(test) => matches!(
                    test,
                    Test::Datatype(_)
                        | Test::Range(..)
                        | Test::Language(_)
                        | Test::Kind(Kinds::LITERAL)
                ),
                _ => false,
            },
            Constraint::And(members) | Constraint::Or(members) => {
                members.iter().all(|&it| self.is_about_literals(it)) && !members.is_empty()
            }
            Constraint::AtLeast(..) | Constraint::AtMost(..) => false,
        }
    }

    fn of_atom(&self, atom: &Atom) -> Option<DataRange<RcStr>> {
        match atom {
            Atom::Value(term) => match &self.logic[*term] {
                Term::Literal(literal) => Some(DataRange::DataOneOf(vec![self.literal(literal)])),
                _ => None,
            },
            Atom::Test(Test::Kind(Kinds::LITERAL)) => Some(self.datatype(rdfs::LITERAL)),
            Atom::Test(Test::Datatype(datatype)) => {
                is_in_owl(datatype.as_ref()).then(|| self.datatype(datatype.as_ref()))
            }
            Atom::Test(Test::Range(bound, limit)) => {
                let base = match family(limit.datatype()) {
                    xsd::INTEGER | xsd::DECIMAL => xsd::DECIMAL,
                    other @ (xsd::FLOAT | xsd::DOUBLE | xsd::DATE_TIME) => other,
                    _ => return None,
                };
                let f = match bound {
                    Bound::MinInclusive => Facet::MinInclusive,
                    Bound::MinExclusive => Facet::MinExclusive,
                    Bound::MaxInclusive => Facet::MaxInclusive,
                    Bound::MaxExclusive => Facet::MaxExclusive,
                };
                let facet = FacetRestriction { f, l: self.literal(limit) };
                Some(DataRange::DatatypeRestriction(
                    self.build.datatype(base.as_str()),
                    vec![facet],
                ))
            }
            _ => None,
        }
    }

    fn datatype(&self, datatype: NamedNodeRef<'_>) -> DataRange<RcStr> {
        self.build.datatype(datatype.as_str()).into()
    }

    fn literal(&self, literal: &model::Literal) -> Literal<RcStr> {
        let text = literal.value().into();
        match literal.language() {
            Some(language) => Literal::Language { literal: text, lang: language.into() },
            None => Literal::Datatype {
                literal: text,
                datatype_iri: self.build.iri(literal.datatype().as_str()),
            },
        }
    }
}

/// OWL 2 has no dates, durations or `rdf:langString`.
fn is_in_owl(datatype: NamedNodeRef<'_>) -> bool {
    let numbers = [xsd::INTEGER, xsd::DECIMAL, xsd::FLOAT, xsd::DOUBLE];
    let others = [
        xsd::STRING,
        xsd::BOOLEAN,
        xsd::DATE_TIME,
        xsd::ANY_URI,
        xsd::HEX_BINARY,
        xsd::BASE_64_BINARY,
    ];
    numbers.iter().chain(&others).any(|&known| known == family(datatype))
}
