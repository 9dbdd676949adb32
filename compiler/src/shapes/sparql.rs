//! SHACL-SPARQL: `sh:sparql`, and constraint components with SPARQL validators.

use super::graph::Statement;
use super::parameters::{IllFormed, Read};
use super::reader::Reader;
use crate::ontology::owl;
use indexmap::{IndexMap, IndexSet};
use lshc_runtime::internal::algebra::{Part, pattern_of, walk};
use lshc_runtime::internal::{
    Atom, Check, PathId, Prefixes, Rule, SHAPES_GRAPH, Schema, SparqlConstraint, local_name, sh,
};
use oxigraph::model::{NamedNode, Term};
use spargebra::algebra::GraphPattern;
use spargebra::{Query, SparqlParser};

pub(super) struct Component<'a> {
    iri: &'a NamedNode,
    /// Each predicate, and whether it is optional.
    parameters: Vec<(&'a NamedNode, bool)>,
}

type Bindings = Vec<(String, Term)>;

/// The most uses of one component that the values of a shape's parameters can multiply into.
const MAX_COMBINATIONS: usize = 10_000;

impl<'a> Reader<'a> {
    /// The components that the graph declares. SHACL's own vocabulary declares the core ones.
    pub fn find_components(&self) -> Vec<Component<'a>> {
        let graph = self.graph;
        let component = |subject: &'a Term| {
            let Term::NamedNode(iri) = subject else { return None };
            let parameter = |it: &'a Statement| {
                let is_optional = graph
                    .parameters(&it.object, "optional")
                    .iter()
                    .any(|it| it.boolean().unwrap_or(false));
                Some((graph.parameters(&it.object, "path").first()?.iri().ok()?, is_optional))
            };
            let parameters: Vec<_> =
                graph.parameters(subject, "parameter").into_iter().filter_map(parameter).collect();
            let is_declared = parameters.iter().any(|(_, is_optional)| !is_optional)
                && *iri != sh(local_name(iri.as_str()));
            (is_declared && graph.is_instance(subject, &[sh("ConstraintComponent").as_ref()]))
                .then_some(Component { iri, parameters })
        };
        graph.subjects().filter_map(component).collect()
    }

    pub fn sparql_rules(&mut self, shape: &'a Term, path: Option<PathId>) -> Vec<Rule> {
        let mut rules = Vec::new();
        for statement in self.graph.parameters(shape, "sparql") {
            if self.attempt(|reader| reader.is_deactivated(&statement.object)) == Some(false) {
                let base = SparqlConstraint {
                    path,
                    source: Some(statement.object.clone()),
                    ..Default::default()
                };
                let check = self.attempt(|reader| reader.sparql_check(shape, statement, base));
                rules.extend(check.map(|check| Rule { component: "SPARQL".into(), check }));
            }
        }
        for component in self.components.clone().iter() {
            let Some((mention, uses)) = self.uses(shape, component) else { continue };
            let (subject, kind) = (
                component.iri.clone().into(),
                if path.is_some() { "propertyValidator" } else { "nodeValidator" },
            );
            let Some(validator) = [kind, "validator"]
                .iter()
                .find_map(|kind| self.graph.parameters(&subject, kind).pop())
            else {
                self.warn(
                    mention,
                    "this constraint's component has no validator, so it is not checked",
                    "give the component an `sh:validator`",
                );
                continue;
            };
            let messages = self
                .graph
                .parameters(&subject, "message")
                .into_iter()
                .filter_map(|it| it.literal().ok().cloned());
            let base =
                SparqlConstraint { path, messages: messages.collect(), ..Default::default() };
            for bindings in uses {
                let check = self.attempt(|reader| {
                    reader.sparql_check(
                        shape,
                        validator,
                        SparqlConstraint { bindings, ..base.clone() },
                    )
                });
                rules.extend(
                    check.map(|check| Rule { component: component.iri.as_str().into(), check }),
                );
            }
        }
        rules
    }

    /// Each way to give the parameters the shape's values, if it has all that are needed.
    fn uses(
        &mut self,
        shape: &Term,
        component: &Component<'_>,
    ) -> Option<(&'a Statement, Vec<Bindings>)> {
        let (mut mention, mut uses) = (None, vec![Bindings::new()]);
        for (predicate, is_optional) in &component.parameters {
            let values = self.graph.statements(shape, predicate.as_str());
            match values.first() {
                None if *is_optional => continue,
                None => return None,
                Some(first) if uses.len() * values.len() > MAX_COMBINATIONS => {
                    return self.attempt(|_| {
                        Err(IllFormed::new(
                            first,
                            format!("values that give at most {MAX_COMBINATIONS} combinations"),
                        ))
                    });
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
        let (holder, ask) = (&mention.object, self.single(&mention.object, "ask")?);
        let query = self.single(holder, "select")?.or(ask.filter(|_| constraint.source.is_none()));
        let query = query
            .ok_or_else(|| IllFormed::new(mention, "a node with a query, such as `sh:select`"))?;
        let mut text = query.literal()?.value().to_owned();
        if let Some(path) = constraint.path {
            let mut unprefixed = Schema::default();
            let path = unprefixed.logic.import_path(self.logic(), path);
            text = text.replace("$PATH", &unprefixed.show_path(path));
        }
        let messages = self.graph.parameters(holder, "message");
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
            (&algebra, query.parameter()),
            (Query::Ask { .. }, Some("ask")) | (Query::Select { .. }, Some("select"))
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
        let mut owners: IndexSet<_> =
            self.graph.parameters(holder, "prefixes").into_iter().map(|it| &it.object).collect();
        let (mut declared, mut position) = (IndexMap::new(), 0);
        while let Some(&owner) = owners.get_index(position) {
            owners.extend(
                self.graph.statements(owner, &owl("imports")).into_iter().map(|it| &it.object),
            );
            for declaration in self.graph.parameters(owner, "declare") {
                let value = |name| {
                    Some(
                        self.graph
                            .parameters(&declaration.object, name)
                            .pop()?
                            .literal()
                            .ok()?
                            .value(),
                    )
                };
                declared.extend(
                    value("prefix")
                        .zip(value("namespace").filter(|&it| NamedNode::new(it).is_ok())),
                );
            }
            position += 1;
        }
        let mut prefixes = Prefixes::default();
        prefixes.extend(declared);
        prefixes
    }
}

/// What the standard rules out, because pre-binding would have no clear meaning in it.
fn unsupported_construct(query: &mut Query, pre_bound: &[&str]) -> Option<&'static str> {
    let (mut found, mut projections) = (None, 0);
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
