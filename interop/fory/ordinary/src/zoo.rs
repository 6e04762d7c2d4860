//! The Rust types for the classes in java/zoo and python/zoo.py, and a sample of each.

use std::collections::BTreeMap;
use std::rc::Rc;

use polywire::fory::{self, Config, Shared};
use polywire::types::{Array, Bytes};
use serde::{Deserialize, Serialize};

macro_rules! with_derives {
    ($($item:item)*) => {$(
        #[derive(Debug, PartialEq, Serialize, Deserialize)]
        $item
    )*};
}

with_derives! {
    pub struct Dog { name: String }
    pub struct Cat { name: String }
    pub enum Pet { Dog(Dog), Cat(Cat) }
    pub enum Sound { Hertz(i64), Word(String) }
    pub struct Home {
        favourite: Pet,
        pets: Vec<Pet>,
        rooms: BTreeMap<String, Pet>,
        doorbell: Sound,
    }

    pub struct Animal { name: String }
    pub struct Bird { name: String, wings: i32 }
    pub enum AnyAnimal { Animal(Animal), Bird(Bird) }
    pub struct Aviary { oldest: AnyAnimal, residents: Vec<AnyAnimal> }

    pub struct Keeper { name: String }
    pub struct Pen {
        #[serde(with = "fory::shared")]
        keeper: Rc<Keeper>,
        #[serde(with = "fory::shared::option")]
        deputy: Option<Rc<Keeper>>,
    }
    pub struct Park {
        staff: Vec<Shared<Rc<Keeper>>>,
        rota: BTreeMap<String, Shared<Rc<Keeper>>>,
        pens: Vec<Pen>,
        rules: Shared<Rc<Vec<String>>>,
        posted: Shared<Rc<Vec<String>>>,
        director: Shared<Rc<Keeper>>,
    }

    pub enum Event { Click { x: i32, y: i32 }, Move(i32, String) }
    pub struct Log { first: Event, last: Event }

    #[serde(tag = "action", content = "detail")]
    pub enum Gate { Close, Admit(String) }
    pub struct Ticket {
        serial: u128,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        notes: Vec<String>,
        entry: Gate,
        exit: Gate,
    }

    pub struct Scan { thumbnail: Bytes, pixels: Bytes, code: Bytes, depths: Array<Vec<f32>> }
}

pub fn config() -> polywire::Result<Config> {
    Config::new()
        .register::<Dog>(1)?
        .register::<Cat>(2)?
        .register::<Animal>(3)?
        .register::<Bird>(4)?
        .register::<Home>(5)?
        .register::<Aviary>(6)?
        .register::<Keeper>(7)?
        .register::<Pen>(8)?
        .register::<Park>(9)?
        .register::<Log>(10)?
        .register::<Gate>(11)?
        .register::<Ticket>(12)?
        .register::<Scan>(13)?
        .register::<Event>(20)?
        .polymorphic::<Pet>()?
        .polymorphic::<Sound>()?
        .polymorphic::<AnyAnimal>()
}

pub fn pet() -> Pet {
    Pet::Cat(Cat { name: "tom".into() })
}

pub fn home() -> Home {
    let dog = || Pet::Dog(Dog { name: "rex".into() });
    Home {
        favourite: pet(),
        pets: vec![dog(), pet()],
        rooms: [("hall".into(), dog()), ("loft".into(), pet())].into(),
        doorbell: Sound::Word("ding".into()),
    }
}

pub fn aviary() -> Aviary {
    let (name, wings) = (|| "pip".to_owned(), 2);
    let bird = || {
        AnyAnimal::Bird(Bird {
            name: name(),
            wings,
        })
    };
    Aviary {
        oldest: bird(),
        residents: vec![AnyAnimal::Animal(Animal { name: name() }), bird()],
    }
}

pub fn park() -> Park {
    let keeper = |name: &str| Shared(Rc::new(Keeper { name: name.into() }));
    let (ann, bob) = (keeper("ann"), keeper("bob"));
    let pen = |deputy| Pen {
        keeper: bob.0.clone(),
        deputy,
    };
    let rules = Shared(Rc::new(vec!["no feeding".to_owned()]));
    Park {
        staff: vec![ann.clone(), bob.clone(), keeper("ann")],
        rota: [("mon".into(), bob.clone()), ("tue".into(), ann.clone())].into(),
        pens: vec![pen(Some(ann.0.clone())), pen(None)],
        posted: rules.clone(),
        rules,
        director: ann,
    }
}

pub fn log() -> Log {
    Log {
        first: Event::Click { x: 1, y: 2 },
        last: Event::Move(3, "up".into()),
    }
}

pub fn ticket() -> Ticket {
    Ticket {
        serial: u128::MAX,
        notes: Vec::new(),
        entry: Gate::Admit("child".into()),
        exit: Gate::Close,
    }
}

pub fn scan() -> Scan {
    Scan {
        thumbnail: Bytes(vec![1, 2, 3]),
        pixels: Bytes(vec![4, 5, 6, 7]),
        code: Bytes(vec![8]),
        depths: Array(vec![1.5, 2.0]),
    }
}
