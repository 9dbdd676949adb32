//! The constraint components of SHACL Core, in the constraint logic.

use super::graph::Statement;
use super::parameters::{IllFormed, Read};
use super::reader::Reader;
use lshc_runtime::internal::{
    Atom, Bound, Check, Comparison, ConstraintId, Kinds, PathId, Pattern, Rule, Test, sh,
};
use oxigraph::model::Term;

/// The components that mean nothing on a node shape.
const NEED_A_PATH: [&str; 7] = [
    "minCount",
    "maxCount",
    "uniqueLang",
    "lessThan",
    "lessThanOrEquals",
    "qualifiedMinCount",
    "qualifiedMaxCount",
];

impl<'a> Reader<'a> {
    pub fn rules(&mut self, shape: &'a Term, path: Option<PathId>) -> Vec<Rule> {
        let mut rules = Vec::new();
        for statement in self.graph.about(shape) {
            let Some(name) = statement.parameter() else { continue };
            if path.is_none() && NEED_A_PATH.contains(&name) {
                let title = format!("`sh:{name}` is ignored, because its shape has no `sh:path`");
                self.warn(
                    statement,
                    &title,
                    "give the shape a path, or move this into an `sh:property`",
                );
            } else if let Some(Some(check)) =
                self.attempt(|reader| reader.check(shape, path, name, statement))
            {
                rules.push(Rule { component: name[..1].to_uppercase() + &name[1..], check });
            }
        }
        rules
    }

    fn check(
        &mut self,
        shape: &'a Term,
        path: Option<PathId>,
        name: &str,
        statement: &'a Statement,
    ) -> Read<'a, Option<Check>> {
        if name == "property" {
            let is_defined = !self.graph.about(&statement.object).is_empty();
            if is_defined && self.graph.parameters(&statement.object, "path").is_empty() {
                self.warn(
                    statement,
                    "this property shape has no `sh:path`, so it is ignored",
                    "give it a path, or use `sh:node`",
                );
                return Ok(None);
            }
            return Ok(Some(Check::Property(self.shape(&statement.object, statement)?)));
        }
        if let Some(test) = self.test(shape, name, statement)? {
            return Ok(Some(Check::Values(self.logic().test(test))));
        }
        if let Some(constraint) = self.on_each_value(shape, name, statement)? {
            return Ok(Some(Check::Values(constraint)));
        }
        Ok(self.on_focus(shape, path, name, statement)?.map(Check::Focus))
    }

    fn test(
        &mut self,
        shape: &Term,
        name: &str,
        statement: &'a Statement,
    ) -> Read<'a, Option<Test>> {
        let range = |bound| Ok(Test::Range(bound, statement.literal()?.clone()));
        Ok(Some(match name {
            "datatype" => Test::Datatype(statement.iri()?.clone()),
            "nodeKind" => {
                let kinds =
                    Kinds::NAMED.iter().find(|(name, _)| statement.object == sh(name).into());
                let expected =
                    "sh:IRI, sh:BlankNode, sh:Literal, or a pair such as sh:BlankNodeOrIRI";
                Test::Kind(kinds.ok_or_else(|| IllFormed::new(statement, expected))?.1)
            }
            "minInclusive" => range(Bound::MinInclusive)?,
            "minExclusive" => range(Bound::MinExclusive)?,
            "maxInclusive" => range(Bound::MaxInclusive)?,
            "maxExclusive" => range(Bound::MaxExclusive)?,
            "minLength" => Test::MinLength(statement.count()?),
            "maxLength" => Test::MaxLength(statement.count()?),
            "pattern" => {
                let flags = self.single(shape, "flags")?.map(Statement::literal).transpose()?;
                let pattern =
                    Pattern::new(statement.literal()?.value(), flags.map_or("", |it| it.value()));
                let invalid =
                    |reason| IllFormed::new(statement, format!("a regular expression: {reason}"));
                Test::Pattern(pattern.map_err(invalid)?)
            }
            _ => return Ok(None),
        }))
    }

    fn on_each_value(
        &mut self,
        shape: &'a Term,
        name: &str,
        statement: &'a Statement,
    ) -> Read<'a, Option<ConstraintId>> {
        Ok(Some(match name {
            "class" => {
                let class = self.logic().term(statement.iri()?.clone());
                self.logic().is(Atom::Class(class))
            }
            "node" => self.reference(&statement.object, statement)?,
            "not" => {
                let operand = self.reference(&statement.object, statement)?;
                self.logic().not(operand)
            }
            "and" => {
                let members =
                    self.each(statement, |reader, member| reader.reference(member, statement))?;
                self.logic().and(members)
            }
            "or" => {
                let members =
                    self.each(statement, |reader, member| reader.reference(member, statement))?;
                self.logic().or(members)
            }
            "xone" => {
                let members =
                    self.each(statement, |reader, member| reader.reference(member, statement))?;
                let only = |at: usize| {
                    self.only(members[at], [&members[..at], &members[at + 1..]].concat())
                };
                let cases: Vec<_> = (0..members.len()).map(only).collect();
                self.logic().or(cases)
            }
            "in" => {
                let members = self
                    .each(statement, |reader, member| Ok(reader.logic().value(member.clone())))?;
                self.logic().or(members)
            }
            "languageIn" => {
                let ranges = self.each(statement, |reader, member| match member {
                    Term::Literal(range) => {
                        Ok(reader.logic().test(Test::Language(range.value().to_lowercase())))
                    }
                    _ => Err(IllFormed::new(statement, "a list of strings")),
                })?;
                self.logic().or(ranges)
            }
            "closed" if statement.boolean()? => self.closed(shape)?,
            _ => return Ok(None),
        }))
    }

    fn on_focus(
        &mut self,
        shape: &'a Term,
        path: Option<PathId>,
        name: &str,
        statement: &'a Statement,
    ) -> Read<'a, Option<ConstraintId>> {
        let mut pair = |comparison| {
            let other = self.logic().term(statement.iri()?.clone());
            Ok(self.logic().is(Atom::Pair(comparison, path, other)))
        };
        Ok(Some(match (name, path) {
            ("equals", _) => pair(Comparison::Equals)?,
            ("disjoint", _) => pair(Comparison::Disjoint)?,
            ("lessThan", _) => pair(Comparison::LessThan)?,
            ("lessThanOrEquals", _) => pair(Comparison::LessThanOrEquals)?,
            ("hasValue", _) => {
                let value = self.logic().value(statement.object.clone());
                path.map_or(value, |path| self.logic().at_least(1, path, value))
            }
            ("minCount", Some(path)) => {
                self.logic().at_least(statement.count()?, path, ConstraintId::TOP)
            }
            ("maxCount", Some(path)) => {
                self.logic().at_most(statement.count()?, path, ConstraintId::TOP)
            }
            ("uniqueLang", Some(path)) if statement.boolean()? => {
                self.logic().is(Atom::UniqueLang(path))
            }
            ("qualifiedMinCount" | "qualifiedMaxCount", Some(path)) => {
                let Some(of) = self.qualifier(shape)? else { return Ok(None) };
                match name {
                    "qualifiedMinCount" => self.logic().at_least(statement.count()?, path, of),
                    _ => self.logic().at_most(statement.count()?, path, of),
                }
            }
            _ => return Ok(None),
        }))
    }

    /// What a qualified count counts.
    fn qualifier(&mut self, shape: &'a Term) -> Read<'a, Option<ConstraintId>> {
        let Some(own) = self.single(shape, "qualifiedValueShape")? else { return Ok(None) };
        let graph = self.graph;
        let mut siblings = Vec::new();
        if self
            .single(shape, "qualifiedValueShapesDisjoint")?
            .map(Statement::boolean)
            .transpose()?
            == Some(true)
        {
            let families =
                graph.referrers(shape).map(|parent| graph.parameters(parent, "property"));
            let properties =
                families.filter(|family| family.iter().any(|it| it.object == *shape)).flatten();
            for sibling in
                properties.flat_map(|it| graph.parameters(&it.object, "qualifiedValueShape"))
            {
                if sibling.object != own.object {
                    siblings.push(self.reference(&sibling.object, sibling)?);
                }
            }
        }
        let own = self.reference(&own.object, own)?;
        Ok(Some(self.only(own, siblings)))
    }

    fn closed(&mut self, shape: &'a Term) -> Read<'a, ConstraintId> {
        let graph = self.graph;
        let properties = graph.parameters(shape, "property").into_iter();
        let mut allowed: Vec<_> = properties
            .flat_map(|it| graph.parameters(&it.object, "path"))
            .map(|it| &it.object)
            .collect();
        for ignored in graph.parameters(shape, "ignoredProperties") {
            allowed.extend(self.members(ignored)?);
        }
        let predicates = allowed.into_iter().filter(|path| path.is_named_node());
        let mut allowed: Vec<_> =
            predicates.map(|predicate| self.logic().term(predicate.clone())).collect();
        allowed.sort_unstable();
        allowed.dedup();
        Ok(self.logic().is(Atom::Closed(allowed)))
    }

    /// `wanted` and none of `others`.
    fn only(&mut self, wanted: ConstraintId, others: Vec<ConstraintId>) -> ConstraintId {
        let logic = self.logic();
        let any_other = logic.or(others);
        let no_other = logic.not(any_other);
        logic.and([wanted, no_other])
    }

    fn each(
        &mut self,
        list: &'a Statement,
        read: impl Fn(&mut Self, &'a Term) -> Read<'a, ConstraintId>,
    ) -> Read<'a, Vec<ConstraintId>> {
        self.members(list)?.into_iter().map(|member| read(self, member)).collect()
    }
}
