//! Reads a shape that was spelled out.

use std::collections::HashMap;

use super::{Document, LEAVES, Type, is_word_char, name_in};
use crate::error::{Error, Result};
use crate::shape::check::{MAX_NESTING, invalid, too_deep};
use crate::shape::{Body, Definition, Field, MARKER_PREFIX, Node, Shape, Variant, intern};

type Labels<'a> = HashMap<&'a str, usize>;

pub(super) fn shape(document: &Document) -> Result<Shape> {
    let mut labels = Labels::new();
    for (index, (label, _)) in document.types.0.iter().enumerate() {
        if labels.insert(label, index).is_some() {
            return Err(invalid(format_args!(
                "`{label}` is defined twice; call the second `{label}#2`"
            )));
        }
    }
    let root = whole(&document.root, &labels, Parser::node).map_err(|e| e.in_field("root"))?;
    let definitions = document.types.0.iter().map(|(label, text)| {
        let body = body(text, &labels).map_err(|error| error.in_field(label.clone()))?;
        Ok(Definition::new(intern::name(name_in(label)), body))
    });
    Shape::new(root, definitions.collect::<Result<_>>()?)
}

fn body<'a>(text: &'a Type, labels: &'a Labels<'a>) -> Result<Body> {
    Ok(match text {
        Type::Unit => Body::Unit,
        Type::Newtype(text) => Body::Newtype(whole(text, labels, Parser::node)?),
        Type::Tuple(texts) => Body::Tuple(each(texts, labels, Parser::node)?),
        Type::Struct(texts) => Body::Struct(each(texts, labels, Parser::field)?),
        Type::Enum(texts) => Body::Enum(each(texts, labels, Parser::variant)?),
    })
}

type Rule<'a, T> = fn(&mut Parser<'a>) -> Result<T>;

fn each<'a, T>(texts: &'a [String], labels: &'a Labels<'a>, rule: Rule<'a, T>) -> Result<Vec<T>> {
    let parse = |(index, text): (usize, &'a String)| {
        whole(text, labels, rule).map_err(|e| e.in_element(index))
    };
    texts.iter().enumerate().map(parse).collect()
}

fn whole<'a, T>(text: &'a str, labels: &'a Labels<'a>, rule: Rule<'a, T>) -> Result<T> {
    let mut parser = Parser {
        rest: text.trim_start(),
        labels,
        depth: 0,
    };
    let parsed = rule(&mut parser)?;
    match parser.rest {
        "" => Ok(parsed),
        _ => Err(parser.expected("the end")),
    }
}

struct Parser<'a> {
    /// Never starts with white space.
    rest: &'a str,
    labels: &'a Labels<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        match self.rest {
            "" => invalid(format_args!("expected {what}, found the end")),
            rest => invalid(format_args!("expected {what}, found `{rest:.24}`")),
        }
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = self.rest.starts_with(sign);
        if found {
            self.take(sign.len_utf8());
        }
        found
    }

    fn expect(&mut self, sign: char) -> Result<()> {
        if self.eat(sign) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{sign}`")))
        }
    }

    fn word(&mut self) -> Result<&'a str> {
        match self
            .rest
            .find(|c| !is_word_char(c))
            .unwrap_or(self.rest.len())
        {
            0 => Err(self.expected("a name")),
            len => Ok(self.take(len)),
        }
    }

    /// A word, or any text in backticks, where two of them stand for one.
    fn name(&mut self) -> Result<&'static str> {
        if !self.rest.starts_with('`') {
            return self.word().map(intern::name);
        }
        let mut end = 0;
        while self.rest[end..].starts_with('`') {
            let len = self.rest[end + 1..].find('`');
            end += 2 + len.ok_or_else(|| self.expected("a closing backtick"))?;
        }
        Ok(intern::name(&self.take(end)[1..end - 1].replace("``", "`")))
    }

    fn aliases(&mut self) -> Result<Vec<&'static str>> {
        let mut aliases = Vec::new();
        while self.eat('|') {
            aliases.push(self.name()?);
        }
        Ok(aliases)
    }

    /// The items up to `close`, and whether there was a comma.
    fn list<T>(&mut self, close: char, rule: Rule<'a, T>) -> Result<(Vec<T>, bool)> {
        let (mut items, mut has_comma) = (Vec::new(), self.eat(','));
        while !self.eat(close) {
            items.push(rule(self)?);
            if !self.eat(',') {
                self.expect(close)?;
                break;
            }
            has_comma = true;
        }
        Ok((items, has_comma))
    }

    fn field(&mut self) -> Result<Field> {
        let (name, aliases) = (self.name()?, self.aliases()?);
        self.expect(':')?;
        let node = self.node()?;
        Ok(Field {
            name,
            aliases,
            node,
        })
    }

    fn variant(&mut self) -> Result<Variant> {
        let (name, aliases) = (self.name()?, self.aliases()?);
        let body = if self.eat('{') {
            Body::Struct(self.list('}', Self::field)?.0)
        } else if self.eat('(') {
            match self.list(')', Self::node)? {
                (mut nodes, false) if nodes.len() == 1 => Body::Newtype(nodes.remove(0)),
                (nodes, _) => Body::Tuple(nodes),
            }
        } else {
            Body::Unit
        };
        Ok(Variant {
            name,
            aliases,
            body,
        })
    }

    fn node(&mut self) -> Result<Node> {
        if self.depth > MAX_NESTING {
            return Err(too_deep());
        }
        self.depth += 1;
        let node = if self.eat('(') {
            match self.list(')', Self::node)? {
                (nodes, false) if nodes.is_empty() => Node::Unit,
                (nodes, _) => Node::Tuple(nodes),
            }
        } else if self.eat('[') {
            self.array()?
        } else if self.rest.starts_with(MARKER_PREFIX) {
            let name = self.take(self.rest.find('(').unwrap_or(self.rest.len()));
            Node::marked(intern::name(name.trim_end()), self.enclosed('(', ')')?)
        } else if self.rest.starts_with('`') {
            match self.name()? {
                name if self.rest.starts_with('(') => Node::marked(name, self.enclosed('(', ')')?),
                label => self.named(label)?,
            }
        } else {
            self.by_word()?
        };
        self.depth -= 1;
        Ok(node)
    }

    fn enclosed(&mut self, open: char, close: char) -> Result<Node> {
        self.expect(open)?;
        let node = self.node()?;
        self.expect(close)?;
        Ok(node)
    }

    fn array(&mut self) -> Result<Node> {
        let element = self.node()?;
        self.expect(';')?;
        let len = self.word()?;
        let len = (len.parse()).map_err(|_| invalid(format_args!("`{len}` is not a length")))?;
        self.expect(']')?;
        Ok(Node::array(element, len))
    }

    fn by_word(&mut self) -> Result<Node> {
        match self.word()? {
            "Option" => self.enclosed('<', '>').map(Node::option),
            "Vec" => self.enclosed('<', '>').map(Node::seq),
            "Map" => {
                let (key, value) = (self.enclosed('<', ',')?, self.node()?);
                self.expect('>')?;
                Ok(Node::map(key, value))
            }
            word => match LEAVES.iter().find(|(name, _)| *name == word) {
                Some((_, leaf)) => Ok(leaf.clone()),
                None => self.named(word),
            },
        }
    }

    fn named(&self, label: &str) -> Result<Node> {
        let index = self.labels.get(label).copied().map(Node::Named);
        index.ok_or_else(|| invalid(format_args!("`{label}` is neither built in nor in `types`")))
    }
}
