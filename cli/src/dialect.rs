//! The formats, and the choices that decide their bytes.

use std::fmt::{self, Display};
use std::str::FromStr;

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Bincode,
    Mysql,
    #[value(alias = "serialise++")]
    Serialisepp,
    Hazelcast,
    Fory,
    Fury,
    Orientdb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Choice {
    Fixint,
    Varint,
    LittleEndian,
    BigEndian,
    Documented,
    Latest,
    Shipped,
    Draft,
    SchemaIds,
    EmbedSchemas,
    Records,
    BuiltinTypes,
    Compatible,
    SchemaConsistent,
    Sli,
    Pvl,
    Utf8,
    Latin1,
    Utf16,
    V0,
    V1,
    V37,
    Projection,
}

impl Format {
    /// Groups of choices that exclude each other, each with its default first.
    fn groups(self) -> &'static [&'static [Choice]] {
        use Choice::*;
        match self {
            Self::Bincode => &[&[Fixint, Varint], &[LittleEndian, BigEndian]],
            Self::Mysql => &[],
            Self::Serialisepp => &[&[Documented, Latest]],
            Self::Hazelcast => &[
                &[Shipped, Draft],
                &[BigEndian, LittleEndian],
                &[SchemaIds, EmbedSchemas],
                &[Records, BuiltinTypes],
            ],
            Self::Fory => &[&[Compatible, SchemaConsistent]],
            Self::Fury => &[
                &[SchemaConsistent, Compatible],
                &[Sli, Pvl],
                &[Utf8, Latin1, Utf16],
            ],
            Self::Orientdb => &[&[V0, V1, V37, Projection]],
        }
    }

    pub fn offers(self, choice: Choice) -> bool {
        self.groups().iter().any(|group| group.contains(&choice))
    }

    /// Whether its bytes never say what they hold.
    pub fn is_positional(self) -> bool {
        matches!(self, Self::Bincode | Self::Mysql | Self::Serialisepp)
    }

    pub fn has_registrations(self) -> bool {
        matches!(self, Self::Fory | Self::Fury)
    }
}

impl Choice {
    /// The flag that makes this choice for every format of a command.
    pub fn flag(self) -> String {
        use Choice::*;
        match self {
            Varint | LittleEndian | BigEndian | EmbedSchemas | BuiltinTypes | Compatible
            | SchemaConsistent => {
                format!("--{self}")
            }
            Sli | Pvl => format!("--long-encoding {self}"),
            Utf8 | Latin1 | Utf16 => format!("--string-encoding {self}"),
            _ => format!("--dialect {self}"),
        }
    }
}

/// A format with one choice from each of its groups. It is typed as `bincode:varint,big-endian`.
#[derive(Clone, Debug)]
pub struct Dialect {
    pub format: Format,
    /// Of two in one group, the later one holds.
    choices: Vec<Choice>,
}

impl Dialect {
    pub fn has(&self, choice: Choice) -> bool {
        self.chosen().any(|chosen| chosen == choice)
    }

    fn chosen(&self) -> impl Iterator<Item = Choice> {
        self.format.groups().iter().map(|group| {
            let last = self.choices.iter().rfind(|choice| group.contains(choice));
            *last.unwrap_or(&group[0])
        })
    }

    /// With these choices wherever it has made none of its own.
    pub fn or(&self, defaults: &[Choice]) -> Self {
        let choices = [defaults, &self.choices].concat();
        Self { choices, ..*self }
    }

    /// The format's other dialects, the nearest first.
    pub fn others(&self) -> Vec<Self> {
        let mut all = vec![Vec::new()];
        for group in self.format.groups() {
            let extended = |choices: &Vec<Choice>| -> Vec<Vec<Choice>> {
                let with = |choice: &Choice| [&choices[..], &[*choice]].concat();
                group.iter().map(with).collect()
            };
            all = all.iter().flat_map(extended).collect();
        }
        let mut others: Vec<_> = (all.into_iter().map(|choices| Self { choices, ..*self }))
            .filter(|other| !other.changes_from(self).is_empty())
            .collect();
        others.sort_by_key(|other| other.changes_from(self).len());
        others
    }

    fn changes_from(&self, base: &Self) -> Vec<Choice> {
        self.chosen().filter(|choice| !base.has(*choice)).collect()
    }

    /// What to type for this dialect in place of `base`.
    pub fn flags_from(&self, base: &Self) -> String {
        let flags: Vec<_> = (self.changes_from(base).into_iter().map(Choice::flag)).collect();
        flags.join(" ")
    }
}

impl From<Format> for Dialect {
    fn from(format: Format) -> Self {
        let choices = Vec::new();
        Self { format, choices }
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, choices) = text.split_once(':').unwrap_or((text, ""));
        let format = Format::from_str(name, true)
            .map_err(|_| format!("the formats are {}", list(Format::value_variants())))?;
        let choice = |name| {
            let choice = Choice::from_str(name, true).ok();
            choice
                .filter(|choice| format.offers(*choice))
                .ok_or_else(|| match &format.groups().concat()[..] {
                    [] => format!("{format} has no dialects"),
                    offered => format!("{format} has {}", list(offered)),
                })
        };
        let choices = (choices.split_terminator(',').map(choice)).collect::<Result<_, _>>()?;
        Ok(Self { format, choices })
    }
}

pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let names: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    names.join(", ")
}

fn write_name(value: &impl ValueEnum, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let value = value.to_possible_value().expect("no variant is skipped");
    f.write_str(value.get_name())
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_name(self, f)
    }
}

impl Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_name(self, f)
    }
}

impl Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let defaults = Self::from(self.format);
        write!(f, "{}", self.format)?;
        for (index, choice) in self.changes_from(&defaults).iter().enumerate() {
            write!(f, "{}{choice}", if index == 0 { ':' } else { ',' })?;
        }
        Ok(())
    }
}
