//! A document for the programs to write and read.

use super::*;

/// A document of 40 sections, with lists, tables and formulas.
pub fn sample() -> Document {
    let properties = [
        ("pages".into(), Property::Integer(120)),
        ("tags".into(), Property::List(vec![Property::Flag(true)])),
    ];
    Document {
        id: Id(1),
        title: "A field guide to mosses".into(),
        metadata: Metadata {
            authors: vec![Person {
                name: "The society".into(),
                email: None,
                role: Role::Author,
                address: None,
            }],
            created: Moment {
                seconds: 1_700_000_000,
                offset_minutes: 60,
            },
            changed: None,
            language: Some("en".into()),
            keywords: vec!["moss".into(), "botany".into()],
            status: Status::Published,
            properties: properties.into(),
        },
        sections: (0..10).map(|number| section(number, 3)).collect(),
        styles: BTreeMap::new(),
        notes: (0..50).map(|number| (number, note(number))).collect(),
        sources: HashMap::new(),
        history: Vec::new(),
        page: None,
        version: 3,
    }
}

fn section(number: u32, children: u32) -> Section {
    let item = |number| ListItem {
        blocks: vec![paragraph(number)],
        is_done: Some(number % 2 == 0),
    };
    let list = List {
        numbering: None,
        items: (0..3).map(item).collect(),
        is_tight: true,
    };
    Section {
        id: Id(number),
        heading: Some(Heading {
            level: 2,
            text: vec![Inline::Text(format!("Habitat {number}"))],
            numbering: None,
        }),
        blocks: vec![paragraph(number), Block::List(list), Block::Rule, table()],
        children: (0..children).map(|child| section(child, 0)).collect(),
        attributes: Attributes {
            anchor: Some(format!("habitat-{number}")),
            classes: vec!["wide".into()],
            data: [("season".into(), "spring".into())].into(),
        },
    }
}

fn paragraph(number: u32) -> Block {
    let styled = Styled {
        style: "latin".into(),
        text: vec![Inline::Text("Bryum argenteum".into())],
    };
    Block::Paragraph(Paragraph {
        text: vec![
            Inline::Text("On walls and pavements, look for ".into()),
            Inline::Styled(styled),
            Inline::Note(Id(number)),
            Inline::Break,
        ],
        style: None,
        alignment: Alignment::Left,
    })
}

fn table() -> Block {
    let cell = |number: u32| Cell {
        blocks: Vec::new(),
        columns: 1,
        rows: 1,
        formula: Some(Formula::Binary(Box::new(Binary {
            operator: Operator::Multiply,
            left: Formula::Symbol("area".into()),
            right: Formula::Number(number.into()),
        }))),
    };
    let row = |_| Row {
        cells: (0..3).map(cell).collect(),
        fill: None,
    };
    let column = |_| Column {
        width: Length::Percent(33.0),
        alignment: Alignment::Right,
    };
    Block::Table(Box::new(Table {
        columns: (0..3).map(column).collect(),
        header: None,
        rows: (0..2).map(row).collect(),
        caption: Vec::new(),
        border: None,
    }))
}

fn note(number: u32) -> Note {
    Note {
        blocks: vec![paragraph(number)],
        mark: None,
    }
}
