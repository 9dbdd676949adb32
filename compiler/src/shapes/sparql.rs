//! SHACL-SPARQL: `sh:sparql`, and constraint components with SPARQL validators.

use super::graph::Statement;
use super::parameters::{IllFormed, Read};
use super::reader::Reader;
use crate::ontology::owl;
use indexmap::{IndexMap, IndexSet};
use lshc_runtime::internal::algebra::{Part, pattern_of, walk};
use lshc_runtime::internal::{
    Atom, Check, Component, PathId, Prefixes, Rule, SHAPES_GRAPH, Schema, Sh, SparqlConstraint,
    Standard, local_name, sh,
};
use oxigraph::model::{NamedNode, Term};
use spargebra::algebra::GraphPattern;
use spargebra::{Query, SparqlParser};

/// A constraint component that the shapes graph declares.
pub(super) struct DeclaredComponent<'a> {
    iri: &'a NamedNode,
    /// Each predicate, and whether it is optional.
    parameters: Vec<(&'a NamedNode, bool)>,
}

type Bindings = Vec<(String, Term)>;

/// The most uses of one component that the values of a shape's parameters can multiply into.
const MAX_COMBINATIONS: usize = 10_000;

impl<'a> Reader<'a> {
    /// The components that the graph declares. SHACL's own vocabulary declares the core ones.
    pub fn find_components(&self) -> Vec<DeclaredComponent<'a>> {
        self.graph.subjects().filter_map(|subject| self.declared_component(subject)).collect()
    }

    fn declared_component(&self, subject: &'a Term) -> Option<DeclaredComponent<'a>> {
        let graph = self.graph;
        let Term::NamedNode(iri) = subject else { return None };
        let parameter = |it: &'a Statement| {
            let predicate = graph.values(&it.object, Sh::Path).first()?.iri().ok()?;
            let switches = graph.values(&it.object, Sh::Optional);
            Some((predicate, switches.iter().any(|it| it.boolean().unwrap_or(false))))
        };
        let parameters: Vec<_> =
            graph.values(subject, Sh::Parameter).into_iter().filter_map(parameter).collect();
        let is_declared = parameters.iter().any(|(_, is_optional)| !is_optional)
            && *iri != sh(local_name(iri.as_str()))
            && graph.is_instance(subject, &[sh("ConstraintComponent").as_ref()]);
        is_declared.then_some(DeclaredComponent { iri, parameters })
    }

    pub fn sparql_rules(&mut self, shape: &'a Term, path: Option<PathId>) -> Vec<Rule> {
        let mut rules = Vec::new();
        for statement in self.graph.values(shape, Standard::Sparql) {
            let source = &statement.object;
            if self.attempt(|reader| reader.is_on(source, Sh::Deactivated)) != Some(false) {
                continue;
            }
            let base =
                SparqlConstraint { path, source: Some(source.clone()), ..Default::default() };
            if let Some(check) = self.attempt(|reader| reader.sparql_check(shape, statement, base))
            {
                rules.push(self.rule(Standard::Sparql.into(), check, statement));
            }
        }
        for component in self.components.clone().iter() {
            rules.extend(self.component_rules(shape, path, component));
        }
        rules
    }

    /// A rule for each use that the shape makes of a declared component.
    fn component_rules(
        &mut self,
        shape: &'a Term,
        path: Option<PathId>,
        component: &DeclaredComponent<'a>,
    ) -> Vec<Rule> {
        let Some((mention, uses)) = self.uses(shape, component) else { return Vec::new() };
        let subject = Term::from(component.iri.clone());
        let specific = if path.is_some() { Sh::PropertyValidator } else { Sh::NodeValidator };
        let validator = |kind| self.graph.values(&subject, kind).pop();
        let Some(validator) = validator(specific).or_else(|| validator(Sh::Validator)) else {
            let title = "this constraint's component has no validator, so it is not checked";
            self.warn(mention, title, "give the component an `sh:validator`");
            return Vec::new();
        };
        let messages = self.graph.values(&subject, Sh::Message).into_iter();
        let messages = messages.filter_map(|it| it.literal().ok().cloned()).collect();
        let base = SparqlConstraint { path, messages, ..Default::default() };
        let mut rules = Vec::new();
        for bindings in uses {
            let constraint = SparqlConstraint { bindings, ..base.clone() };
            let check = self.attempt(|reader| reader.sparql_check(shape, validator, constraint));
            if let Some(check) = check {
                rules.push(self.rule(Component::Declared(component.iri.clone()), check, mention));
            }
        }
        rules
    }

    /// Each way to give the parameters the shape's values, if it has all that are needed.
    fn uses(
        &mut self,
        shape: &Term,
        component: &DeclaredComponent<'_>,
    ) -> Option<(&'a Statement, Vec<Bindings>)> {
        let mut mention = None;
        let mut uses = vec![Bindings::new()];
        for (predicate, is_optional) in &component.parameters {
            let values = self.graph.statements(shape, predicate.as_str());
            match values.first() {
                None if *is_optional => continue,
                None => return None,
                Some(first) if uses.len() * values.len() > MAX_COMBINATIONS => {
                    let limit = format!("values that give at most {MAX_COMBINATIONS} combinations");
                    return self.attempt(|_| Err(IllFormed::new(first, limit)));
                }
                Some(&first) => mention = Some(first),
            }
            let binding = |value: &Statement| {
                (local_name(predicate.as_str()).to_owned(), value.object.clone())
            };
            uses = uses
                .iter()
                .flat_map(|so_far| values.iter().map(|it| [&so_far[..], &[binding(it)]].concat()))
                .collect();
        }
        Some((mention?, uses))
    }

    /// `mention` leads to the node that holds the query.
    fn sparql_check(
        &mut self,
        shape: &Term,
        mention: &'a Statement,
        mut constraint: SparqlConstraint,
    ) -> Read<'a, Check> {
        let holder = &mention.object;
        // Only a component's validator may be an ASK query.
        let ask = self.single(holder, Sh::Ask)?.filter(|_| constraint.source.is_none());
        let query = self.single(holder, Sh::Select)?.or(ask);
        let query = query
            .ok_or_else(|| IllFormed::new(mention, "a node with a query, such as `sh:select`"))?;
        let mut text = query.literal()?.value().to_owned();
        if let Some(path) = constraint.path {
            let mut unprefixed = Schema::default();
            let path = unprefixed.logic.import_path(self.logic(), path);
            text = text.replace("$PATH", &unprefixed.show_path(path));
        }
        let messages = self.graph.values(holder, Sh::Message);
        if !messages.is_empty() {
            constraint.messages =
                messages.into_iter().map(|it| it.literal().cloned()).collect::<Result<_, _>>()?;
        }
        for (name, value) in [("currentShape", shape.clone()), ("shapesGraph", SHAPES_GRAPH.into())]
        {
            constraint.bindings.extend(text.contains(name).then(|| (name.into(), value)));
        }
        self.reads_shapes_graph |= text.contains("shapesGraph");

        let mut algebra;
        (constraint.text, algebra) = self.parse_query(holder, query, &text)?;
        constraint.is_ask = matches!(algebra, Query::Ask { .. });
        if !matches!(
            (&algebra, query.property),
            (Query::Ask { .. }, Some(Sh::Ask)) | (Query::Select { .. }, Some(Sh::Select))
        ) {
            return Err(IllFormed::new(query, "a query of the kind that it is named after"));
        }
        if let Some(construct) = unsupported_construct(&mut algebra, &constraint.parameters()) {
            return Err(IllFormed::new(
                query,
                format!("a query without {construct}, which SHACL forbids"),
            ));
        }
        Ok(Check::Focus(self.logic().is(Atom::Sparql(constraint.into()))))
    }

    /// The query with its prefixes, as text and parsed.
    fn parse_query(
        &mut self,
        holder: &Term,
        query: &'a Statement,
        text: &str,
    ) -> Read<'a, (String, Query)> {
        if let Some(excess) = lshc_runtime::internal::excess(text, false) {
            return Err(IllFormed::new(query, format!("a smaller query: this one {excess}")));
        }
        let parse = |prefixes: &Prefixes| {
            let used = prefixes.iter().filter(|(prefix, _)| text.contains(&format!("{prefix}:")));
            let text = used
                .map(|(prefix, namespace)| format!("PREFIX {prefix}: <{namespace}> "))
                .collect::<String>()
                + text;
            SparqlParser::new().parse_query(&text).map(|algebra| (text, algebra))
        };
        let mut prefixes = self.declared_prefixes(holder);
        prefixes.extend(Prefixes::STANDARD);
        parse(&prefixes).or_else(|error| {
            prefixes.extend(self.file_prefixes.iter());
            let cause: String = error.to_string().chars().take(120).collect();
            let parsed = parse(&prefixes)
                .map_err(|_| IllFormed::new(query, format!("a SPARQL query: {cause}")))?;
            self.warn(
                query,
                "this query uses a prefix that only the file declares",
                "declare it with `sh:prefixes` and `sh:declare`",
            );
            Ok(parsed)
        })
    }

    /// Those on the path `sh:prefixes/owl:imports*/sh:declare`.
    fn declared_prefixes(&self, holder: &Term) -> Prefixes {
        let graph = self.graph;
        let text = |declaration: &Term, property| {
            Some(graph.values(declaration, property).pop()?.literal().ok()?.value())
        };
        let mut owners: IndexSet<_> =
            graph.values(holder, Sh::Prefixes).into_iter().map(|it| &it.object).collect();
        let mut declared = IndexMap::new();
        let mut position = 0;
        while let Some(&owner) = owners.get_index(position) {
            position += 1;
            let imports = graph.statements(owner, &owl("imports"));
            owners.extend(imports.into_iter().map(|it| &it.object));
            for declaration in graph.values(owner, Sh::Declare) {
                if let Some(prefix) = text(&declaration.object, Sh::Prefix)
                    && let Some(namespace) = text(&declaration.object, Sh::Namespace)
                    && NamedNode::new(namespace).is_ok()
                {
                    declared.insert(prefix, namespace);
                }
            }
        }
        let mut prefixes = Prefixes::default();
        prefixes.extend(declared);
        prefixes
    }
}

/// What the standard rules out, because pre-binding would have no clear meaning in it.
fn unsupported_construct(query: &mut Query, pre_bound: &[&str]) -> Option<&'static str> {
    let mut found = None;
    let mut projections = 0;
    let has_own_projection = matches!(query, Query::Select { .. })
        || matches!(pattern_of(query), GraphPattern::Project { .. });
    walk(pattern_of(query), &mut |part| {
        let Part::Pattern(pattern) = part else { return };
        found = found.or(match pattern {
            GraphPattern::Minus { .. } => Some("MINUS"),
            GraphPattern::Service { .. } => Some("SERVICE"),
            GraphPattern::Values { variables, .. } if !variables.is_empty() => Some("VALUES"),
            GraphPattern::Extend { variable, .. } if pre_bound.contains(&variable.as_str()) => {
                Some("`AS` on a pre-bound variable")
            }
            GraphPattern::Project { variables, .. } => {
                projections += 1;
                let is_subquery = projections > usize::from(has_own_projection);
                (is_subquery && variables.iter().all(|it| it.as_str() != "this"))
                    .then_some("a subquery that hides `$this`")
            }
            _ => None,
        });
    });
    found
}
