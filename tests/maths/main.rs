//! The mathematics, through the Rust interface. Expected values come from closed forms, a plain dense
//! inverse and exhaustive search. One program holds them all, so that the library is linked once.

#[path = "../support/bank_gain.rs"]
mod bank_gain;
mod codec;
#[allow(dead_code)]
#[path = "../support/data.rs"]
mod data;
mod dense_model;
mod exact;
mod exhaustive;
#[allow(dead_code)]
#[path = "../support/hard_inputs.rs"]
mod hard_inputs;
#[path = "../support/intra.rs"]
mod intra;
#[allow(dead_code)]
#[path = "../support/large_graphs.rs"]
mod large_graphs;
mod network;
#[allow(dead_code)]
#[path = "../support/planted.rs"]
mod planted;
mod precise;
mod problems;
#[allow(dead_code)]
#[path = "../support/real_graphs.rs"]
mod real_graphs;
mod shape;
mod structures;

mod approximation;
mod classes;
mod cliffs;
mod codebook_forms;
mod codebook_learning;
mod constructed_banks;
mod filter_banks;
mod given_graphs;
mod groups;
mod inputs;
mod integer_lifting;
mod invariance;
mod kernels;
mod layouts;
mod low_frequencies;
mod missing_values;
mod neighbours;
mod optimality;
mod polarity;
mod quick_solver;
mod refinement;
mod soak;
mod soak_quick;
mod soak_readers;
mod solves_with_no_factor;
mod sparsity;
mod spectra;
mod stopping;
mod storage;
mod theorems;
mod topology;
mod transform_learning;
mod transforms;
mod truthfulness;
mod uses;

use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs a property on the same seeds every time. A failure names its seed.
fn for_seeds(cases: u32, property: impl Fn(u64)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let check = |seed| {
        property(seed);
        Ok(())
    };
    TestRunner::new(config)
        .run(&proptest::num::u64::ANY, check)
        .unwrap();
}
