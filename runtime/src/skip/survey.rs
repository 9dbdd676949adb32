//! Makes every test once, from targets to their values and on to those of the values.

use super::plan::{Fault, GroupId, Members, Plan, TestId};
use crate::bound::BoundGraph;
use crate::graph::Id;
use crate::validate::{Conformance, Memo};
use crate::{Result, parallel};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Survey {
    /// The tests that fail, and those with a query, which are made when their turn comes.
    pub suspects: Vec<(TestId, Id)>,
    /// The values whose own triples answer to a group. One that is wrong whatever it loses is not
    /// among them: a link that leads to the wrong node is no reason to take that node apart.
    pub entered: Vec<(GroupId, Id)>,
}

/// One thread's share of the work.
struct Visitor<'a> {
    plan: &'a Plan,
    bound: &'a BoundGraph<'a>,
    judge: Conformance<'a>,
    survey: Survey,
    /// The values that are yet to be looked into.
    reached: Vec<(GroupId, Id)>,
}

impl Survey {
    /// `targets` are the nodes of each group to start from.
    pub fn of(
        plan: &Plan,
        bound: &BoundGraph<'_>,
        targets: Vec<(GroupId, Vec<Id>)>,
    ) -> Result<Self> {
        let mut survey = Self::default();
        let mut pending = BTreeMap::<GroupId, Vec<Id>>::new();
        for (group, nodes) in targets {
            pending.entry(group).or_default().extend(nodes);
        }
        let mut seen = FxHashSet::default();
        let mut memos = Vec::new();
        while let Some((group, nodes)) = pending.pop_first() {
            let parts = parallel::parts(nodes.len());
            memos.resize_with(parts.max(memos.len()), Memo::default);
            let jobs = nodes.chunks(nodes.len().div_ceil(parts).max(1)).zip(&mut memos);
            let visit_all = |(nodes, memo): (&[Id], &mut Memo)| -> Result<_> {
                let judge = Conformance::new(bound, memo);
                let mut visitor =
                    Visitor { plan, bound, judge, survey: Self::default(), reached: Vec::new() };
                nodes.iter().try_for_each(|&node| visitor.visit(group, node))?;
                Ok((visitor.survey, visitor.reached))
            };
            for outcome in parallel::each(jobs, visit_all) {
                let (part, reached) = outcome?;
                survey.suspects.extend(part.suspects);
                survey.entered.extend(part.entered);
                for (inner, value) in reached.into_iter().filter(|&it| seen.insert(it)) {
                    pending.entry(inner).or_default().push(value);
                }
            }
        }
        Ok(survey)
    }
}

impl Visitor<'_> {
    fn visit(&mut self, id: GroupId, node: Id) -> Result<()> {
        let plan = self.plan;
        let group = &plan.groups[id];
        let mut is_hopeless = false;
        for &test in group.tests.iter().filter(|&&it| plan.tests[it].fault == Fault::Lasting) {
            is_hopeless |= self.suspect(test, node)?;
        }
        if matches!(group.members, Members::ValuesOf(_)) {
            if is_hopeless {
                return Ok(());
            }
            if group.looks_inside {
                self.survey.entered.push((id, node));
            }
        }
        for &test in group.tests.iter().filter(|&&it| plan.tests[it].fault != Fault::Lasting) {
            self.suspect(test, node)?;
        }
        for &inner in &group.inner {
            let Members::ValuesOf(path) = plan.groups[inner].members else { continue };
            for &value in self.bound.values(node, path)?.iter() {
                if plan.groups[inner].looks_inside {
                    self.reached.push((inner, value));
                } else {
                    self.visit(inner, value)?;
                }
            }
        }
        Ok(())
    }

    /// Notes the test unless it passes, and says whether it did so.
    fn suspect(&mut self, id: TestId, node: Id) -> Result<bool> {
        let test = &self.plan.tests[id];
        let is_suspect = test.has_query || !self.judge.holds(node, test.constraint)?;
        if is_suspect {
            self.survey.suspects.push((id, node));
        }
        Ok(is_suspect)
    }
}
