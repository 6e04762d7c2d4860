//! Reads the flag and the type info that precede a value, and follows references.
//!
//! serde has no shared values, so a reference is followed by reading the earlier bytes again.

use super::{ReadDialect, Reader, Source, TypeRef, ValueInfo};
use crate::error::{Error, Result};
use crate::xlang::body::read_len;
use crate::xlang::kind::Kind;
use crate::xlang::prefix::flag;
use crate::xlang::ty::Ty;

/// What following a reference costs besides the bytes that it reads again.
const REFERENCE_COST: usize = 16;

#[derive(Clone, Copy)]
pub struct Position {
    pub offset: usize,
    next_buffer: usize,
}

/// A value that references may point to.
#[derive(Clone, Copy)]
pub struct Tracked<'a> {
    /// Just after its flag.
    start: Position,
    /// `usize::MAX` while it is being read.
    end: usize,
    kind: Kind,
    type_ref: TypeRef,
    wire: &'a Ty,
}

/// What is left to do after a value's last byte.
#[derive(Clone, Copy)]
pub enum Closing {
    Nothing,
    Track(u32),
    Return,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Reads what precedes the value, so that `info` holds its real kind, which may be null.
    #[inline]
    pub(super) fn open(&mut self, info: &mut ValueInfo<'a>) -> Result<Closing> {
        match info.flagged || info.kind == Kind::Any {
            true => self.read_prefix(info, true),
            false => Ok(Closing::Nothing),
        }
    }

    /// Opens an optional value and counts it as a level, or takes its null and gives `None`.
    #[inline]
    pub(super) fn open_option(&mut self, info: &mut ValueInfo<'a>) -> Result<Option<Closing>> {
        // A shared value needs to see its flag.
        if info.local.shared && self.peek_tracked(info)?.is_some() {
            return self.enter().map(|()| Some(Closing::Nothing));
        }
        let closing = self.open(info)?;
        // Where no flag can say null, peers write a value of the type none.
        if info.kind == Kind::Null || info.kind == Kind::Unit && info.local.kind != Kind::Unit {
            self.close(closing);
            return Ok(None);
        }
        self.enter().map(|()| Some(closing))
    }

    /// The offset of the value in `info` if it is tracked, or of the one that it refers to.
    #[inline(never)]
    pub(super) fn peek_tracked(&mut self, info: &ValueInfo<'a>) -> Result<Option<usize>> {
        if !info.flagged {
            return Ok(None);
        }
        let start = self.position();
        let offset = match self.input.take_byte()? {
            flag::TRACKED => Some(self.input.offset()),
            flag::REFERENCE => {
                (self.tracked.get(read_len(&mut self.input)?)).map(|target| target.start.offset)
            }
            _ => None,
        };
        self.go_to(start);
        Ok(offset)
    }

    /// As [`open`](Self::open). Unless it is to `follow` references, they count as null.
    #[inline(never)]
    pub(super) fn read_prefix(
        &mut self,
        info: &mut ValueInfo<'a>,
        follow: bool,
    ) -> Result<Closing> {
        let mut closing = Closing::Nothing;
        if std::mem::take(&mut info.flagged) {
            match self.input.take_byte()? {
                flag::VALUE => {}
                flag::NULL => info.kind = Kind::Null,
                other => closing = self.read_reference(other, info, follow)?,
            }
        }
        if info.kind == Kind::Any {
            info.set_type(D::read_type(self, info.local.def)?);
        }
        Ok(closing)
    }

    #[inline(never)]
    fn read_reference(
        &mut self,
        flag: u8,
        info: &mut ValueInfo<'a>,
        follow: bool,
    ) -> Result<Closing> {
        let at = self.input.offset() - 1;
        match flag {
            flag::TRACKED if self.is_revisiting() => Ok(Closing::Nothing),
            flag::TRACKED => {
                let too_many = |_| Error::invalid_data(at, "too many tracked values");
                let id = u32::try_from(self.tracked.len()).map_err(too_many)?;
                self.tracked.push(Tracked {
                    start: self.position(),
                    end: usize::MAX,
                    kind: info.kind,
                    type_ref: info.type_ref,
                    wire: info.wire,
                });
                Ok(Closing::Track(id))
            }
            flag::REFERENCE => {
                let id = read_len(&mut self.input)?;
                let Some(&target) = self.tracked.get(id) else {
                    let message = format!("reference {id} points to no earlier value");
                    return Err(Error::invalid_data(at, message));
                };
                if !follow {
                    info.kind = Kind::Null;
                    return Ok(Closing::Nothing);
                }
                self.follow(target, at)?;
                (info.kind, info.type_ref, info.wire) = (target.kind, target.type_ref, target.wire);
                Ok(Closing::Return)
            }
            _ => Err(Error::invalid_data(
                at,
                format_args!("{flag:#04x} is not a null or reference flag"),
            )),
        }
    }

    fn follow(&mut self, target: Tracked<'a>, from: usize) -> Result<()> {
        if target.end == usize::MAX || (target.start.offset..target.end).contains(&from) {
            let message = "a value refers to itself, and serde cannot build such a cycle";
            return Err(Error::unsupported(message).at(from));
        }
        self.spend(target.end.saturating_sub(target.start.offset) + REFERENCE_COST)?;
        self.returns.push(self.position());
        self.revisits += 1;
        self.go_to(target.start);
        Ok(())
    }

    #[inline]
    pub(super) fn close(&mut self, closing: Closing) {
        if !matches!(closing, Closing::Nothing) {
            self.close_reference(closing);
        }
    }

    #[inline(never)]
    fn close_reference(&mut self, closing: Closing) {
        if let Closing::Track(id) = closing {
            self.tracked[id as usize].end = self.input.offset();
        } else if let Some(position) = self.returns.pop() {
            self.revisits -= 1;
            self.go_to(position);
        }
    }

    /// Whether a reference is being followed, so that all output has to be paid for.
    #[inline]
    pub(super) fn is_expanding(&self) -> bool {
        !self.returns.is_empty()
    }

    pub(super) fn position(&self) -> Position {
        let (offset, next_buffer) = (self.input.offset(), self.next_buffer);
        Position {
            offset,
            next_buffer,
        }
    }

    pub(super) fn go_to(&mut self, position: Position) {
        self.next_buffer = position.next_buffer;
        // The input has been there before, so this cannot fail.
        let _ = self.input.seek(position.offset);
    }
}
