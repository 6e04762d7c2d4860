//! Compares documents.

use polywire::orientdb::{Document, Value};

/// Text that is the same for equal documents, whatever order Java's hash tables gave them.
pub fn unordered(mut document: Document) -> String {
    fn sorted(parts: impl Iterator<Item = String>) -> String {
        let mut parts: Vec<_> = parts.collect();
        parts.sort();
        parts.join(", ")
    }

    fn text(value: Value) -> String {
        match value {
            Value::Embedded(document) => unordered(document),
            Value::EmbeddedList(items) => format!(
                "[{}]",
                items.into_iter().map(text).collect::<Vec<_>>().join(", ")
            ),
            Value::EmbeddedSet(items) => format!("set({})", sorted(items.into_iter().map(text))),
            Value::EmbeddedMap(entries) => {
                let entries = entries
                    .into_iter()
                    .map(|(key, value)| format!("{key:?}: {}", text(value)));
                format!("map({})", sorted(entries))
            }
            Value::LinkSet(links) => format!(
                "links({})",
                sorted(links.iter().map(|link| format!("{link:?}")))
            ),
            Value::LinkMap(links) => format!(
                "linkmap({})",
                sorted(links.iter().map(|entry| format!("{entry:?}")))
            ),
            other => format!("{other:?}"),
        }
    }

    let class = document.class().to_owned();
    let fields = document
        .iter_mut()
        .map(|(name, value)| format!("{name}: {}", text(std::mem::take(value))));
    format!("{class}({})", sorted(fields))
}
