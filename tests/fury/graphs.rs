//! Polymorphism and shared references, which the draft's first sentence promises.

use std::rc::Rc;

use polywire::fury::{Config, Shared};
use serde::{Deserialize, Serialize};

use crate::{Message, POINT, Point, consistent, evolving, pin};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Circle {
    radius: i8,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Figure {
    Dot(Point),
    Circle(Circle),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Drawing {
    focus: Shared<Rc<Figure>>,
    figures: Vec<Shared<Rc<Figure>>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    hidden: Vec<Figure>,
}

fn figures(config: Config) -> Config {
    let config = config.register::<Circle>(3).unwrap();
    config.register::<Drawing>(4).unwrap()
}

fn round_trip<T: Message>(config: &Config, value: &T) -> T {
    let read = config
        .deserialize(&config.serialize(value).unwrap())
        .unwrap();
    assert_eq!(&read, value);
    read
}

#[test]
fn an_enum_of_structs_is_its_struct_with_or_without_the_call() {
    let config = figures(consistent());
    for config in [config.clone(), config.polymorphic::<Figure>().unwrap()] {
        pin(&config, Figure::Dot(POINT), "06 ff 41 02 03");
        pin(&config, Figure::Circle(Circle { radius: 5 }), "06 ff 43 05");
    }
}

#[test]
fn inside_an_untagged_enum_it_keeps_the_name_of_its_variant() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Loose {
        Figure(Figure),
    }
    let config = figures(consistent()).register::<Figure>(5).unwrap();
    round_trip(&config, &Loose::Figure(Figure::Dot(POINT)));
}

#[test]
fn the_first_use_on_the_wire_has_the_shared_value() {
    let dot = Shared(Rc::new(Figure::Dot(POINT)));
    let circle = Shared(Rc::new(Figure::Circle(Circle { radius: 5 })));
    let drawing = Drawing {
        focus: circle.clone(),
        figures: vec![dot, circle],
        hidden: Vec::new(),
    };
    for config in [consistent(), evolving()].map(figures) {
        let read = round_trip(&config, &drawing);
        assert!(Rc::ptr_eq(&read.focus.0, &read.figures[1].0));
    }
    // Lists precede fields of any type. This one's items are tracked, undeclared and mixed.
    let digits = "06 00 44 ff 02 0d 00 41 0203 00 43 05 ff 00 fe02";
    pin(&figures(consistent()), drawing, digits);
}

#[test]
fn other_enums_with_data_need_the_call() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Cell {
        Number(i32),
        Wide(i128),
        Merged { rows: u8, columns: u8 },
    }
    let config = Config::new().decimals_as_text(true);
    let config = config.polymorphic::<Cell>().unwrap();
    pin(&config, Cell::Number(1), "06 ff 05 02");
    pin(&config, Cell::Wide(-7), "06 ff 0c 0a 2d37");
    let (rows, columns) = (1, 2);
    round_trip(&config, &Cell::Merged { rows, columns });
    round_trip(&config.compatible(true), &Cell::Merged { rows, columns });
}

#[test]
fn an_adjacently_tagged_enum_has_its_tag_as_a_string() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Order {
        Stop,
        Go(i8),
    }
    let config = Config::new().register::<Order>(1).unwrap();
    pin(&config, Order::Stop, "06 ff 41 ff 12 53746f70 fd");
    pin(&config, Order::Go(1), "06 ff 41 ff 0a 476f ff 02 01");
    round_trip(&config.compatible(true), &Order::Stop);
}
