use crate::limits::Limits;

/// The limits for reading and writing. The format itself has no settings.
///
/// ```
/// use polywire::mysql::Config;
///
/// let shallow = Config::new().max_depth(1);
/// assert_eq!(shallow.serialize(&vec![7u32])?, [0x02, 0x0e]);
/// assert!(shallow.serialize(&vec![vec![7u32]]).is_err());
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    pub(super) limits: Limits,
}

impl Config {
    /// The default limits.
    pub const fn new() -> Self {
        Self {
            limits: Limits::DEFAULT,
        }
    }
}
