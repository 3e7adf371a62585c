//! The CSS that usvg's small parser skips.
//!
//! Each text is read twice: by cssparser, as a browser splits it, and by simplecss, which usvg uses.
//! Both return slices of the text, so an address tells whether the second kept what the first found.

use std::collections::HashSet;
use std::rc::Rc;

use cssparser::{Delimiter, Delimiters, ParseError, Parser, Token};
use simplecss::{Declaration, DeclarationTokenizer, Selector, StyleSheet};
use usvg::roxmltree::Document;

use super::values::{self, Finding, Origin, Scope};
use crate::svg::warnings::{Place, Warnings, quoted};

/// States that no element of a still picture is in.
const INTERACTIVE: &[&str] = &[
    "active",
    "focus",
    "focus-visible",
    "focus-within",
    "hover",
    "selection",
    "target",
    "visited",
];

pub(super) struct Rule<'a> {
    pub(super) selector: Selector<'a>,
    pub(super) findings: Vec<(Finding<'a>, Place)>,
}

/// A declaration, a rule or an at-rule.
struct Statement<'a> {
    /// What comes before the `;` or the block.
    head: &'a str,
    block: Option<&'a str>,
    /// Both counted from the line that the text starts on.
    line: u32,
    block_line: u32,
}

/// The rules that have findings, by specificity. What is lost whatever it matches is reported here.
pub(super) fn rules<'a>(
    document: &'a Document<'_>,
    sheets: &'a [(Place, String)],
    warnings: &Warnings,
) -> Vec<Rule<'a>> {
    let (mut rules, mut names) = (Vec::new(), None);
    for (start, text) in sheets {
        let mut kept = StyleSheet::parse(text).rules;
        let address = |rule: &simplecss::Rule<'_>| rule.declarations[0].name.as_ptr();
        kept.sort_by_key(address);
        for Statement { head, block, line, block_line } in statements(text) {
            if head.starts_with('@') {
                at_rule(head).inspect(|message| warnings.add(start.below(line), message));
                continue;
            }
            let Some(block) = block else { continue };
            let inside = block.as_bytes().as_ptr_range();
            let kept = &kept[kept.partition_point(|rule| address(rule) < inside.start)..];
            let kept = &kept[..kept.partition_point(|rule| address(rule) < inside.end)];
            let findings: Vec<_> =
                declarations(block, kept.first().map_or(&[], |it| &it.declarations))
                    .map(|(finding, line)| (finding, start.below(block_line + line)))
                    .collect();
            let kept: HashSet<_> = kept.iter().map(|rule| rule.selector.to_string()).collect();
            for text in split(head, Delimiter::Comma) {
                let selector = Selector::parse(text)
                    .filter(|selector| kept.is_empty() || kept.contains(&selector.to_string()));
                match selector {
                    Some(_) if findings.is_empty() => {}
                    Some(selector) => rules.push(Rule { selector, findings: findings.clone() }),
                    None if declarations(block, &[]).next().is_some()
                        && may_match(text, names.get_or_insert_with(|| Names::of(document))) =>
                    {
                        let message = format!(
                            "the rule for {} is skipped: its selector is not supported",
                            quoted(text)
                        );
                        warnings.add(start.below(line), message);
                    }
                    None => {}
                }
            }
        }
    }
    rules.sort_by_cached_key(|rule| rule.selector.specificity());
    rules
}

pub(super) fn style_attribute(text: &str) -> Rc<[Finding<'_>]> {
    let kept: Vec<_> = DeclarationTokenizer::from(text).collect();
    declarations(text, &kept).map(|(finding, _)| finding).collect()
}

/// The findings of a list of declarations, of which usvg gets those in `kept`, each with its line.
fn declarations<'a>(
    text: &'a str,
    kept: &[Declaration<'a>],
) -> impl Iterator<Item = (Finding<'a>, u32)> + use<'a> {
    let mut found = Vec::new();
    for Statement { head, block, line, .. } in statements(text) {
        let (name, value) = head.split_once(':').unwrap_or((head, ""));
        let own = kept.binary_search_by_key(&head.as_ptr(), |it| it.name.as_ptr());
        let own = own.ok().map(|index| kept[index]).filter(|own| is_whole(own.value, head));
        let (message, scope) = match (own, block) {
            (Some(own), None) => {
                let mut add = |finding| found.push((finding, line));
                values::check(own.name, own.value, Origin::Css, &mut add);
                continue;
            }
            (_, Some(_)) => {
                (format!("the nested rule {} is skipped", quoted(head)), Some(Scope::All))
            }
            (None, None) => (
                format!(
                    "the declaration {} is skipped, for CSS in it or before it that is not supported",
                    quoted(head)
                ),
                values::scope_of(name.trim(), value),
            ),
        };
        found.extend(scope.map(|scope| (Finding::Omission(message.into(), scope), line)));
    }
    found.into_iter()
}

/// Whether nothing but comments and `!important` follows `value`, which starts in `declaration`.
fn is_whole(value: &str, declaration: &str) -> bool {
    let end = value.as_bytes().as_ptr_range().end.addr() - declaration.as_ptr().addr();
    let mut rest = Parser::new(declaration.get(end..).unwrap_or_default());
    _ = rest.try_parse(cssparser::parse_important);
    rest.is_exhausted()
}

/// The warning for an at-rule, unless it has no bearing on a picture.
fn at_rule(head: &str) -> Option<String> {
    let end =
        head[1..].find(|c: char| !c.is_alphanumeric() && c != '-').map_or(head.len(), |at| at + 1);
    let (name, prelude) = (head[..end].to_ascii_lowercase(), head[end..].trim());
    match name.as_str() {
        "@charset" | "@namespace" | "@page" => None,
        "@media" if prelude.eq_ignore_ascii_case("print") => None,
        _ if name.ends_with("keyframes") => Some(format!(
            "animation is not supported, so {name:.80} {} is ignored",
            quoted(prelude)
        )),
        _ if prelude.is_empty() => Some(format!("{name:.80} is not supported, and is ignored")),
        _ => Some(format!("{name:.80} {} is not supported, and is ignored", quoted(prelude))),
    }
}

/// The tags, ids and classes that a document has.
struct Names<'a> {
    tags: HashSet<&'a str>,
    ids: HashSet<&'a str>,
    classes: HashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn of(document: &'a Document<'_>) -> Self {
        let values = |name| document.descendants().filter_map(move |node| node.attribute(name));
        Self {
            tags: document.descendants().map(|node| node.tag_name().name()).collect(),
            ids: values("id").collect(),
            classes: values("class").flat_map(str::split_ascii_whitespace).collect(),
        }
    }
}

/// Whether a selector asks for no name that the document lacks, and for no user's doing.
fn may_match(selector: &str, names: &Names<'_>) -> bool {
    let (mut parser, mut previous) = (Parser::new(selector), Token::Comma);
    while let Ok(token) = parser.next() {
        let can_hold = match (&previous, token) {
            (_, Token::IDHash(id)) => names.ids.contains(&**id),
            (Token::Delim('.'), Token::Ident(class)) => names.classes.contains(&**class),
            (Token::Colon, Token::Ident(state)) => !INTERACTIVE.contains(&&**state),
            (_, Token::Ident(tag)) => names.tags.contains(&**tag) || selector.contains('|'),
            _ => true,
        };
        if !can_hold {
            return false;
        }
        previous = token.clone();
    }
    true
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut parser = Parser::new(text);
    let statements = std::iter::from_fn(move || {
        parser.skip_whitespace();
        if parser.is_exhausted() {
            return None;
        }
        let line = parser.current_source_location().line;
        let head = take_until(&mut parser, Delimiter::Semicolon | Delimiter::CurlyBracketBlock);
        let block_line = parser.current_source_location().line;
        let block = matches!(parser.next(), Ok(Token::CurlyBracketBlock))
            .then(|| parser.parse_nested_block(take_all).unwrap_or_default());
        Some(Statement { head, block, line, block_line })
    });
    statements.filter(|statement| !statement.head.is_empty())
}

/// The parts of `text` between the delimiters that lie outside all brackets.
fn split(text: &str, delimiter: Delimiters) -> impl Iterator<Item = &str> {
    let mut parser = Parser::new(text);
    std::iter::from_fn(move || {
        parser.skip_whitespace();
        let part = (!parser.is_exhausted()).then(|| take_until(&mut parser, delimiter));
        _ = parser.next();
        part
    })
}

fn take_until<'a>(parser: &mut Parser<'a>, delimiters: Delimiters) -> &'a str {
    parser.parse_until_before(delimiters, take_all).unwrap_or_default().trim_end()
}

fn take_all<'a>(parser: &mut Parser<'a>) -> Result<&'a str, ParseError<()>> {
    let start = parser.position();
    while parser.next().is_ok() {}
    Ok(parser.slice_from(start))
}
