//! The most telling type that a property's values are proven to have.

use super::Analysis;
use crate::core::sdk::{Choice, Union, UnionCase, ValueType};
use crate::naming::{Case, Namespace, Proposal, bare, settle, spell};
use indexmap::IndexSet;
use lshc_runtime::internal::{
    Atom, Constraint, ConstraintId, Kinds, Target, TermId, Test, local_name,
};
use oxigraph::model::NamedNode;
use oxigraph::model::vocab::{rdf, xsd};

/// An enum is named by the first of these that is free.
type Names = [String; 2];

impl Analysis<'_> {
    pub(super) fn value_type(&mut self, values: ConstraintId, names: &Names) -> ValueType {
        self.classify(values, names, true)
    }

    pub(super) fn list_type(&mut self, lists: ConstraintId, names: &Names) -> ValueType {
        let path = self.members_path();
        let back = self.prover.logic().inverse(path);
        let members = self.prover.logic().at_least(1, back, lists);
        let facts = self.prover.facts(members);
        // A list of lists is left as a list of nodes, which ends any recursion.
        let member = self
            .plain_type(members, &facts, names)
            .or_else(|| self.union(members, &facts, names, false));
        ValueType::List(member.unwrap_or_else(|| self.vague_type(members)).into())
    }

    fn classify(&mut self, values: ConstraintId, names: &Names, allows_union: bool) -> ValueType {
        let facts = self.prover.facts(values);
        if self.speaks_of_members(&facts) {
            return self.list_type(values, names);
        }
        let plain = self.plain_type(values, &facts, names);
        plain
            .or_else(|| allows_union.then(|| self.union(values, &facts, names, true))?)
            .unwrap_or_else(|| self.vague_type(values))
    }

    fn speaks_of_members(&mut self, facts: &[ConstraintId]) -> bool {
        let members = self.members_path();
        let logic = &self.prover.schema.logic;
        let is_about_members = |&fact: &ConstraintId| match logic[fact] {
            Constraint::AtLeast(_, path, _) | Constraint::AtMost(_, path, _) => path == members,
            _ => false,
        };
        // DASH's shape for lists is usually referred to without being supplied.
        let list_shape = self
            .shapes_by_term
            .get(&NamedNode::new_unchecked("http://datashapes.org/dash#ListShape").into());
        let is_list_shape = |&fact: &ConstraintId| {
            list_shape.is_some_and(|&id| {
                logic[fact] == Constraint::Is(Atom::Defined(self.program.schema[id].whole))
            })
        };
        facts
            .iter()
            .filter(|&&fact| self.is_written(fact))
            .any(|fact| is_about_members(fact) || is_list_shape(fact))
    }

    /// An enumeration, a datatype, or a view that has something to read.
    fn plain_type(
        &mut self,
        values: ConstraintId,
        facts: &[ConstraintId],
        names: &Names,
    ) -> Option<ValueType> {
        if let Some(terms) = facts
            .iter()
            .filter_map(|&fact| self.enumeration(fact))
            .reduce(|all, more| all.into_iter().filter(|it| more.contains(it)).collect())
        {
            return Some(self.choice(&terms, facts, names));
        }
        let logic = &self.prover.schema.logic;
        let datatypes = facts.iter().filter_map(|&fact| {
            if let Constraint::Is(Atom::Test(Test::Datatype(it))) = &logic[fact] {
                Some(it)
            } else {
                None
            }
        });
        if let Some(datatype) = datatypes.min() {
            return Some(if *datatype == rdf::LANG_STRING {
                ValueType::Text
            } else {
                ValueType::Literal(datatype.clone())
            });
        }
        let strings = [xsd::STRING, rdf::LANG_STRING]
            .map(|it| self.prover.logic().test(Test::Datatype(it.into())));
        let text = self.prover.logic().or(strings);
        if self.has_kind(values, Kinds::LITERAL) && self.prover.entails(values, text) {
            return Some(ValueType::Text);
        }
        let view = self.narrowest_view(values)?;
        let has_properties =
            self.property_shapes(view).iter().any(|&id| self.program.schema[id].path.is_some());
        (has_properties && !self.has_kind(values, Kinds::LITERAL))
            .then(|| ValueType::View(view, self.has_kind(values, Kinds::LITERAL.complement())))
    }

    fn vague_type(&mut self, values: ConstraintId) -> ValueType {
        if self.has_kind(values, Kinds::LITERAL) {
            return ValueType::AnyLiteral;
        }
        let is_resource = self.has_kind(values, Kinds::LITERAL.complement());
        match self.narrowest_view(values) {
            Some(view) => ValueType::View(view, is_resource),
            None if is_resource => ValueType::Resource,
            None => ValueType::Any,
        }
    }

    /// Of the views that the values have, one that implies the most others. Of several shapes on
    /// one class, the one that is named after it.
    fn narrowest_view(&mut self, values: ConstraintId) -> Option<ConstraintId> {
        let views = self.implied_views(values);
        let breadth = |view: ConstraintId| {
            views.iter().filter(|&&other| self.subtypes.contains(&(other, view))).count()
        };
        let (schema, shapes) = (&self.program.schema, &self.program.shapes);
        let is_named_after_class = |view: &ConstraintId| {
            let targets = self
                .views
                .iter()
                .filter(|it| it.1 == view)
                .flat_map(|(&id, _)| &schema[id].targets);
            let mut classes = targets.filter_map(|it| {
                if let Target::Class(class) = it { Some(&schema.logic[*class]) } else { None }
            });
            classes.any(|class| {
                spell(&self.vocabulary.term(schema, class).words, Case::Camel) == shapes[view].name
            })
        };
        views
            .iter()
            .copied()
            .min_by_key(|view| (breadth(*view), !is_named_after_class(view), &shapes[view].name))
    }

    fn enumeration(&self, fact: ConstraintId) -> Option<Vec<TermId>> {
        let logic = &self.prover.schema.logic;
        let value = |&member: &ConstraintId| {
            if let Constraint::Is(Atom::Value(term)) = logic[member] { Some(term) } else { None }
        };
        match &logic[fact] {
            Constraint::Or(members) if self.is_written(fact) && !members.is_empty() => {
                members.iter().map(value).collect()
            }
            _ => Some(vec![value(&fact).filter(|_| self.is_written(fact))?]),
        }
    }

    fn choice(&mut self, terms: &[TermId], facts: &[ConstraintId], names: &Names) -> ValueType {
        let is_same = |it: &Choice| {
            it.options.len() == terms.len()
                && it.options.iter().all(|option| terms.contains(&option.0))
        };
        if let Some(position) = self.sdk.choices.iter().position(is_same) {
            return ValueType::Choice(position);
        }
        let (schema, vocabulary) = (&self.prover.schema, self.vocabulary);
        let proposals: Vec<_> =
            terms.iter().map(|&term| vocabulary.term(schema, &schema.logic[term])).collect();
        let option = |(&term, name): (&TermId, String)| {
            let mut docs = vocabulary.documentation(&[&schema.logic[term]]);
            docs.push(format!("`{}`", schema.show_term(term)));
            (term, name, docs.join("\n\n"))
        };
        let mut options: Vec<_> = terms
            .iter()
            .zip(settle(&proposals, Case::Camel, &mut Namespace::reserving(&["VALUES"])))
            .map(option)
            .collect();
        options.sort_by(|left, right| left.1.cmp(&right.1));
        let classes = facts.iter().filter_map(|&it| {
            if let Constraint::Is(Atom::Class(class)) = schema.logic[it] {
                Some(class)
            } else {
                None
            }
        });
        let class = classes.map(|class| vocabulary.term(schema, &schema.logic[class]).words).min();
        let name = self.type_name(&[class.as_slice(), names].concat());
        self.sdk.choices.push(Choice { name, options });
        ValueType::Choice(self.sdk.choices.len() - 1)
    }

    fn union(
        &mut self,
        values: ConstraintId,
        facts: &[ConstraintId],
        names: &Names,
        allows_lists: bool,
    ) -> Option<ValueType> {
        let logic = &self.prover.schema.logic;
        let written = facts.iter().filter(|&&fact| self.is_written(fact));
        let mut disjunctions: Vec<_> = written
            .filter_map(|&it| {
                if let Constraint::Or(members) = &logic[it] { Some(members.clone()) } else { None }
            })
            .collect();
        disjunctions.retain(|members| !members.is_empty());
        // Of several, the widest has the most to tell. Its text keeps the choice apart from
        // the order of triples.
        let text =
            |members: &[ConstraintId]| members.iter().map(|&it| self.prover.schema.show(it)).min();
        let members =
            disjunctions.into_iter().max_by_key(|members| (members.len(), text(members)))?;

        let mut cases: Vec<UnionCase> = Vec::new();
        for tests in self.alternatives(members) {
            let member = self.prover.logic().or(tests.iter().copied());
            let narrowed = self.prover.logic().and([values, member]);
            if self.prover.entails(narrowed, ConstraintId::BOTTOM) {
                continue;
            }
            let facts = self.prover.facts(narrowed);
            let listed: Option<Vec<_>> = tests.iter().map(|&test| self.enumeration(test)).collect();
            let value = match allows_lists {
                _ if listed.is_some() => {
                    self.choice(&listed.unwrap_or_default().concat(), &facts, names)
                }
                true => self.classify(narrowed, names, false),
                false => self
                    .plain_type(narrowed, &facts, names)
                    .unwrap_or_else(|| self.vague_type(narrowed)),
            };
            match cases.iter_mut().find(|case| case.value == value) {
                Some(case) => case.tests.extend(tests),
                None => cases.push(UnionCase { name: self.case_name(&value), tests, value }),
            }
        }
        if cases.len() < 2 {
            return cases.pop().map(|only| only.value);
        }
        // A node that is no list has no members, so it fits any constraint on those.
        if cases.iter().any(|case| matches!(case.value, ValueType::List(_))) {
            cases.retain(|case| case.value != ValueType::Any);
            cases.push(UnionCase {
                name: self.case_name(&ValueType::Any),
                tests: Vec::new(),
                value: ValueType::Any,
            });
        }
        let vagueness = |value: &ValueType| {
            [ValueType::Text, ValueType::AnyLiteral, ValueType::Resource, ValueType::Any]
                .iter()
                .position(|it| it == value)
        };
        cases.sort_by_key(|case| {
            (vagueness(&case.value), !matches!(case.value, ValueType::List(_)), case.name.clone())
        });
        let proposals: Vec<_> = cases
            .iter()
            .map(|case| Proposal { words: case.name.clone(), ..Proposal::default() })
            .collect();
        cases
            .iter_mut()
            .zip(settle(&proposals, Case::Camel, &mut Namespace::default()))
            .for_each(|(case, name)| case.name = name);

        let position =
            self.sdk.unions.iter().position(|union| union.cases == cases).unwrap_or_else(|| {
                let joined =
                    cases.iter().map(|case| case.name.as_str()).collect::<Vec<_>>().join(" or ");
                let name = self.type_name(
                    &[if cases.len() <= 3 { &joined } else { &names[0] }, &names[1]]
                        .map(String::clone),
                );
                self.sdk.unions.push(Union { name, cases });
                self.sdk.unions.len() - 1
            });
        Some(ValueType::Union(position))
    }

    /// The members of a disjunction, with those of a named one spliced in and all constants as one.
    fn alternatives(&self, members: Vec<ConstraintId>) -> Vec<Vec<ConstraintId>> {
        let logic = &self.prover.schema.logic;
        let splice = |member: ConstraintId| match logic[member] {
            Constraint::Is(Atom::Defined(name)) => {
                if let Constraint::Or(inner) = &logic[logic[name].body] {
                    inner.clone()
                } else {
                    vec![member]
                }
            }
            _ => vec![member],
        };
        let members: IndexSet<_> = members.into_iter().flat_map(splice).collect();
        let (constants, others): (Vec<_>, Vec<_>) = members
            .into_iter()
            .partition(|&it| matches!(logic[it], Constraint::Is(Atom::Value(_))));
        others
            .into_iter()
            .map(|it| vec![it])
            .chain((!constants.is_empty()).then_some(constants))
            .collect()
    }

    fn case_name(&self, value: &ValueType) -> String {
        match value {
            ValueType::Literal(datatype) => local_name(datatype.as_str()).into(),
            ValueType::Text => "text".into(),
            ValueType::AnyLiteral => "literal".into(),
            ValueType::View(view, _) => self.program.shapes[view].name.clone(),
            ValueType::Resource => "resource".into(),
            ValueType::Any => "other".into(),
            ValueType::Choice(choice) => self.sdk.choices[*choice].name.clone(),
            ValueType::Union(union) => self.sdk.unions[*union].name.clone(),
            ValueType::List(member) => format!("{} list", self.case_name(member)),
        }
    }

    fn type_name(&mut self, wanted: &[String]) -> String {
        let free = wanted.iter().find(|name| !self.type_names.contains(&spell(name, Case::Camel)));
        bare(&self.type_names.claim(free.unwrap_or(&wanted[wanted.len() - 1]), Case::Camel))
    }

    fn has_kind(&mut self, values: ConstraintId, kinds: Kinds) -> bool {
        let (label, kind) =
            (self.prover.root_label(values), self.prover.logic().test(Test::Kind(kinds)));
        let is_within = |fact| match self.prover.schema.logic[fact] {
            Constraint::Is(Atom::Test(Test::Kind(it))) => it.intersection(kinds) == it,
            _ => false,
        };
        // One attempt at such a node settles most cases, either way.
        let is_forced = label.iter().filter(|it| is_within(it.0)).map(|it| it.1).max();
        is_forced.is_some_and(|is_forced| is_forced || self.prover.entails(values, kind))
    }

    /// Whether the shapes have the constraint, and not only the prover.
    fn is_written(&self, constraint: ConstraintId) -> bool {
        (constraint.0 as usize) < self.written_constraints
    }
}
