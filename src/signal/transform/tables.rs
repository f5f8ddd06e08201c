//! A set of transforms as C source.

use super::definition::{Axis, Transform};
use crate::input::Options;
use crate::support::error::{At, Result, ensure};
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The longest that an entry can be, with its comma and its share of the braces.
const BYTES_PER_ENTRY: usize = 16;

impl Transform {
    /// C tables of the integer kernels of a set, with one row for each vector, as in VVC. A kernel of
    /// n points has the scale `unit` sqrt(n), and VVC's unit is 64.
    ///
    /// If all the members are separable, the tables are `NAME_across[member][width][width]`,
    /// `NAME_down[member][height][height]`, and `NAME_scan[member][n][2]`, which holds each vector's
    /// row across and row down. Otherwise there is one, `NAME_kernel[member][n][n]`.
    pub fn c_tables(set: &[&Self], name: &str, unit: f64) -> Result<String> {
        Self::c_tables_with(set, name, unit, &Options::new())
    }

    /// The same, under limits as in [`Graph::fourier_basis_with`](crate::Graph::fourier_basis_with).
    pub fn c_tables_with(
        set: &[&Self],
        name: &str,
        unit: f64,
        options: &Options,
    ) -> Result<String> {
        with_run(&options.run, |run| Self::c_tables_in(set, name, unit, run))
    }

    fn c_tables_in(set: &[&Self], name: &str, unit: f64, run: Run<'_>) -> Result<String> {
        check_set(set)?;
        check_name(name)?;
        ensure!(
            unit.is_finite() && unit >= 1.0,
            Argument,
            "the unit is {unit:?}; use a finite value of 1 or more, such as 64"
        );
        let mut text = String::from("#include <stdint.h>\n");
        if !set.iter().all(|member| member.is_separable()) {
            text += "\n/* Pixel (x, y) is column x * height + y. The rows are in scan order. */";
            write_kernels(&mut text, set, &format!("{name}_kernel"), unit, run)?;
            return Ok(text);
        }
        for (axis, suffix) in [(Axis::Across, "across"), (Axis::Down, "down")] {
            let factors = set
                .iter()
                .map(|member| member.factor(axis))
                .collect::<Result<Vec<_>>>()?;
            let factors: Vec<&Self> = factors.iter().collect();
            write_kernels(&mut text, &factors, &format!("{name}_{suffix}"), unit, run)?;
        }
        write_scans(&mut text, set, name)?;
        Ok(text)
    }
}

fn check_set(set: &[&Transform]) -> Result<()> {
    ensure!(
        !set.is_empty(),
        Argument,
        "the set is empty; pass at least one transform"
    );
    let shape = set.iter().find_map(|member| member.shape);
    for (k, member) in set.iter().enumerate() {
        ensure!(
            member.size() == set[0].size() && member.shape.or(shape) == shape,
            Argument,
            "transform {} is for blocks of another size than those before it; write each size as a set of its own",
            At(k)
        );
    }
    Ok(())
}

pub(in crate::signal) fn check_name(name: &str) -> Result<()> {
    let starts_well = name.starts_with(|letter: char| !letter.is_ascii_digit());
    let is_word = name
        .chars()
        .all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    ensure!(
        starts_well && is_word,
        Argument,
        "the name {name:?} is no C identifier; use letters, digits and underscores, with no digit first"
    );
    Ok(())
}

fn reserve(text: &mut String, entries: usize) -> Result<()> {
    let bytes = entries * BYTES_PER_ENTRY;
    text.try_reserve(bytes)
        .map_err(|_| memory::exhausted(bytes, "the tables"))
}

fn write_kernels(
    text: &mut String,
    set: &[&Transform],
    name: &str,
    unit: f64,
    run: Run<'_>,
) -> Result<()> {
    let n = set[0].size();
    let scale = unit * (n as f64).sqrt();
    reserve(text, set.len() * n * n)?;
    *text += &format!(
        "\nstatic const int16_t {name}[{}][{n}][{n}] = {{\n",
        set.len()
    );
    for (k, member) in set.iter().enumerate() {
        let kernel = member
            .integer_kernel_in(scale, run)
            .map_err(|error| error.within("transform", k))?;
        *text += &format!(
            "    /* {k}: scale {unit} sqrt({n}), {} bits, orthogonality error {:.4} */\n    {{\n",
            kernel.bits, kernel.orthogonality_error
        );
        for row in kernel.values.chunks_exact(n) {
            let entries: Vec<String> = row.iter().map(|entry| format!("{entry:4}")).collect();
            *text += &format!("        {{{}}},\n", entries.join(", "));
        }
        *text += "    },\n";
    }
    *text += "};\n";
    Ok(())
}

fn write_scans(text: &mut String, set: &[&Transform], name: &str) -> Result<()> {
    const PAIRS_PER_LINE: usize = 8;
    let n = set[0].size();
    reserve(text, set.len() * n * 2)?;
    *text += "\n/* In scan order, each coefficient's row in the kernel across and in the kernel down. */\n";
    *text += &format!(
        "static const uint16_t {name}_scan[{}][{n}][2] = {{\n",
        set.len()
    );
    for member in set {
        *text += "    {\n";
        for line in member.scan()?.chunks(PAIRS_PER_LINE) {
            let pairs: Vec<String> = line
                .iter()
                .map(|(across, down)| format!("{{{across}, {down}}}"))
                .collect();
            *text += &format!("        {},\n", pairs.join(", "));
        }
        *text += "    },\n";
    }
    *text += "};\n";
    Ok(())
}
