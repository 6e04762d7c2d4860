//! Appends records to a journal file, and replays it after a crash has cut the last one short.

use std::fs::File;
use std::io::{BufReader, Seek};

use polywire::ErrorKind;
use polywire::bincode::Config;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
enum Entry {
    Deposit { account: String, cents: u64 },
    Close { account: String },
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = Config::new().varint().max_message_size(64 << 10);
    let path = std::env::temp_dir().join(format!("polywire-journal-{}", std::process::id()));

    let mut file = File::create_new(&path)?;
    for (account, cents) in [("savings", 12_500), ("travel", 300)] {
        let account = account.into();
        config.serialize_into(&mut file, &Entry::Deposit { account, cents })?;
    }
    config.serialize_into(
        &mut file,
        &Entry::Close {
            account: "travel".into(),
        },
    )?;
    file.set_len(file.metadata()?.len() - 2)?;

    file.rewind()?;
    let mut journal = BufReader::new(file);
    loop {
        let start = journal.stream_position()?;
        match config.deserialize_from::<Entry>(&mut journal) {
            Ok(entry) => println!("{entry:?}"),
            Err(error) if error.kind() == ErrorKind::EndOfStream => break,
            Err(error) if error.kind() == ErrorKind::UnexpectedEnd => {
                println!("dropping the torn entry at byte {start} ({error})");
                journal.get_ref().set_len(start)?;
                break;
            }
            Err(error) => return Err(error.into()),
        }
    }
    drop(journal);
    Ok(std::fs::remove_file(path)?)
}
