//! bincode's bytes beside bincode itself and its successors, and the bulk paths beside a copy.

mod common;

use std::fmt::Debug;
use std::hint::black_box;
use std::io::{self, BufReader, BufWriter, Write};

use bincode1::Options;
use bincode2::config::{legacy, standard};
use bincode2::serde::{
    decode_from_slice, decode_from_std_read, encode_into_std_write, encode_to_vec,
};
use common::data::for_each_data_set;
use common::{Suite, ordinary};
use polywire::bincode::{
    Config, from_buf_read, from_bytes, from_reader, stream_to, to_bytes, to_writer,
};
use polywire::shape::Shape;
use polywire_bincode2 as layer2;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wincode::config::{Configuration, PREALLOCATION_SIZE_LIMIT_DISABLED};

/// wincode's default refuses the mesh, as larger than 4 MiB.
type Wincode = Configuration<true, PREALLOCATION_SIZE_LIMIT_DISABLED>;

/// As `for_each_data_set`, for the data that has no runs of numbers.
macro_rules! for_each_ordinary_set {
    ($measure:expr, $suite:expr) => {{
        let suite: &mut Suite = $suite;
        $measure(suite, "document", &ordinary::document());
        $measure(suite, "updates", &ordinary::updates());
        $measure(suite, "commands", &ordinary::commands());
        $measure(suite, "particles", &ordinary::particles());
    }};
}

trait Data: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Data for T {}

fn fixed_width<T>(suite: &mut Suite, name: &str, value: &T)
where
    T: Data
        + wincode::SchemaWrite<Wincode, Src = T>
        + for<'de> wincode::SchemaRead<'de, Wincode, Dst = T>,
{
    let bytes = to_bytes(value).unwrap();
    assert_eq!(bytes, bincode1::serialize(value).unwrap());
    assert_eq!(
        bytes,
        wincode::config::serialize(value, Wincode::new()).unwrap()
    );
    assert_eq!(*value, from_bytes(&bytes).unwrap());
    let (value, bytes) = (|| black_box(value), || black_box(&bytes[..]));

    (suite.row(&format!("{name}, write")))
        .with("polywire", || to_bytes(value()).unwrap())
        .with("bincode 1.3.3", || bincode1::serialize(value()).unwrap())
        .with("bincode 2.0.1", || {
            encode_to_vec(value(), legacy()).unwrap()
        })
        .with("wincode", || {
            wincode::config::serialize(value(), Wincode::new()).unwrap()
        })
        .with("polywire-bincode1", || {
            polywire_bincode1::serialize(value()).unwrap()
        })
        .with("polywire-bincode2", || {
            layer2::serde::encode_to_vec(value(), layer2::config::legacy()).unwrap()
        })
        .run();
    (suite.row(&format!("{name}, read")))
        .with("polywire", || from_bytes::<T>(bytes()).unwrap())
        .with("bincode 1.3.3", || {
            bincode1::deserialize::<T>(bytes()).unwrap()
        })
        .with("bincode 2.0.1", || {
            decode_from_slice::<T, _>(bytes(), legacy()).unwrap()
        })
        .with("wincode", || {
            wincode::config::deserialize::<T, _>(bytes(), Wincode::new()).unwrap()
        })
        .with("polywire-bincode1", || {
            polywire_bincode1::deserialize::<T>(bytes()).unwrap()
        })
        .with("polywire-bincode2", || {
            layer2::serde::decode_from_slice::<T, _>(bytes(), layer2::config::legacy()).unwrap()
        })
        .run();
}

/// Through a `BufWriter` and a `BufReader`, as most programs reach a file, but without the file.
fn buffered<T: Data>(suite: &mut Suite, name: &str, value: &T) {
    let bytes = to_bytes(value).unwrap();
    assert_eq!(*value, from_reader(&bytes[..]).unwrap());
    let value = || black_box(value);
    let writer = || BufWriter::new(black_box(Box::new(io::sink()) as Box<dyn Write>));
    let [mut a, mut b, mut c, mut d, mut e, mut f] = [(); 6].map(|()| writer());
    let reader = || {
        BufReader::new(Repeated {
            message: &bytes,
            unread: &[],
        })
    };

    (suite.row(&format!("{name}, write")))
        .with("polywire", || to_writer(&mut a, value()).unwrap())
        .with("bincode 1.3.3", || {
            bincode1::serialize_into(&mut b, value()).unwrap()
        })
        .with("bincode 2.0.1", || {
            encode_into_std_write(value(), &mut c, legacy()).unwrap()
        })
        .with("polywire-bincode1", || {
            polywire_bincode1::serialize_into(&mut d, value()).unwrap()
        })
        .with("polywire-bincode2", || {
            layer2::serde::encode_into_std_write(value(), &mut e, layer2::config::legacy()).unwrap()
        })
        .with("`stream_to`", || stream_to(&mut f, value()).unwrap())
        .run();
    let [mut a, mut b, mut c, mut d, mut e, mut f] = [(); 6].map(|()| reader());
    (suite.row(&format!("{name}, read")))
        .with("polywire", || from_reader::<T>(&mut a).unwrap())
        .with("bincode 1.3.3", || {
            bincode1::deserialize_from::<_, T>(&mut b).unwrap()
        })
        .with("bincode 2.0.1", || {
            decode_from_std_read::<T, _, _>(&mut c, legacy()).unwrap()
        })
        .with("polywire-bincode1", || {
            polywire_bincode1::deserialize_from::<_, T>(&mut d).unwrap()
        })
        .with("polywire-bincode2", || {
            let config = layer2::config::legacy();
            layer2::serde::decode_from_std_read::<T, _, _>(&mut e, config).unwrap()
        })
        .with("`from_buf_read`", || from_buf_read::<T>(&mut f).unwrap())
        .run();
}

/// An endless stream of one message.
struct Repeated<'a> {
    message: &'a [u8],
    unread: &'a [u8],
}

impl io::Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            if self.unread.is_empty() {
                self.unread = self.message;
            }
            filled += self.unread.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }
}

fn varint<T: Data>(suite: &mut Suite, name: &str, value: &T) {
    let config = Config::new().varint();
    let bytes = config.serialize(value).unwrap();
    assert_eq!(bytes, encode_to_vec(value, standard()).unwrap());
    assert_eq!(*value, config.deserialize(&bytes).unwrap());
    let (postcard, zap) = (
        postcard::to_stdvec(value).unwrap(),
        serde_zap::to_vec(value).unwrap(),
    );
    let (value, bytes) = (|| black_box(value), || black_box(&bytes[..]));

    (suite.row(&format!("{name}, write")))
        .with("polywire", || config.serialize(value()).unwrap())
        .with("bincode 1.3.3", || {
            bincode1::options().serialize(value()).unwrap()
        })
        .with("bincode 2.0.1", || {
            encode_to_vec(value(), standard()).unwrap()
        })
        .with("postcard", || postcard::to_stdvec(value()).unwrap())
        .with("serde-zap", || serde_zap::to_vec(value()).unwrap())
        .run();
    (suite.row(&format!("{name}, read")))
        .with("polywire", || config.deserialize::<T>(bytes()).unwrap())
        .with("bincode 1.3.3", || {
            bincode1::options().deserialize::<T>(bytes()).unwrap()
        })
        .with("bincode 2.0.1", || {
            decode_from_slice::<T, _>(bytes(), standard()).unwrap()
        })
        .with("postcard", || {
            postcard::from_bytes::<T>(black_box(&postcard)).unwrap()
        })
        .with("serde-zap", || {
            serde_zap::from_bytes::<T>(black_box(&zap)).unwrap()
        })
        .run();
}

/// Reading by the shape that the bytes were written with, beside a plain read.
fn old_data<T: Data>(suite: &mut Suite, name: &str, value: &T) {
    let (config, shape) = (Config::new(), Shape::of::<T>().unwrap());
    let bytes = to_bytes(value).unwrap();
    let bytes = || black_box(&bytes[..]);
    let by_shape = || config.deserialize_written_as::<T>(bytes(), &shape).unwrap();
    assert_eq!(*value, by_shape());

    (suite.row(name))
        .with("by shape", by_shape)
        .with("plain read", || from_bytes::<T>(bytes()).unwrap())
        .run();
}

/// The floor for a run of numbers is one copy of it into a new allocation.
fn bulk<N: Data + Copy>(suite: &mut Suite, name: &str, numbers: &Vec<N>) {
    let bytes = to_bytes(numbers).unwrap();
    let (numbers, bytes) = (|| black_box(numbers), || black_box(&bytes[..]));

    (suite.row(&format!("{name}, write")))
        .with("polywire", || to_bytes(numbers()).unwrap())
        .with("plain copy", || numbers().to_vec())
        .with("bincode 1.3.3", || bincode1::serialize(numbers()).unwrap())
        .run();
    (suite.row(&format!("{name}, read")))
        .with("polywire", || from_bytes::<Vec<N>>(bytes()).unwrap())
        .with("plain copy", || bytes().to_vec())
        .with("bincode 1.3.3", || {
            bincode1::deserialize::<Vec<N>>(bytes()).unwrap()
        })
        .run();
}

fn main() {
    for_each_data_set!(fixed_width, &mut Suite::new("bincode"));
    for_each_ordinary_set!(fixed_width, &mut Suite::new("ordinary bincode"));
    for_each_data_set!(buffered, &mut Suite::new("buffered bincode"));
    for_each_ordinary_set!(buffered, &mut Suite::new("buffered ordinary bincode"));
    for_each_data_set!(varint, &mut Suite::new("varint bincode"));
    for_each_data_set!(old_data, &mut Suite::new("old bincode data"));

    let suite = &mut Suite::new("runs of numbers");
    let mut rng = fastrand::Rng::with_seed(1);
    let bytes: Vec<u8> = (0..1 << 20).map(|_| rng.u8(..)).collect();
    let floats: Vec<f32> = (0..1 << 18).map(|_| rng.f32()).collect();
    let hashes: Vec<[u8; 32]> = bytes
        .chunks(32)
        .map(|hash| hash.try_into().unwrap())
        .collect();
    bulk(suite, "1 MiB of `Vec<u8>`", &bytes);
    bulk(suite, "1 MiB of `Vec<f32>`", &floats);
    bulk(suite, "1 MiB of `Vec<[u8; 32]>`", &hashes);
}
