//! The Java classes that Hazelcast has serializers of its own for, and their type ids.

use std::fmt;

use crate::wire::number::NumberKind;

/// What follows the type id of a class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::hazelcast) enum Layout {
    /// This many bytes.
    Fixed(usize),
    /// A count of bytes, those bytes, and this many more.
    Counted(usize),
    /// A count, and that many values of one class, which have no type ids.
    Packed(Class),
    /// A count, and that many objects. An object is a type id and a value.
    List,
    /// As a list.
    Set,
    /// A count, and that many pairs of objects.
    Map,
    /// Two objects.
    Pair,
    /// A boolean, and an object if that is true.
    Optional,
}

macro_rules! classes {
    ($($class:ident $name:literal = $id:literal, $layout:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(i32)]
        pub(in crate::hazelcast) enum Class {
            $($class = $id,)*
        }

        impl Class {
            #[inline]
            pub fn from_id(id: i32) -> Option<Self> {
                match id {
                    $($id => Some(Self::$class),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn layout(self) -> Layout {
                use Layout::*;
                match self {
                    $(Self::$class => $layout,)*
                }
            }
        }

        impl fmt::Display for Class {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$class => $name,)*
                })
            }
        }
    };
}

classes! {
    Null "null" = 0, Fixed(0);
    Byte "Byte" = -3, Fixed(1);
    Boolean "Boolean" = -4, Fixed(1);
    Character "Character" = -5, Fixed(2);
    Short "Short" = -6, Fixed(2);
    Integer "Integer" = -7, Fixed(4);
    Long "Long" = -8, Fixed(8);
    Float "Float" = -9, Fixed(4);
    Double "Double" = -10, Fixed(8);
    String "String" = -11, Counted(0);
    Bytes "byte[]" = -12, Packed(Self::Byte);
    Booleans "boolean[]" = -13, Packed(Self::Boolean);
    Chars "char[]" = -14, Packed(Self::Character);
    Shorts "short[]" = -15, Packed(Self::Short);
    Ints "int[]" = -16, Packed(Self::Integer);
    Longs "long[]" = -17, Packed(Self::Long);
    Floats "float[]" = -18, Packed(Self::Float);
    Doubles "double[]" = -19, Packed(Self::Double);
    Strings "String[]" = -20, Packed(Self::String);
    Uuid "UUID" = -21, Fixed(16);
    SimpleEntry "SimpleEntry" = -22, Pair;
    SimpleImmutableEntry "SimpleImmutableEntry" = -23, Pair;
    TypeName "Class" = -24, Counted(0);
    Date "Date" = -25, Fixed(8);
    BigInteger "BigInteger" = -26, Counted(0);
    BigDecimal "BigDecimal" = -27, Counted(4);
    Objects "Object[]" = -28, List;
    ArrayList "ArrayList" = -29, List;
    LinkedList "LinkedList" = -30, List;
    CopyOnWriteArrayList "CopyOnWriteArrayList" = -31, List;
    HashMap "HashMap" = -32, Map;
    ConcurrentSkipListMap "ConcurrentSkipListMap" = -33, Map;
    ConcurrentHashMap "ConcurrentHashMap" = -34, Map;
    LinkedHashMap "LinkedHashMap" = -35, Map;
    TreeMap "TreeMap" = -36, Map;
    HashSet "HashSet" = -37, Set;
    TreeSet "TreeSet" = -38, Set;
    LinkedHashSet "LinkedHashSet" = -39, Set;
    CopyOnWriteArraySet "CopyOnWriteArraySet" = -40, Set;
    ConcurrentSkipListSet "ConcurrentSkipListSet" = -41, Set;
    ArrayDeque "ArrayDeque" = -42, List;
    LinkedBlockingQueue "LinkedBlockingQueue" = -43, List;
    ArrayBlockingQueue "ArrayBlockingQueue" = -44, List;
    PriorityBlockingQueue "PriorityBlockingQueue" = -45, List;
    DelayQueue "DelayQueue" = -46, List;
    SynchronousQueue "SynchronousQueue" = -47, List;
    LinkedTransferQueue "LinkedTransferQueue" = -48, List;
    PriorityQueue "PriorityQueue" = -49, List;
    Optional "Optional" = -50, Optional;
    LocalDate "LocalDate" = -51, Fixed(6);
    LocalTime "LocalTime" = -52, Fixed(7);
    LocalDateTime "LocalDateTime" = -53, Fixed(13);
    OffsetDateTime "OffsetDateTime" = -54, Fixed(17);
    ByteBuffer "ByteBuffer" = -102, Packed(Self::Byte);
    Json "HazelcastJsonValue" = -130, Counted(0);
}

/// The length that stands for a null in a `String[]`.
pub(in crate::hazelcast) const NULL_LENGTH: i32 = -1;

impl Class {
    /// The class whose array holds the very bits of this Rust number, if there is one.
    pub fn packing(kind: NumberKind) -> Option<Self> {
        Some(match kind {
            NumberKind::U8 | NumberKind::I8 => Self::Byte,
            NumberKind::I16 => Self::Short,
            NumberKind::I32 => Self::Integer,
            NumberKind::I64 => Self::Long,
            NumberKind::F32 => Self::Float,
            NumberKind::F64 => Self::Double,
            _ => return None,
        })
    }

    /// Whether the count of a collection comes after an object, the comparator that sorts it.
    pub fn has_comparator(self) -> bool {
        matches!(
            self,
            Self::TreeMap
                | Self::TreeSet
                | Self::ConcurrentSkipListMap
                | Self::ConcurrentSkipListSet
                | Self::PriorityQueue
                | Self::PriorityBlockingQueue
        )
    }

    /// How many objects the count of a collection stands for, for each one that it counts.
    #[inline]
    pub fn objects_per_item(self) -> usize {
        1 + usize::from(matches!(self.layout(), Layout::Map))
    }

    /// The size of each item, if this is an array of primitives.
    pub fn packed_size(self) -> Option<usize> {
        let Layout::Packed(item) = self.layout() else {
            return None;
        };
        match item.layout() {
            Layout::Fixed(size) => Some(size),
            _ => None,
        }
    }

    /// The fewest bytes of an item or entry. An object has a type id, and a string a length.
    pub fn least_item_size(self) -> usize {
        (self.packed_size()).unwrap_or(size_of::<i32>() * self.objects_per_item())
    }

    /// The array that holds values of this class without their type ids, if there is one.
    pub fn packed_array(self) -> Option<Self> {
        Some(match self {
            Self::Byte => Self::Bytes,
            Self::Boolean => Self::Booleans,
            Self::Character => Self::Chars,
            Self::Short => Self::Shorts,
            Self::Integer => Self::Ints,
            Self::Long => Self::Longs,
            Self::Float => Self::Floats,
            Self::Double => Self::Doubles,
            Self::String => Self::Strings,
            _ => return None,
        })
    }
}
