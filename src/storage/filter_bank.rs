//! The fields of a filter bank.
//!
//! The filters are stored, so that the file alone defines the transform.
//! The bands follow from the levels. They are stored so that every vertex has bytes of its own, and a
//! small file cannot claim millions.

use super::codes::STOPS;
use super::reader::Reader;
use super::writer::Writer;
use crate::signal::{FilterBank, Filters};
use crate::support::error::Result;
use crate::support::limits::MAX_SPARSE_VERTICES;

pub(super) fn write(bank: &FilterBank, writer: &mut Writer) -> Result<()> {
    // No field is optional yet.
    writer.flags([])?;
    writer.one_of(bank.stop(), &STOPS)?;
    writer.wholes(&[bank.threads()])?;
    write_filters(bank.filters(), writer)?;
    writer.count(bank.vertex_count())?;
    writer.indices(bank.bands())?;
    writer.count(bank.level_count())?;
    for level in 1..=bank.level_count() {
        let diagonal = bank.level_diagonal_at_ends(level)?;
        writer.edges(bank.level_edges(level)?)?;
        writer.count(diagonal.len())?;
        writer.reals(&diagonal)?;
    }
    Ok(())
}

fn write_filters(filters: &Filters, writer: &mut Writer) -> Result<()> {
    writer.bytes(&[filters.order() as u8])?;
    writer.reals(&filters.analysis)?;
    writer.reals(&filters.synthesis)?;
    writer.reals(&filters.lifting_steps)?;
    writer.reals(&[filters.low_gain, filters.high_gain])
}

pub(super) fn read(reader: &mut Reader<'_>) -> Result<FilterBank> {
    let [] = reader.flags()?;
    let stop = reader.one_of(&STOPS, "the stop")?;
    let threads = reader.whole("the number of threads")?;
    let filters = read_filters(reader)?;
    let n = reader.vertex_count(MAX_SPARSE_VERTICES)?;
    let bands_place = reader.place();
    let bands = reader.indices(n, "the bands")?;

    let mut bank = FilterBank::with_filters(n, filters, stop, threads)?;
    let levels_place = reader.place();
    for _ in 0..reader.count("the number of levels")? {
        let place = reader.place();
        let edges = reader.edges(n)?;
        let end_count = reader.count("the length of the diagonal")?;
        let diagonal = reader.finite_reals(end_count, "the diagonal")?;
        bank.restore_level(edges, &diagonal)
            .map_err(|refusal| reader.refused(place, refusal))?;
    }
    if bank.bands() != bands {
        return Err(reader.invalid(bands_place, "the bands are not those of the levels"));
    }
    bank.check_round_trip()
        .map_err(|refusal| reader.refused(levels_place, refusal))?;
    Ok(bank)
}

fn read_filters(reader: &mut Reader<'_>) -> Result<Filters> {
    let place = reader.place();
    let order = usize::from(reader.bytes(1, "the order")?[0]);
    let filters = Filters {
        analysis: reader.finite_reals(2 * order + 1, "the analysis filter")?,
        synthesis: reader.finite_reals(2 * order + 1, "the synthesis filter")?,
        lifting_steps: reader.finite_reals(2 * order, "the lifting steps")?,
        low_gain: reader.real("the low gain")?,
        high_gain: reader.real("the high gain")?,
    };
    filters
        .check_stored()
        .map_err(|refusal| reader.refused(place, refusal))?;
    Ok(filters)
}
