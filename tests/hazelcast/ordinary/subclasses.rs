//! Subclasses together with interfaces, nulls and other versions of their class.

use std::collections::{BTreeMap, BTreeSet};

use polywire::hazelcast::{Config, FieldKind as Kind, Schema};
use serde::{Deserialize, Serialize};

use super::classes::{Owner, Vip, order, owner, vip};
use super::{adopted, adopting};
use crate::{round_trip, write_error};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Base {
    owner_name: String,
    nick_name: Option<String>,
    #[serde(default)]
    hit_counts: BTreeMap<i32, u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Leaf {
    own_note: Option<String>,
    #[serde(flatten)]
    base: Base,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Branch {
    first_child: Box<Tree>,
    #[serde(flatten)]
    base: Base,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Tree {
    Branch(Branch),
    Leaf(Leaf),
}

const BASE: [(&str, Kind); 4] = [
    ("ownerName", Kind::String),
    ("nickName", Kind::String),
    ("hitCounts!keys", Kind::ArrayOfNullableInt32),
    ("hitCounts!values", Kind::ArrayOfNullableInt32),
];

fn extending(type_name: &str, own: (&str, Kind)) -> Config {
    adopting(type_name, &[&BASE[..], &[own]].concat())
}

fn leaves() -> Config {
    extending("acme.Leaf", ("ownNote", Kind::String))
}

fn leaf() -> Leaf {
    Leaf {
        own_note: Some("new".into()),
        base: Base {
            owner_name: "Ann".into(),
            nick_name: Some("A".into()),
            hit_counts: [(1, 2)].into(),
        },
    }
}

#[test]
fn the_cluster_is_sent_the_schemas_of_variants_and_of_inherited_structs() {
    let config = adopted();
    let has_all = |schemas: Vec<Schema>, classes: &[&str]| {
        let names: BTreeSet<_> = schemas.iter().map(|schema| schema.type_name()).collect();
        (classes.iter()).all(|class| names.contains(&*format!("com.acme.ordinary.{class}")))
    };
    assert!(has_all(
        config.schemas_of::<Owner>().unwrap(),
        &["Owner", "Dog", "Cat"]
    ));
    assert!(has_all(
        config.schemas_of::<Vip>().unwrap(),
        &["VipCustomer", "Address"]
    ));
}

#[test]
fn a_subclass_may_come_first_in_a_tuple() {
    round_trip(&adopted(), &(order(), vip(), owner()));
}

#[test]
fn an_older_version_keeps_the_fields_that_the_adopted_one_lacks() {
    let bytes = round_trip(&leaves(), &leaf());
    let newer = adopting("acme.Leaf", &BASE[..1]);
    let config = leaves().adopt(newer.schemas().cloned()).unwrap();
    assert_eq!(config.deserialize::<Leaf>(&bytes).unwrap(), leaf());
}

#[test]
fn an_inherited_null_takes_its_default_or_names_its_field() {
    #[derive(Serialize, Deserialize)]
    #[serde(rename = "acme.Leaf")]
    struct Sparse {
        owner_name: Option<String>,
    }
    let read = |owner_name| {
        let bytes = leaves().serialize(&Sparse { owner_name }).unwrap();
        leaves().deserialize::<Leaf>(&bytes)
    };
    assert_eq!(read(Some(String::new())).unwrap(), Leaf::default());
    let error = read(None).unwrap_err().to_string();
    assert!(
        error.starts_with("owner_name: ") && error.contains("null"),
        "{error}"
    );
}

#[test]
fn a_subclass_may_hold_an_interface_of_subclasses() {
    #[derive(Serialize, Deserialize)]
    struct Twig {
        #[serde(flatten)]
        branch: Branch,
    }
    let branches = extending("acme.Branch", ("firstChild", Kind::Compact));
    let config = leaves().adopt(branches.schemas().cloned()).unwrap();
    let config = config.polymorphic::<Tree>().unwrap();
    let branch = || Branch {
        first_child: Box::new(Tree::Leaf(leaf())),
        base: leaf().base,
    };
    round_trip(&config, &Tree::Branch(branch()));

    let error = write_error(
        &config.rename("Twig", "acme.Branch"),
        &Twig { branch: branch() },
    );
    assert!(
        error.starts_with("first_child: ") && error.ends_with("own struct"),
        "{error}"
    );
}
