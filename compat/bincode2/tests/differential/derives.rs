//! The attributes, generics and macros that programs spell out. Each case runs on both crates.

#![allow(dead_code)]

/// Defines the items for each crate, and compares what their functions `outcome` give.
macro_rules! same_program {
    ($($name:ident { $($item:item)* })*) => {$(
        #[test]
        fn $name() {
            mod real {
                use ::bincode as library;
                $($item)*
            }
            mod ours {
                use polywire_bincode2 as library;
                $($item)*
            }
            let [ours, real] = [format!("{:?}", ours::outcome()), format!("{:?}", real::outcome())];
            crate::twins::assert_twins(&[ours], &[real]);
        }
    )*};
}

same_program! {
    generics_keep_their_bounds_and_defaults {
        #[derive(Debug, library::Encode, library::Decode)]
        #[bincode(crate = "library")]
        struct Grid<T: Copy, const N: usize, U = bool>
        where
            U: Default,
        {
            r#type: [T; N],
            rest: U,
        }

        #[derive(Debug, library::Encode, library::BorrowDecode)]
        #[bincode(crate = "library")]
        enum Either<'a, 'b, T> {
            Left(std::borrow::Cow<'a, str>),
            Right { r#ref: &'b [u8], item: T },
        }

        pub fn outcome() -> impl std::fmt::Debug {
            let config = library::config::standard();
            let grids = library::decode_from_slice::<Vec<Grid<u8, 2, f32>>, _>(&[1, 7, 8, 0, 0, 0, 64], config);
            let either = library::borrow_decode_from_slice::<Either<'_, '_, &str>, _>(b"\x01\x01a\x01b", config);
            let (grids, either) = (grids.unwrap(), either.unwrap());
            (library::encode_to_vec((&grids.0, &either.0), config), grids, either)
        }
    }

    bounds_replace_those_of_the_derive {
        #[derive(Debug)]
        struct Opaque;

        #[derive(Debug, library::Encode, library::Decode)]
        #[bincode(crate = "library", bounds = "")]
        struct Id<T>(u32, std::marker::PhantomData<T>);

        #[derive(Debug, library::Encode, library::Decode)]
        #[bincode(
            crate = "library",
            encode_bounds = "T::Item: library::Encode",
            decode_bounds = "T::Item: library::Decode<__Context>",
            borrow_decode_bounds = "T::Item: library::BorrowDecode<'__de, __Context>"
        )]
        struct First<T: Iterator>(T::Item);

        type Both = (Id<Opaque>, First<std::iter::Empty<i16>>);

        pub fn outcome() -> impl std::fmt::Debug {
            let config = library::config::standard();
            let (both, _) = library::borrow_decode_from_slice::<Both, _>(&[9, 3], config).unwrap();
            (library::encode_to_vec(&both, config), library::decode_from_slice::<Both, _>(&[9, 3], config))
        }
    }

    a_context_reaches_every_impl {
        use library::de::{Decode, Decoder};
        use library::error::DecodeError;

        #[derive(Debug)]
        struct Serial(u32, u8);

        impl Decode<u32> for Serial {
            fn decode<D: Decoder<Context = u32>>(decoder: &mut D) -> Result<Self, DecodeError> {
                *decoder.context() += 1;
                Ok(Self(*decoder.context(), u8::decode(decoder)?))
            }
        }
        library::impl_borrow_decode_with_context!(Serial, u32);

        #[derive(Debug, library::Decode)]
        #[bincode(crate = "library", decode_context = "u32")]
        struct Batch(Vec<Serial>, Serial);

        #[derive(Debug)]
        struct Restarted<T>(Batch, std::marker::PhantomData<T>);

        impl<T, Context> Decode<Context> for Restarted<T> {
            fn decode<D: Decoder<Context = Context>>(decoder: &mut D) -> Result<Self, DecodeError> {
                Ok(Self(Batch::decode(&mut decoder.with_context(100))?, std::marker::PhantomData))
            }
        }
        library::impl_borrow_decode!(Restarted<T>, T);

        pub fn outcome() -> impl std::fmt::Debug {
            let (config, input) = (library::config::standard(), [2, 7, 8, 9]);
            (
                library::decode_from_slice_with_context::<_, Batch, _>(&input, config, 10),
                library::borrow_decode_from_slice_with_context::<_, Batch, _>(&input, config, 20),
                library::decode_from_std_read_with_context::<_, Batch, _, _>(&mut &input[..], config, 30),
                library::borrow_decode_from_slice::<Restarted<()>, _>(&input, config),
            )
        }
    }

    empty_and_wide_types_and_shadowed_names {
        #[derive(Debug, library::Encode, library::Decode)]
        #[bincode(crate = "library")]
        enum Never {}

        #[derive(Debug, library::Encode, library::Decode)]
        #[bincode(crate = "library")]
        struct Result;

        #[derive(Debug, library::Encode, library::Decode)]
        #[bincode(crate = "library")]
        struct Ok(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, [u16; if true { 1 } else { 2 }], Result);

        pub fn outcome() -> impl std::fmt::Debug {
            let (config, input) = (library::config::legacy(), Vec::from_iter(0..19));
            let (wide, _) = library::decode_from_slice::<Ok, _>(&input, config).unwrap();
            (library::encode_to_vec([&wide], config), wide, library::decode_from_slice::<Never, _>(&input, config))
        }
    }

    readers_and_writers_can_be_trait_objects_and_settings_can_be_read {
        use library::config::{Config, Endianness, IntEncoding};
        use library::de::read::{Reader, SliceReader};
        use library::enc::write::{SizeWriter, Writer};

        fn describe<C: Config>(_: C) -> (bool, bool, Option<usize>) {
            (C::ENDIAN == Endianness::Big, C::INT_ENCODING == IntEncoding::Fixed, C::LIMIT)
        }

        pub fn outcome() -> impl std::fmt::Debug {
            let reader: &mut dyn Reader = &mut SliceReader::new(&[1]);
            let writer: &mut dyn Writer = &mut SizeWriter::default();
            (reader.read(&mut [0; 3]), writer.write(&[0]), describe(library::config::legacy().with_limit::<7>()))
        }
    }
}
