//! Seeded data sets without runs of numbers: a tree, small enums and options, and small structs.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use wincode::{SchemaRead, SchemaWrite};

use super::data::{many, rng, sometimes, up_to, with_derives, word};

with_derives! {
    pub struct Document {
        pub title: String,
        pub sections: BTreeMap<u32, Element>,
    }

    pub struct Element {
        pub tag: Tag,
        pub anchor: Option<String>,
        pub attributes: BTreeMap<String, Attribute>,
        pub children: Vec<Content>,
    }

    pub enum Tag {
        Paragraph,
        List,
        Quote,
        Heading(u8),
    }

    pub enum Attribute {
        Flag(bool),
        Number(i64),
        Text(String),
        Words(Vec<String>),
    }

    pub enum Content {
        Break,
        Text(String),
        Link { target: u32, label: Option<String> },
        Element(Box<Element>),
    }

    pub struct Updates {
        pub updates: Vec<Update>,
    }

    pub struct Update {
        pub entity: u32,
        pub stance: Stance,
        pub health: Option<u16>,
        pub target: Option<u32>,
        pub velocity: Option<Point>,
        pub command: Command,
    }

    pub enum Stance {
        Standing,
        Crouching,
        Running,
    }

    pub struct Commands {
        pub commands: Vec<Command>,
    }

    pub enum Command {
        Wait(u32),
        Step { dx: i32, dy: i32 },
        Use(u64, u16),
    }

    pub struct Particles {
        pub particles: Vec<Particle>,
    }

    pub struct Particle {
        pub position: Point,
        pub velocity: Point,
        pub mass: f32,
        pub id: u32,
    }

    pub struct Point {
        pub x: f64,
        pub y: f64,
    }
}

/// A tree of maps, enums, options and short strings, five levels deep and about 1.5 MB long.
pub fn document() -> Document {
    let rng = &mut rng();
    Document {
        title: word(rng, 10, 30),
        sections: (0..900).map(|id| (id, element(rng, 4))).collect(),
    }
}

fn element(rng: &mut Rng, levels_below: u8) -> Element {
    let attributes = up_to(rng, 2, |rng| (word(rng, 2, 10), attribute(rng)));
    Element {
        tag: match rng.u8(..6) {
            0 => Tag::List,
            1 => Tag::Quote,
            2 => Tag::Heading(rng.u8(1..=6)),
            _ => Tag::Paragraph,
        },
        anchor: sometimes(rng, 4, |rng| word(rng, 4, 12)),
        attributes: attributes.into_iter().collect(),
        children: up_to(rng, 8, |rng| content(rng, levels_below)),
    }
}

fn attribute(rng: &mut Rng) -> Attribute {
    match rng.u8(..6) {
        0 => Attribute::Flag(rng.bool()),
        1 | 2 => Attribute::Number(rng.i64(-100..2000)),
        3 | 4 => Attribute::Text(word(rng, 3, 16)),
        _ => Attribute::Words(up_to(rng, 3, |rng| word(rng, 3, 8))),
    }
}

fn content(rng: &mut Rng, levels_below: u8) -> Content {
    match rng.u8(..8) {
        0 => Content::Break,
        1 => Content::Link {
            target: rng.u32(..900),
            label: sometimes(rng, 2, |rng| word(rng, 4, 12)),
        },
        2..=4 if levels_below > 0 => Content::Element(Box::new(element(rng, levels_below - 1))),
        _ => Content::Text(word(rng, 2, 24)),
    }
}

/// 20,000 updates of a game's state, each of two small enums and three options.
pub fn updates() -> Updates {
    let updates = many(&mut rng(), 20_000, |rng| Update {
        entity: rng.u32(..5000),
        stance: match rng.u8(..4) {
            0 => Stance::Crouching,
            1 => Stance::Running,
            _ => Stance::Standing,
        },
        health: sometimes(rng, 4, |rng| rng.u16(..1000)),
        target: sometimes(rng, 5, |rng| rng.u32(..5000)),
        velocity: sometimes(rng, 2, point),
        command: command(rng),
    });
    Updates { updates }
}

/// 50,000 values of an enum with three variants of integers.
pub fn commands() -> Commands {
    let commands = many(&mut rng(), 50_000, command);
    Commands { commands }
}

fn command(rng: &mut Rng) -> Command {
    match rng.u8(..3) {
        0 => Command::Wait(rng.u32(..1000)),
        1 => Command::Step {
            dx: rng.i32(-100..100),
            dy: rng.i32(-100..100),
        },
        _ => Command::Use(rng.u64(..1 << 40), rng.u16(..40)),
    }
}

/// 50,000 structs of 40 bytes, which hold only numbers.
pub fn particles() -> Particles {
    let particles = many(&mut rng(), 50_000, |rng| Particle {
        position: point(rng),
        velocity: point(rng),
        mass: rng.f32(),
        id: rng.u32(..),
    });
    Particles { particles }
}

fn point(rng: &mut Rng) -> Point {
    let [x, y] = [(); 2].map(|()| rng.f64() * 200.0 - 100.0);
    Point { x, y }
}
