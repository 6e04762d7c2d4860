//! The text of a bag, which holds all that its bytes do.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::{BagChange, BagTree, Content, LinkBag};
use crate::error::{Error, Result};
use crate::orientdb::link::Link;
use crate::orientdb::opaque::{Hex, Opaque, from_hex};
use crate::types::bridge::unparsable;

impl Display for LinkBag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::Embedded(links) => {
                f.write_str("[")?;
                for (index, link) in links.iter().enumerate() {
                    write!(f, "{}{link}", if index == 0 { "" } else { " " })?;
                }
                f.write_str("]")?;
            }
            Content::Tree(tree) => write_tree(f, tree)?,
        }
        self.uuid
            .map_or(Ok(()), |uuid| write!(f, " uuid={}", Hex(&uuid)))
    }
}

fn write_tree(f: &mut fmt::Formatter<'_>, tree: &BagTree) -> fmt::Result {
    write!(
        f,
        "tree:{}:{}:{}",
        tree.file_id, tree.page_index, tree.page_offset
    )?;
    if let Some(size) = tree.cached_size {
        write!(f, " size={size}")?;
    }
    tree.changes
        .iter()
        .try_for_each(|(link, change)| match change {
            BagChange::Difference(amount) => write!(f, " {link}{amount:+}"),
            BagChange::Absolute(amount) => write!(f, " {link}={amount}"),
        })
}

fn parse_change(word: &str) -> Option<(Link, BagChange)> {
    if let Some((link, amount)) = word.split_once('=') {
        return Some((
            link.parse().ok()?,
            BagChange::Absolute(amount.parse().ok()?),
        ));
    }
    let (link, amount) = word.split_at(word.rfind(['+', '-'])?);
    Some((
        link.parse().ok()?,
        BagChange::Difference(amount.parse().ok()?),
    ))
}

fn parse_tree(text: &str) -> Option<BagTree> {
    let mut words = text.split_whitespace();
    let (file, root) = words.next()?.strip_prefix("tree:")?.split_once(':')?;
    let (page, offset) = root.split_once(':')?;
    let mut tree = BagTree::new(file.parse().ok()?, page.parse().ok()?, offset.parse().ok()?);
    for word in words {
        match word.strip_prefix("size=") {
            Some(size) => tree.cached_size = Some(size.parse().ok()?),
            None => tree.changes.push(parse_change(word)?),
        }
    }
    Some(tree)
}

fn parse_bag(text: &str) -> Option<LinkBag> {
    let (content, uuid) = match text.split_once(" uuid=") {
        Some((content, uuid)) => (content, Some(from_hex(uuid)?.try_into().ok()?)),
        None => (text, None),
    };
    let Some(links) = content.strip_prefix('[') else {
        return Some(LinkBag {
            uuid,
            ..parse_tree(content)?.into()
        });
    };
    let links = links.strip_suffix(']')?.split_whitespace().map(str::parse);
    Some(LinkBag {
        uuid,
        content: Content::Embedded(links.collect::<Result<_>>().ok()?),
    })
}

impl FromStr for LinkBag {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_bag(text).ok_or_else(|| unparsable(text, Self::EXPECTING))
    }
}
