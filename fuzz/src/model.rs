//! The types that the targets read and write.

use std::collections::{BTreeMap, BTreeSet};

use arbitrary::{Arbitrary, Unstructured};
use polywire::orientdb::{Link, LinkList};
use polywire::types::{self, BigInt, Date, Decimal, Duration, Time, Timestamp};
use polywire::{fory, hazelcast, mysql};
use serde::{Deserialize, Serialize};

macro_rules! models {
    ($($item:item)*) => {$(
        #[derive(Debug, Serialize, Deserialize, Arbitrary)]
        $item
    )*};
}

models! {
    /// What every format holds, and then `X`.
    pub struct Rich<X> {
        id: u32,
        name: String,
        tree: Tree,
        flag: bool,
        tiny: i8,
        short: u16,
        long: i64,
        single: f32,
        double: f64,
        color: Color,
        #[serde(with = "types::bytes")]
        blob: Vec<u8>,
        numbers: Vec<i64>,
        flags: Vec<bool>,
        #[serde(with = "types::array")]
        samples: Vec<f32>,
        hash: [u8; 4],
        words: Vec<Option<String>>,
        #[serde(with = "types::set")]
        tags: BTreeSet<String>,
        scores: BTreeMap<String, i32>,
        leaves: BTreeMap<i32, Option<Leaf>>,
        empties: Vec<Empty>,
        pair: (i32, String),
        extra: X,
    }

    /// An earlier version of [`Rich`], for which a reader has to skip most of a message.
    #[serde(rename = "Rich")]
    pub struct Older {
        id: u32,
        name: String,
        tree: Option<Leaf>,
    }

    pub struct Tree {
        label: i32,
        children: Vec<Tree>,
        next: Option<Box<Tree>>,
    }

    pub struct Leaf {
        label: i32,
    }

    pub struct Empty {}

    pub enum Color {
        Red,
        Green,
        Blue,
    }

    pub enum Choice {
        Nothing,
        Number(i64),
        Text(String),
        Leaf(Leaf),
    }

    pub enum Event {
        Idle,
        Moved(i16, i16),
        Renamed { from: String, to: Option<String>, mark: char },
    }

    /// The rest of serde's data model.
    pub struct Full {
        wide: (u64, i128),
        events: Vec<Event>,
        choice: Choice,
        nested: Vec<Option<Option<u8>>>,
        units: Vec<()>,
        common: Common,
        calendar: Calendar,
    }

    /// What every format but Hazelcast's draft holds.
    pub struct Common {
        level: Option<f64>,
        counts: Vec<Option<i32>>,
        grid: Vec<Vec<i16>>,
        times: Times,
    }

    pub struct Times {
        #[arbitrary(with = |u: &mut Unstructured| valid(Timestamp::new(u.arbitrary::<i32>()?.into(), millis(u)?)))]
        at: Timestamp,
        #[arbitrary(with = |u: &mut Unstructured| valid(Duration::new(u.arbitrary()?, millis(u)?)))]
        took: Duration,
    }

    pub struct Calendar {
        #[arbitrary(with = |u: &mut Unstructured| valid(Date::new(u.int_in_range(1753..=9999)?, u.int_in_range(1..=12)?, u.int_in_range(1..=28)?)))]
        day: Date,
        #[arbitrary(with = decimal)]
        amount: Decimal,
    }

    pub struct MysqlExtra {
        full: Full,
        #[serde(with = "mysql::compound")]
        compound: Tree,
        #[serde(with = "mysql::non_ignorable")]
        required: Option<String>,
        #[serde(with = "mysql::FixedWidth::<3>")]
        fixed: u16,
    }

    pub struct HazelcastExtra {
        events: Vec<Event>,
        wide: i128,
        calendar: Calendar,
        #[arbitrary(with = |u: &mut Unstructured| valid(Time::new(u.int_in_range(0..=23)?, 0, 59, millis(u)?)))]
        alarm: Time,
        #[serde(with = "hazelcast::utf16")]
        wide_text: String,
    }

    pub struct ForyExtra {
        choices: Vec<Choice>,
        unsigned: u64,
        #[serde(with = "fory::fixed")]
        fixed: i32,
        #[serde(with = "fory::tagged")]
        tagged: i64,
        common: Common,
        calendar: Calendar,
    }

    pub struct OrientDbExtra {
        events: Vec<Event>,
        loose: Loose,
        common: Common,
        calendar: Calendar,
        #[arbitrary(with = links)]
        links: LinkList<Vec<Option<Link>>>,
    }

    #[serde(untagged)]
    pub enum Loose {
        Number(i64),
        Words(Vec<String>),
    }
}

fn valid<T>(made: polywire::Result<T>) -> arbitrary::Result<T> {
    made.map_err(|_| arbitrary::Error::IncorrectFormat)
}

fn millis(u: &mut Unstructured<'_>) -> arbitrary::Result<u32> {
    Ok(u.int_in_range(0..=999)? * 1_000_000)
}

fn decimal(u: &mut Unstructured<'_>) -> arbitrary::Result<Decimal> {
    let unscaled = u.arbitrary::<i128>()? >> u.int_in_range(0..=127)?;
    Ok(Decimal::new(BigInt::from(unscaled), u.arbitrary()?))
}

fn links(u: &mut Unstructured<'_>) -> arbitrary::Result<LinkList<Vec<Option<Link>>>> {
    let ids: Vec<Option<(u8, u32)>> = u.arbitrary()?;
    let link = |(cluster, position): (u8, u32)| Link::new(cluster.into(), position.into());
    Ok(LinkList(ids.into_iter().map(|id| id.map(link)).collect()))
}
