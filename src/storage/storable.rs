//! The types that can be saved.

use super::kind::SavedKind;
use super::reader::Reader;
use super::writer::Writer;
use super::{filter_bank, graph, result, transform};
use crate::output::{Graph, WeightedGraph};
use crate::signal::{Codebook, FilterBank, Transform};
use crate::support::error::{Error, Result, error};

/// A saved object of any kind, for a caller that does not know what a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Saved {
    /// A graph with no fit attached.
    WeightedGraph(WeightedGraph),
    /// A learned graph.
    Graph(Graph),
    /// One transform.
    Transform(Transform),
    /// At least one transform.
    TransformSet(Vec<Transform>),
    /// A filter bank.
    FilterBank(FilterBank),
    /// A codebook.
    Codebook(Codebook),
}

/// What can be saved and loaded: a [`Saved`], or what any of its variants holds. A saved [`Graph`] also
/// loads as a [`WeightedGraph`].
pub trait Storable: Body {}

impl<T: Body> Storable for T {}

/// The part of [`Storable`] that other crates can neither name nor implement.
pub trait Body: Sized {
    fn saved_kind(&self) -> SavedKind;

    /// The number of names that it takes, unless it has no one set of vertices.
    fn name_count(&self) -> Option<usize>;

    fn write_body(&self, writer: &mut Writer) -> Result<()>;

    fn read_body(reader: &mut Reader<'_>) -> Result<Self>;
}

fn wrong_kind(found: SavedKind, wanted: SavedKind) -> Error {
    error!(
        Argument,
        "the saved object is a {found}, not a {wanted}; load it as a {found}"
    )
}

fn check_kind(reader: &Reader<'_>, wanted: SavedKind) -> Result<()> {
    if reader.kind() != wanted {
        return Err(wrong_kind(reader.kind(), wanted));
    }
    Ok(())
}

impl Body for WeightedGraph {
    fn saved_kind(&self) -> SavedKind {
        SavedKind::WeightedGraph
    }

    fn name_count(&self) -> Option<usize> {
        Some(self.vertex_count())
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        graph::write(self, writer)
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        match reader.kind() {
            SavedKind::WeightedGraph => graph::read(reader),
            SavedKind::Graph => Ok(result::read(reader)?.weighted),
            other => Err(wrong_kind(other, SavedKind::WeightedGraph)),
        }
    }
}

impl Body for Graph {
    fn saved_kind(&self) -> SavedKind {
        SavedKind::Graph
    }

    fn name_count(&self) -> Option<usize> {
        Some(self.vertex_count())
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        result::write(self, writer)
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        check_kind(reader, SavedKind::Graph)?;
        result::read(reader)
    }
}

impl Body for Transform {
    fn saved_kind(&self) -> SavedKind {
        SavedKind::Transform
    }

    fn name_count(&self) -> Option<usize> {
        Some(self.size())
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        transform::write(self, writer)
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        check_kind(reader, SavedKind::Transform)?;
        transform::read(reader)
    }
}

impl Body for Vec<Transform> {
    fn saved_kind(&self) -> SavedKind {
        SavedKind::TransformSet
    }

    fn name_count(&self) -> Option<usize> {
        let size = self.first()?.size();
        self.iter()
            .all(|member| member.size() == size)
            .then_some(size)
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        transform::write_set(self, writer)
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        check_kind(reader, SavedKind::TransformSet)?;
        transform::read_set(reader)
    }
}

impl Body for FilterBank {
    fn saved_kind(&self) -> SavedKind {
        SavedKind::FilterBank
    }

    fn name_count(&self) -> Option<usize> {
        Some(self.vertex_count())
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        filter_bank::write(self, writer)
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        check_kind(reader, SavedKind::FilterBank)?;
        filter_bank::read(reader)
    }
}

/// A codebook has a stored form of its own, which the body wraps.
impl Body for Codebook {
    fn saved_kind(&self) -> SavedKind {
        SavedKind::Codebook
    }

    fn name_count(&self) -> Option<usize> {
        None
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        let state = self.export()?;
        writer.wholes(&[state.len()])?;
        writer.bytes(&state)
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        check_kind(reader, SavedKind::Codebook)?;
        let length = reader.whole("the length of the state")?;
        let place = reader.place();
        let state = reader.bytes(length, "the state")?;
        Self::import(state).map_err(|error| {
            error.prefixed(format_args!("in the saved codebook, from byte {place}"))
        })
    }
}

/// Evaluates an expression of the object in a [`Saved`], whatever its type.
macro_rules! with_object {
    ($saved:expr, $object:ident => $expression:expr) => {
        match $saved {
            Saved::WeightedGraph($object) => $expression,
            Saved::Graph($object) => $expression,
            Saved::Transform($object) => $expression,
            Saved::TransformSet($object) => $expression,
            Saved::FilterBank($object) => $expression,
            Saved::Codebook($object) => $expression,
        }
    };
}

impl Body for Saved {
    fn saved_kind(&self) -> SavedKind {
        with_object!(self, object => object.saved_kind())
    }

    fn name_count(&self) -> Option<usize> {
        with_object!(self, object => object.name_count())
    }

    fn write_body(&self, writer: &mut Writer) -> Result<()> {
        with_object!(self, object => object.write_body(writer))
    }

    fn read_body(reader: &mut Reader<'_>) -> Result<Self> {
        match reader.kind() {
            SavedKind::WeightedGraph => Body::read_body(reader).map(Self::WeightedGraph),
            SavedKind::Graph => Body::read_body(reader).map(Self::Graph),
            SavedKind::Transform => Body::read_body(reader).map(Self::Transform),
            SavedKind::TransformSet => Body::read_body(reader).map(Self::TransformSet),
            SavedKind::FilterBank => Body::read_body(reader).map(Self::FilterBank),
            SavedKind::Codebook => Body::read_body(reader).map(Self::Codebook),
        }
    }
}
