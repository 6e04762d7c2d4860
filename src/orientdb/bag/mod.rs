//! Link bags, in which a vertex keeps its edges.

pub(super) mod codec;
mod text;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::link::Link;
use super::opaque;

/// A LINKBAG: links in no particular order, which may repeat.
///
/// A database moves a large bag (of 40 links, by default) out of the record and into a tree. The
/// record then says only where the tree is, and [`links`](Self::links) gives `None`.
///
/// The text of an embedded bag is like `[#10:1 #11:300]`. That of a tree is like
/// `tree:7:2:1024 #10:1+1 #10:2=3`: its file, page and offset, then any pending changes.
///
/// ```
/// use polywire::orientdb::{Link, LinkBag};
///
/// let edges = LinkBag::from(vec![Link::new(10, 1)]);
/// assert_eq!(edges.links(), Some(&[Link::new(10, 1)][..]));
/// assert_eq!("tree:7:2:1024".parse::<LinkBag>()?.links(), None);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LinkBag {
    content: Content,
    uuid: Option<[u8; 16]>,
}

/// What V37 writes for no UUID. V1 may flag a UUID but never stores one, so that is kept as this.
const BLANK_UUID: [u8; 16] = [0xff; 16];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Content {
    Embedded(Vec<Link>),
    Tree(Box<BagTree>),
}

/// Where a database keeps the links of a large [`LinkBag`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BagTree {
    /// The file, or -1 if there is no tree yet.
    pub file_id: i64,
    /// The root's page in the file.
    pub page_index: i64,
    /// The root's offset in the page.
    pub page_offset: i32,
    /// Changes that are not in the tree yet. V1 cannot hold any.
    pub changes: Vec<(Link, BagChange)>,
    /// A stale count that OrientDB ignores, kept if it is not what the layout usually has.
    cached_size: Option<i32>,
}

/// A pending change to the number of times that a link is in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BagChange {
    /// Adds this, which may be negative, to the count.
    Difference(i32),
    /// Sets the count.
    Absolute(i32),
}

impl BagTree {
    /// The tree with this root, and no pending changes.
    pub const fn new(file_id: i64, page_index: i64, page_offset: i32) -> Self {
        Self {
            file_id,
            page_index,
            page_offset,
            changes: Vec::new(),
            cached_size: None,
        }
    }
}

impl LinkBag {
    /// The links, unless they are in a tree outside the record.
    pub fn links(&self) -> Option<&[Link]> {
        match &self.content {
            Content::Embedded(links) => Some(links),
            Content::Tree(_) => None,
        }
    }

    /// The links to change, unless they are in a tree outside the record.
    pub fn links_mut(&mut self) -> Option<&mut Vec<Link>> {
        match &mut self.content {
            Content::Embedded(links) => Some(links),
            Content::Tree(_) => None,
        }
    }

    /// Where the links are, if they are not in the record.
    pub fn tree(&self) -> Option<&BagTree> {
        match &self.content {
            Content::Embedded(_) => None,
            Content::Tree(tree) => Some(tree),
        }
    }

    /// The id by which a server and its client track the bag during a transaction.
    pub fn uuid(&self) -> Option<[u8; 16]> {
        self.uuid.filter(|uuid| *uuid != BLANK_UUID)
    }

    /// Sets or removes the [`uuid`](Self::uuid). V1 cannot hold one.
    pub fn set_uuid(&mut self, uuid: Option<[u8; 16]>) {
        self.uuid = uuid;
    }
}

/// An embedded bag with no links.
impl Default for LinkBag {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl From<Vec<Link>> for LinkBag {
    fn from(links: Vec<Link>) -> Self {
        Self {
            content: Content::Embedded(links),
            uuid: None,
        }
    }
}

impl From<BagTree> for LinkBag {
    fn from(tree: BagTree) -> Self {
        Self {
            content: Content::Tree(Box::new(tree)),
            uuid: None,
        }
    }
}

impl Serialize for LinkBag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        opaque::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for LinkBag {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        opaque::deserialize(deserializer)
    }
}
