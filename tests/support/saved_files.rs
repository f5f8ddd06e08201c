//! Saved files as `docs/saving.md` describes them, and every use of what one holds. A fuzzer needs only these.

use lapfit::{
    Axis, Codebook, Family, FilterBank, Graph, Options, Saved, Slot, Transform, WeightedGraph,
    approximate, choose_sensors, denoise, filter, from_bytes_with_names, interpolate, layout,
    to_bytes_with_names,
};

pub const HEADER_BYTES: usize = 24;
pub const CODEBOOK: u16 = 5;

/// The CRC-32 of zlib, a bit at a time.
pub fn crc32(bytes: &[u8]) -> u32 {
    let mut remainder = u32::MAX;
    for &byte in bytes {
        remainder ^= u32::from(byte);
        for _ in 0..8 {
            remainder = (remainder >> 1) ^ (0xedb8_8320 * (remainder & 1));
        }
    }
    !remainder
}

/// The file with this body and the right checksums.
pub fn sealed(version: u16, kind: u16, body: &[u8]) -> Vec<u8> {
    let mut file = b"\x89LAPFIT\n".to_vec();
    file.extend(version.to_le_bytes());
    file.extend(kind.to_le_bytes());
    file.extend((body.len() as u64).to_le_bytes());
    file.extend(crc32(&file).to_le_bytes());
    file.extend(body);
    for stretch in body.chunks(4096) {
        file.extend(crc32(stretch).to_le_bytes());
    }
    file
}

pub fn kind_and_body(file: &[u8]) -> (u16, Vec<u8>) {
    let length = u64::from_le_bytes(file[12..20].try_into().unwrap());
    let body = &file[HEADER_BYTES..][..length as usize];
    (u16::from_le_bytes([file[10], file[11]]), body.to_vec())
}

/// The file of a changed body. A codebook's state gets the right length and its own checksum as well.
pub fn repaired(kind: u16, mut body: Vec<u8>) -> Vec<u8> {
    if kind == CODEBOOK && body.len() > 17 {
        let end = body.len() - 1;
        body[..8].copy_from_slice(&(end as u64 - 8).to_le_bytes());
        let fnv_step =
            |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = body[8..end - 8]
            .iter()
            .fold(0xcbf2_9ce4_8422_2325, fnv_step);
        body[end - 8..end].copy_from_slice(&hash.to_le_bytes());
    }
    sealed(1, kind, &body)
}

/// Loads a file, uses what it holds, and says whether it loaded. A use may fail, but none may panic or give a NaN.
/// The search for integer kernels takes far longer than the other uses, so it can be left out.
pub fn load_and_use(file: &[u8], finds_kernels: bool) -> bool {
    let Ok((object, names)) = from_bytes_with_names::<Saved>(file) else {
        return false;
    };
    match &object {
        Saved::WeightedGraph(graph) => use_graph(graph),
        Saved::Graph(result) => use_result(result),
        Saved::Transform(transform) => use_transform(transform),
        Saved::TransformSet(set) => set.iter().for_each(use_transform),
        Saved::FilterBank(bank) => use_bank(bank),
        Saved::Codebook(book) => use_codebook(book),
        _ => unreachable!("every kind is listed"),
    }
    if finds_kernels {
        find_kernels(&object);
    }
    // Only a codebook's state has several forms, as its bases may come in any order.
    if !matches!(object, Saved::Codebook(_)) {
        assert!(to_bytes_with_names(&object, names.as_ref()).unwrap() == file);
    }
    true
}

#[track_caller]
fn assert_no_nan(outcome: lapfit::Result<Vec<f64>>) {
    assert!(!outcome.iter().flatten().any(|value| value.is_nan()));
}

fn ramp(n: usize) -> Vec<f64> {
    (0..n).map(|v| v as f64).collect()
}

fn use_graph(graph: &WeightedGraph) {
    assert_no_nan(graph.vertex_weights());
    assert_no_nan(graph.laplacian());
    assert_no_nan(graph.sparse_laplacian().map(|columns| columns.values));
    assert_no_nan(graph.fourier_basis().map(|basis| basis.vectors));
    assert_no_nan(graph.lowest_frequencies(1).map(|basis| basis.frequencies));

    let options = Options::new().set_threads(1).set_max_iterations(20).clone();
    let mut signal = ramp(graph.vertex_count());
    let heat = |frequency: f64| (-frequency).exp();
    assert_no_nan(denoise(graph, &signal, 1.0, &options));
    assert_no_nan(filter(graph, &signal, heat, 1e-6, &options));
    signal[0] = f64::NAN;
    assert_no_nan(interpolate(graph, &signal, &options));
    let _ = choose_sensors(graph, 1, &options);
    let tree = approximate(graph, &Family::tree(), &options);
    assert_no_nan(tree.and_then(|tree| tree.laplacian()));
    assert_no_nan(layout(graph, &options).map(|places| places.concat()));
}

fn use_result(result: &Graph) {
    use_graph(result.weighted());
    assert_no_nan(Transform::from_result(result).and_then(|transform| transform.basis()));
    let _ = Options::new().set_warm_start(Some(result));
}

fn use_transform(transform: &Transform) {
    let signal = ramp(transform.size());
    let rebuilt = transform.inverse(&transform.forward(&signal).unwrap());
    for (a, b) in rebuilt.unwrap().iter().zip(&signal) {
        assert!((a - b).abs() < 1e-3);
    }
    assert_no_nan(Ok(transform.frequencies()));
    assert_no_nan(Ok(transform.diagonal()));
    assert_eq!(transform.edges().unwrap().len(), transform.edge_count());
    let _ = transform.factor(Axis::Down);
}

fn use_bank(bank: &FilterBank) {
    let coefficients = bank.analyze(&ramp(bank.vertex_count()));
    assert_no_nan(coefficients.and_then(|values| bank.synthesize(&values)));
    assert_no_nan(bank.synthesis_norms());
    for level in 1..=bank.level_count() {
        assert_no_nan(bank.level_diagonal(level));
    }
}

fn use_codebook(book: &Codebook) {
    let slot = Slot {
        width: 8,
        height: 4,
        mode: 3,
        member: 0,
    };
    assert_no_nan(book.basis(slot, Axis::Across));
    assert_no_nan(book.transform(slot).and_then(|transform| transform.basis()));
    let _ = book.kernel(slot, Axis::Down);
}

fn find_kernels(object: &Saved) {
    let _ = match object {
        Saved::Transform(transform) => Transform::c_tables(&[transform], "one", 64.0),
        Saved::TransformSet(set) => Transform::c_tables(&Vec::from_iter(set), "set", 64.0),
        Saved::Codebook(book) => book.header("book"),
        _ => return,
    };
}
