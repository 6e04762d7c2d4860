//! The error for text that has two readings.

use super::hex;
use crate::failure::Failure;

/// How many bytes of each reading are shown.
const SHOWN: usize = 12;

/// Each reading is a name and its bytes. Both are shown from just before where they part.
pub fn refuse(first: (&str, &[u8]), second: (&str, &[u8])) -> Failure {
    let alike = (first.1.iter().zip(second.1))
        .take_while(|(a, b)| a == b)
        .count();
    let start = alike.saturating_sub(SHOWN / 2);
    let show = |(name, bytes): (&str, &[u8])| {
        let shown: Vec<_> = (bytes[start..].chunks(1).take(SHOWN).map(hex::digits)).collect();
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let (before, after) = (dots(start > 0), dots(start + SHOWN < bytes.len()));
        format!("{name} ({before}{}{after})", shown.join(" "))
    };
    Failure::new(format!(
        "this is ambiguous: it may be {} or {}",
        show(first),
        show(second)
    ))
}
