//! How the runtimes spell a field's name.

/// A name in snake case, with a run of capitals as one word.
pub fn wire_name(name: &str) -> String {
    let mut snake = String::with_capacity(name.len() + 4);
    let mut previous = '_';
    let mut letters = name.chars().peekable();
    while let Some(letter) = letters.next() {
        let starts_word = match previous.is_ascii_uppercase() {
            true => letters.peek().is_some_and(char::is_ascii_lowercase),
            false => previous != '_',
        };
        if letter.is_ascii_uppercase() && starts_word {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
        previous = letter;
    }
    snake
}

/// pyfory drops a final underscore, by which Python avoids its keywords.
pub fn pyfory_name(name: &str) -> String {
    let snake = wire_name(name);
    snake.strip_suffix('_').unwrap_or(&snake).to_owned()
}

pub fn spellings(name: &str) -> Vec<String> {
    let java = name.chars().flat_map(|letter| {
        let mark = letter.is_ascii_uppercase().then_some('_');
        mark.into_iter().chain([letter.to_ascii_lowercase()])
    });
    vec![wire_name(name), pyfory_name(name), java.collect()]
}
