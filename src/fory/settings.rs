//! Fory's settings.

use super::meta::Meta;
use crate::xlang::plan::Def;

#[derive(Clone, Debug)]
pub struct Fory {
    pub compatible: bool,
    pub struct_hash: bool,
    pub max_type_fields: usize,
    pub max_type_bytes: usize,
    pub out_of_band_arrays: bool,
    pub track_references: bool,
    /// The message is written with out-of-band buffers.
    pub writes_buffers: bool,
    /// In the copy that a plan holds, this has an entry for each of the plan's types.
    pub metas: Vec<Meta>,
}

impl Fory {
    pub const DEFAULT: Self = Self {
        compatible: true,
        struct_hash: true,
        max_type_fields: 512,
        max_type_bytes: 4096,
        out_of_band_arrays: false,
        track_references: false,
        writes_buffers: false,
        metas: Vec::new(),
    };

    #[inline]
    pub fn meta(&self, def: &Def) -> &Meta {
        &self.metas[def.ty.def.0 as usize]
    }
}
