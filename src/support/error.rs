//! Failures, with messages that can count vertices from 0 or from 1.

use std::fmt;

/// The class of a failure. Each has a status in the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An index or value is out of range, or sizes disagree.
    Argument,
    /// The data hold NaN or infinity, asymmetry, a negative diagonal or conflicting entries.
    Data,
    /// No optimum exists: zero variance, or correlation 1 on an allowed pair.
    Unbounded,
    /// The family has no member on these data, or none was found.
    Infeasible,
    /// The problem is past a size limit or the memory budget, or memory ran out.
    Limit,
    /// A caught panic: a bug in lapfit, or in a callback.
    Internal,
}

/// A failure, with a message that names the cause, the place and the remedy.
#[derive(Clone, thiserror::Error)]
#[error("{}", self.message(0))]
pub struct Error {
    kind: ErrorKind,
    /// Every index stands between two `INDEX_MARK`s.
    text: String,
}

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

const INDEX_MARK: char = '\u{1}';

impl Error {
    pub(crate) fn new(kind: ErrorKind, text: String) -> Self {
        Self { kind, text }
    }

    /// The class of this failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message, with vertices and other positions counted from `first_index`.
    pub fn message(&self, first_index: usize) -> String {
        let render = |(k, piece): (usize, &str)| match piece.parse::<u128>() {
            Ok(index) if k % 2 == 1 => (index + first_index as u128).to_string(),
            _ => piece.to_owned(),
        };
        self.text
            .split(INDEX_MARK)
            .enumerate()
            .map(render)
            .collect()
    }

    /// The message without its remedy, for use inside another. Its indices can still be shifted.
    pub(crate) fn cause(&self) -> &str {
        self.text.split(';').next().unwrap_or_default()
    }

    /// Says which item of a list failed: "problem 3: ...".
    pub(crate) fn within(self, item: &str, index: usize) -> Self {
        self.prefixed(format_args!("{item} {}", At(index)))
    }

    /// The same error, with a place put before its message.
    pub(crate) fn prefixed(self, place: impl fmt::Display) -> Self {
        Self {
            kind: self.kind,
            text: format!("{place}: {}", self.text),
        }
    }

    /// The same error, with a further remedy after its message.
    pub(crate) fn suffixed(self, remedy: impl fmt::Display) -> Self {
        Self {
            kind: self.kind,
            text: format!("{}{remedy}", self.text),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind)
    }
}

/// What a search found, or `None` if it found no member of the family.
pub(crate) fn if_feasible<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Infeasible => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Runs `call`, and turns a panic in it into an error.
pub(crate) fn catch_panic<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).unwrap_or_else(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref::<&str>().copied());
        let text = format!(
            "internal error: {}; please report it with the input",
            text.unwrap_or("a panic")
        );
        Err(Error::new(ErrorKind::Internal, text))
    })
}

/// Prints an index into a message so that [`Error::message`] can shift it.
pub(crate) struct At(pub usize);

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{INDEX_MARK}{}{INDEX_MARK}", self.0)
    }
}

/// `error!(Kind, "format", ...)` builds an [`Error`].
macro_rules! error {
    ($kind:ident, $($format:tt)*) => {
        $crate::support::error::Error::new($crate::support::error::ErrorKind::$kind, format!($($format)*))
    };
}

/// `ensure!(condition, Kind, "format", ...)` returns that error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::support::error::error!($($error)*));
        }
    };
}

pub(crate) use {ensure, error};
