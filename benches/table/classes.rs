//! The combinatorial and the dominant class.

use std::path::Path;

use lapfit::Laplacian::{Combinatorial, Dominant};
use lapfit::{Family, Method};

use crate::data::Image;
use crate::table::Target::AtMost;
use crate::table::row;
use crate::timing::{peak_growth, side_by_side};
use crate::{in_inverses_with, options, solve, textures};

pub fn rows(folder: &Path) {
    let any = Family::new();
    let generalized = options(Method::Normalized, 1);
    let pixels = Image::texture(folder, "straw060").pixel_graph(256);
    for (name, class, inverses) in [
        ("combinatorial", Combinatorial, 25.0),
        ("dominant", Dominant, 50.0),
    ] {
        let in_class = generalized.clone().set_laplacian(class).clone();
        in_inverses_with(
            &format!("8 × 8, unconstrained, {name}"),
            &textures(folder),
            &any,
            &in_class,
            inverses,
        );

        let fit = || drop(solve(&pixels, &any, &in_class));
        let bytes = peak_growth(fit);
        let times = side_by_side(fit, || drop(solve(&pixels, &any, &generalized)));
        row(
            &format!("pixel graph of straw060, 256 × 256, {name}"),
            times.first,
            times.ratio,
            "× generalized",
            AtMost(2.0),
        );
        row(
            "the same",
            times.first,
            bytes / f64::from(1 << 30),
            "GiB",
            AtMost(1.0),
        );
    }
}
