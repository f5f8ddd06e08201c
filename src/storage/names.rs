//! The names that a file may give its vertices.

use super::reader::{Reader, WHAT};
use super::writer::Writer;
use crate::support::error::{At, Result};
use crate::support::memory;

/// A name for each vertex of a saved object. The library only carries them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum VertexNames {
    /// Such as the columns of a table.
    Text(Vec<String>),
    /// Such as the numbers of stations.
    Integers(Vec<i64>),
}

impl VertexNames {
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Text(names) => names.len(),
            Self::Integers(names) => names.len(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Absent,
    Text,
    Integers,
}

/// In the order of their codes.
const FORMS: [Form; 3] = [Form::Absent, Form::Text, Form::Integers];

pub(super) fn write(names: Option<&VertexNames>, writer: &mut Writer) -> Result<()> {
    match names {
        None => writer.one_of(Form::Absent, &FORMS),
        Some(VertexNames::Text(names)) => {
            writer.one_of(Form::Text, &FORMS)?;
            for name in names {
                writer.count(name.len())?;
                writer.bytes(name.as_bytes())?;
            }
            Ok(())
        }
        Some(VertexNames::Integers(names)) => {
            writer.one_of(Form::Integers, &FORMS)?;
            writer.items(names.iter().map(|name| name.to_le_bytes()))
        }
    }
}

/// Those of an object with `n` vertices, if it has one number of them.
pub(super) fn read(reader: &mut Reader<'_>, n: Option<usize>) -> Result<Option<VertexNames>> {
    let place = reader.place();
    match (reader.one_of(&FORMS, "the form of the names")?, n) {
        (Form::Absent, _) => Ok(None),
        (_, None) => Err(reader.invalid(place, "it has names, but no one set of vertices")),
        (Form::Text, Some(n)) => read_text(reader, n).map(|names| Some(VertexNames::Text(names))),
        (Form::Integers, Some(n)) => {
            let items = reader.items(n, "the names")?.iter();
            let names = memory::collect(items.map(|&item| i64::from_le_bytes(item)), WHAT)?;
            Ok(Some(VertexNames::Integers(names)))
        }
    }
}

fn read_text(reader: &mut Reader<'_>, n: usize) -> Result<Vec<String>> {
    reader.check_room(n, size_of::<u32>(), "the names")?;
    let mut names = memory::with_capacity(n, WHAT)?;
    for v in 0..n {
        let length = reader.count("the length of a name")?;
        let place = reader.place();
        let bytes = memory::collect(reader.bytes(length, "a name")?.iter().copied(), WHAT)?;
        let Ok(name) = String::from_utf8(bytes) else {
            let cause = format!("the name of vertex {} is not UTF-8", At(v));
            return Err(reader.invalid(place, cause));
        };
        names.push(name);
    }
    Ok(names)
}
