//! The shapes as tests of single nodes, each with what is removed where it fails.

use super::planner::Planner;
use crate::schema::{ConstraintId, PathId, Schema, ShapeId};
use crate::validate::Watchlist;
use rustc_hash::FxHashMap;

pub(super) struct Plan {
    pub tests: Vec<Test>,
    pub groups: Vec<Group>,
    /// The tests that make each constraint that the watchlist can follow.
    pub tests_of: FxHashMap<ConstraintId, Vec<TestId>>,
    /// Its schema is the one in which everything here is numbered.
    pub watchlist: Watchlist,
}

/// A position in [`Plan::tests`].
pub(super) type TestId = usize;

/// A position in [`Plan::groups`].
pub(super) type GroupId = usize;

pub(super) struct Test {
    pub constraint: ConstraintId,
    pub fault: Fault,
    pub source: Source,
    /// Whether there is a SPARQL constraint within it.
    pub has_query: bool,
    /// The groups that it is in.
    pub groups: Vec<GroupId>,
}

/// The rule that asks for a test.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub shape: ShapeId,
    pub rule: usize,
    /// The nearest shape around it that has a name or a target.
    pub owner: ShapeId,
}

/// All that is asked of a shape's focus nodes, or of a property shape's values. `sh:node` and
/// `sh:and` are unfolded in it.
pub(super) struct Group {
    pub members: Members,
    pub tests: Vec<TestId>,
    /// The groups of the members' own values.
    pub inner: Vec<GroupId>,
    /// The groups that have this one as an inner one.
    pub outer: Vec<GroupId>,
    /// Whether a member can lose triples of its own for this group's sake.
    pub looks_inside: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Members {
    TargetsOf(ShapeId),
    /// At the members of the outer groups.
    ValuesOf(PathId),
}

/// What it means that a test fails.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fault {
    /// The node is the wrong term, or lacks something. No removal can change that.
    Lasting,
    /// A closed shape does not allow some of its triples.
    Surplus,
    /// It has too many values, or two in one language.
    Clash,
    /// A property pair or a query has found fault with it, or with some of its values.
    Comparison,
    /// Anything else, such as `sh:or`. Removing other triples may yet mend it.
    Other,
}

/// A round belongs to the first stage that has anything to remove. What is wrong in itself comes
/// before what may only follow from that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    WrongValues,
    Clashes,
    WrongNodes,
    Comparisons,
    OtherValues,
    OtherNodes,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Remedy {
    /// The node's triples that the constraint blames.
    Blamed,
    /// Where the node is a value, the triples that make it one.
    Links,
    /// Where the node is a target, every triple that mentions it.
    Node,
}

impl Plan {
    pub fn of(schema: &Schema) -> Self {
        let (schema, mut tests, groups) = Planner::new(schema).finish();
        let constraints = tests.iter().map(|test| test.constraint).collect();
        let watchlist = Watchlist::for_constraints(&schema, constraints);
        let with_queries = watchlist.with_queries();
        let mut tests_of = FxHashMap::<_, Vec<_>>::default();
        for (id, test) in tests.iter_mut().enumerate() {
            test.has_query = with_queries.contains(&test.constraint);
            if !test.has_query {
                tests_of.entry(test.constraint).or_default().push(id);
            }
        }
        Self { tests, groups, tests_of, watchlist }
    }
}

impl Fault {
    /// What is tried, in this order, for as long as the test fails.
    pub fn remedies(self) -> &'static [(Stage, Remedy)] {
        const LINKS: (Stage, Remedy) = (Stage::OtherValues, Remedy::Links);
        const NODE: (Stage, Remedy) = (Stage::OtherNodes, Remedy::Node);
        match self {
            Self::Lasting => {
                &[(Stage::WrongValues, Remedy::Links), (Stage::WrongNodes, Remedy::Node)]
            }
            Self::Surplus => &[(Stage::WrongValues, Remedy::Blamed)],
            Self::Clash => &[(Stage::Clashes, Remedy::Blamed), LINKS, NODE],
            Self::Comparison => &[(Stage::Comparisons, Remedy::Blamed), LINKS, NODE],
            Self::Other => &[LINKS, NODE],
        }
    }

    /// Whether it can lie in particular triples of the node.
    pub fn has_blame(self) -> bool {
        self.remedies()[0].1 == Remedy::Blamed
    }
}
