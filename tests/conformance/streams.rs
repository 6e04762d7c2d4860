//! Slices, prefixes, readers, writers and appending all agree.

use std::io::{self, Read, Write};

use polywire::{ErrorKind, Limit};

use crate::case::{Case, Message, check_messages};
use crate::formats::{Format, each};
use crate::order::{Order, order};

/// Moves one byte for each call, and is interrupted before each.
struct Stuttering<T> {
    inner: T,
    interrupted: bool,
}

impl<T> Stuttering<T> {
    fn new(inner: T) -> Self {
        Self {
            inner,
            interrupted: false,
        }
    }

    fn turn(&mut self, len: usize) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        match self.interrupted {
            true => Err(io::ErrorKind::Interrupted.into()),
            false => Ok(len.min(1)),
        }
    }
}

impl<R: Read> Read for Stuttering<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.turn(out.len())?;
        self.inner.read(&mut out[..len])
    }
}

impl<W: Write> Write for Stuttering<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.turn(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Fails every call with an error of this kind.
struct Broken(io::ErrorKind);

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0, "cable cut"))
    }
}

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0, "cable cut"))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_to(format: &Format, writer: &mut dyn Write) -> polywire::Result<()> {
    dispatch!(&format.config, config => config.serialize_into(writer, &order()))
}

#[test]
fn appending_gives_the_same_bytes_wherever_they_start() {
    check_messages(|case, format, message| {
        let mut out = vec![0xaa; 301];
        case.samples
            .append(message.index, format, &mut out)
            .unwrap();
        let same = out == [&[0xaa; 301], &message.bytes[..]].concat();
        same.then_some(()).ok_or_else(|| hex::encode(&out[301..]))
    });
}

#[test]
#[cfg(exhaustive)]
fn a_prefix_and_a_reader_stop_where_the_message_does() {
    check_messages(|case, format, Message { printed, bytes, .. }| {
        for after in [&[0; 40][..], &[0xff; 40], bytes] {
            let input = [bytes, after].concat();
            let (mut whole, mut slow) = (&input[..], Stuttering::new(&input[..]));
            let reads = [
                case.samples.read(format, &input),
                (case.samples.read_from(format, &mut whole)).map(|read| (read, whole.len())),
                (case.samples.read_from(format, &mut slow)).map(|read| (read, slow.inner.len())),
            ];
            let expected = (printed.clone(), after.len());
            if reads
                .iter()
                .any(|read| read.as_ref().ok() != Some(&expected))
            {
                return Err(format!("expected {expected:?}, got {reads:?}"));
            }
        }
        Ok(())
    });
}

#[test]
#[cfg(exhaustive)]
fn a_message_cut_short_differs_from_the_end_of_a_stream() {
    check_messages(|case, format, Message { bytes, .. }| {
        for len in 0..bytes.len().min(200) {
            let from_slice = case.samples.read(format, &bytes[..len]).map(drop);
            let from_reader = case.samples.read_from(format, &mut &bytes[..len]).map(drop);
            let expected = if len == 0 {
                ErrorKind::EndOfStream
            } else {
                ErrorKind::UnexpectedEnd
            };
            match (&from_slice, &from_reader) {
                (Err(a), Err(b))
                    if a.kind() == ErrorKind::UnexpectedEnd && b.kind() == expected => {}
                _ => return Err(format!("cut at {len}: {from_slice:?}, {from_reader:?}")),
            }
        }
        Ok(())
    });
}

#[test]
#[cfg(exhaustive)]
fn a_changed_byte_means_the_same_to_a_slice_and_to_a_reader() {
    check_messages(|case, format, Message { bytes, index, .. }| {
        // A changed count of units would otherwise run for millions of rounds.
        let format = &format.clone().max_expansion(10_000);
        for at in 0..bytes.len().min(100) {
            let mut changed = bytes.clone();
            changed[at] ^= [0x01, 0x80, 0x02, 0x04, 0xff][(at + index) % 5];
            let mut rest = &changed[..];
            let from_reader = case.samples.read_from(format, &mut rest);
            let from_reader = from_reader.map(|read| (read, rest.len()));
            let from_slice = case.samples.read(format, &changed);
            if from_slice.as_ref().ok() != from_reader.as_ref().ok() && !is_unordered(case) {
                return Err(format!(
                    "{}: {from_slice:?}, {from_reader:?}",
                    hex::encode(changed)
                ));
            }
        }
        Ok(())
    });
}

#[test]
fn a_stream_of_messages_is_written_and_read_a_byte_at_a_time() {
    each(|format| {
        let format = format.knowing::<Order>();
        let mut writer = Stuttering::new(Vec::new());
        (0..3).for_each(|_| write_to(&format, &mut writer).unwrap());
        assert_eq!(writer.inner, format.write(&order()).unwrap().repeat(3));

        let mut reader = Stuttering::new(&writer.inner[..]);
        (0..3).for_each(|_| assert_eq!(format.read_from::<Order>(&mut reader).unwrap(), order()));
        let end = format.read_from::<Order>(&mut reader).unwrap_err();
        assert_eq!(end.kind(), ErrorKind::EndOfStream);
    });
}

#[test]
fn an_io_error_comes_back_as_itself() {
    use io::ErrorKind::{ConnectionReset, UnexpectedEof, WouldBlock};
    each(|format| {
        let format = format.knowing::<Order>();
        let bytes = format.write(&order()).unwrap();
        // A reader's own `UnexpectedEof`, as from a cut TLS stream, is no clean end.
        for kind in [ConnectionReset, WouldBlock, UnexpectedEof] {
            let read = |len| {
                format
                    .read_from::<Order>(&mut bytes[..len].chain(Broken(kind)))
                    .map(drop)
            };
            for result in (0..bytes.len())
                .map(read)
                .chain([write_to(&format, &mut Broken(kind))])
            {
                let error = result.unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Io, "{error}");
                assert_eq!(error.io_error().unwrap().kind(), kind);
                assert_eq!(io::Error::from(error).to_string(), "cable cut");
            }
            read(bytes.len()).unwrap();
        }
    });
}

#[test]
fn a_reader_takes_a_message_of_the_size_limit_and_no_more() {
    each(|format| {
        let format = format.knowing::<Order>();
        let bytes = format.write(&order()).unwrap();
        let read = |limit| {
            let mut rest = &bytes[..];
            let read = format
                .clone()
                .max_message_size(limit)
                .read_from::<Order>(&mut rest);
            assert!(bytes.len() - rest.len() <= limit);
            read
        };
        assert_eq!(read(bytes.len()).unwrap(), order());
        for error in (0..bytes.len()).map(|limit| read(limit).unwrap_err()) {
            assert_eq!(
                error.kind(),
                ErrorKind::Limit(Limit::MessageSize),
                "{error}"
            );
            assert!(error.to_string().contains("max_message_size"));
        }
    });
}

#[test]
fn bytes_after_a_message_are_an_error_at_their_offset() {
    each(|format| {
        let format = format.knowing::<Order>();
        let bytes = format.write(&order()).unwrap();
        let error = format
            .read::<Order>(&[&bytes[..], &[0]].concat())
            .unwrap_err();
        assert_eq!(
            (error.kind(), error.offset()),
            (ErrorKind::TrailingBytes, Some(bytes.len()))
        );
    });
}

#[test]
#[cfg(exhaustive)]
fn the_free_functions_are_the_default_config() {
    use std::collections::BTreeMap;
    type Map = BTreeMap<String, i32>;
    fn is_shareable<T: Clone + std::fmt::Debug + Default + Send + Sync + 'static>(_: &T) {}

    each(|format| {
        let map = Map::from([("a".into(), 1)]);
        dispatch!(&format.config, config => {
            is_shareable(config);
            let bytes = module::Config::new().serialize(&map).unwrap();
            assert_eq!(module::to_bytes(&map).unwrap(), bytes);
            let mut twice = Vec::new();
            module::append_to(&mut twice, &map).unwrap();
            module::to_writer(&mut twice, &map).unwrap();
            assert_eq!(twice, bytes.repeat(2));
            assert_eq!(module::from_bytes::<Map>(&bytes).unwrap(), map);
            assert_eq!(module::from_reader::<Map>(&twice[..]).unwrap(), map);
            assert_eq!(module::take_from_bytes(&twice).unwrap(), (map, &bytes[..]));
        });
    });
}

/// A hash table prints in another order each time.
fn is_unordered(case: &Case) -> bool {
    case.id == "collections"
}
