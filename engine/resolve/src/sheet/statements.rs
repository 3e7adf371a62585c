//! Cuts CSS into declarations, rules and at-rules.

use cssparser::{Delimiter, ParseError, Parser, Token};

use crate::style::{Declaration, Origin};

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    /// What comes before the `;` or the block.
    pub(super) head: &'a str,
    pub(super) block: Option<&'a str>,
    /// Both counted from the line that the text starts on.
    pub(super) line: u32,
    pub(super) block_line: u32,
}

impl<'a> Statement<'a> {
    /// The name and the value.
    pub(super) fn as_declaration(self) -> Option<(&'a str, &'a str)> {
        let mut parser = Parser::new(self.head);
        let start = parser.position();
        parser.expect_ident().ok().filter(|_| self.block.is_none())?;
        let name = parser.slice_from(start);
        parser.expect_colon().ok()?;
        Some((name, &self.head[parser.position().byte_index()..]))
    }
}

/// The declarations of a `style` attribute or a keyframe.
pub(crate) fn declarations(text: &str, origin: Origin) -> Vec<Declaration> {
    let declaration = |it: Statement<'_>| {
        it.as_declaration().map(|(name, value)| Declaration::new(name, value, origin))
    };
    statements(text, true).filter_map(declaration).collect()
}

/// Unless it `has_declarations`, a `;` ends only an at-rule.
pub(super) fn statements(
    text: &str,
    has_declarations: bool,
) -> impl Iterator<Item = Statement<'_>> {
    let mut parser = Parser::new(text);
    std::iter::from_fn(move || {
        let is_comment = |parser: &mut Parser<'_>| {
            matches!(parser.next(), Ok(Token::CDO | Token::CDC)).then_some(()).ok_or(())
        };
        while parser.try_parse(is_comment).is_ok() {}
        parser.skip_whitespace();
        let first = text[parser.position().byte_index()..].chars().next()?;
        let ends = match has_declarations || first == '@' {
            true => Delimiter::Semicolon | Delimiter::CurlyBracketBlock,
            false => Delimiter::CurlyBracketBlock,
        };
        let line = parser.current_source_location().line;
        let head = parser.parse_until_before(ends, rest).unwrap_or_default().trim_end();
        let block_line = parser.current_source_location().line;
        let block = matches!(parser.next(), Ok(Token::CurlyBracketBlock))
            .then(|| parser.parse_nested_block(rest).unwrap_or_default());
        Some(Statement { head, block, line, block_line })
    })
}

fn rest<'a>(parser: &mut Parser<'a>) -> Result<&'a str, ParseError<()>> {
    let start = parser.position();
    while parser.next().is_ok() {}
    Ok(parser.slice_from(start))
}
