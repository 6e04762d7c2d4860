//! Looks a city up in a large Serialise++ table by binary search, reading only the rows it visits.
//!
//! `cargo run --example serialisepp_lookup -- "City 04711"`

use std::cmp::Ordering;

use polywire::serialisepp::{self, View};
use serde::{Deserialize, Serialize};

/// `record<field<"edition", std::uint16_t>, field<"cities", dynamic_array<city>>>`, sorted by name.
#[derive(Serialize, Deserialize)]
struct Gazetteer {
    edition: u16,
    cities: Vec<City>,
}

#[derive(Debug, Serialize, Deserialize)]
struct City {
    name: String,
    position: [f32; 2],
    population: Option<u32>,
}

fn find(cities: &View<'_>, wanted: &str) -> polywire::Result<Option<City>> {
    let (mut low, mut high) = (0, cities.len()?);
    while low < high {
        let middle = low + (high - low) / 2;
        let city = cities.element(middle)?;
        match city.field("name")?.read::<&str>()?.cmp(wanted) {
            Ordering::Less => low = middle + 1,
            Ordering::Greater => high = middle,
            Ordering::Equal => return city.read().map(Some),
        }
    }
    Ok(None)
}

fn main() -> polywire::Result<()> {
    let city = |n: u16| City {
        name: format!("City {n:05}"),
        position: [f32::from(n % 90), f32::from(n % 180)],
        population: (n % 4 > 0).then(|| u32::from(n) * 37),
    };
    let cities = (0..50_000).map(city).collect();
    let bytes = serialisepp::to_bytes(&Gazetteer { edition: 3, cities })?;

    let wanted = std::env::args().nth(1).unwrap_or("City 04711".into());
    let table = serialisepp::view::<Gazetteer>(&bytes)?;
    let edition: u16 = table.field("edition")?.read()?;
    println!("edition {edition}, {} bytes", bytes.len());
    match find(&table.field("cities")?, &wanted)? {
        Some(city) => println!("{city:?}"),
        None => println!("there is no {wanted}"),
    }
    Ok(())
}
