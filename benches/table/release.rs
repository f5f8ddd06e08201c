//! A release, loaded beside this build so that both are timed in one run.

use std::ffi::{CStr, CString, c_void};
use std::mem::transmute_copy;
use std::ptr::null_mut;

use lapfit::{Family, Laplacian, Method, Options, Similarity, infer_topology};

use crate::wide_inputs;

type Handle = *mut c_void;
type Status = i32;

/// Its shared library, which stays loaded.
#[derive(Clone, Copy)]
pub struct Release(Handle);

/// A similarity, a family and options in that library. They live until the benchmark ends.
pub struct Problem {
    library: Release,
    handles: [Handle; 3],
}

impl Release {
    /// From the path in this variable of the environment.
    pub fn load(variable: &str) -> Self {
        let path = std::env::var(variable).expect("scripts/bench builds the releases");
        let path = CString::new(path).unwrap();
        // SAFETY: the path ends in a zero, and the library runs no code on loading.
        let library = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) };
        assert!(!library.is_null(), "cannot load {path:?}");
        Self(library)
    }

    /// # Safety
    /// `F` must be the function's type in `lapfit.h`.
    unsafe fn function<F>(self, name: &CStr) -> F {
        // SAFETY: the library is loaded, and the name ends in a zero.
        let symbol = unsafe { libc::dlsym(self.0, name.as_ptr()) };
        assert!(!symbol.is_null(), "no function {name:?}");
        // SAFETY: the caller vouches for the type.
        unsafe { transmute_copy(&symbol) }
    }

    /// The entries of `s` on its diagonal and these pairs, or all of them. Each of the `limits` is a
    /// setter of the family with its count.
    pub fn pose(
        self,
        s: &Similarity,
        pairs: Option<&[(usize, usize)]>,
        limits: &[(&CStr, usize)],
        method: Method,
        threads: usize,
    ) -> Problem {
        type New = unsafe extern "C" fn(*mut Handle) -> Status;
        type Set<T> = unsafe extern "C" fn(Handle, T) -> Status;
        let (mut family, mut options) = (null_mut(), null_mut());
        // SAFETY: these are the header's types, and each handle is made before it is used.
        unsafe {
            assert_eq!(self.function::<New>(c"lapfit_family_new")(&mut family), 0);
            for &(setter, count) in limits {
                assert_eq!(self.function::<Set<usize>>(setter)(family, count), 0);
            }
            assert_eq!(self.function::<New>(c"lapfit_options_new")(&mut options), 0);
            assert_eq!(
                self.function::<Set<i32>>(c"lapfit_options_set_method")(options, method as i32),
                0
            );
            assert_eq!(
                self.function::<Set<usize>>(c"lapfit_options_set_threads")(options, threads),
                0
            );
        }
        let similarity = pairs.map_or_else(|| self.dense(s), |pairs| self.sparse(s, pairs));
        Problem {
            library: self,
            handles: [similarity, family, options],
        }
    }

    pub fn pose_fit(self, problem: &wide_inputs::Problem) -> Problem {
        type Set<T> = unsafe extern "C" fn(Handle, T) -> Status;
        let is_connected = problem.max_edges.or(problem.max_degree).map(|_| 1);
        let limits = [
            (c"lapfit_family_set_max_edges", problem.max_edges),
            (c"lapfit_family_set_max_degree", problem.max_degree),
            (c"lapfit_family_set_components", is_connected),
            (
                c"lapfit_family_set_max_parts",
                problem.is_bipartite.then_some(2),
            ),
        ];
        let limits: Vec<_> = limits
            .into_iter()
            .filter_map(|(setter, count)| Some((setter, count?)))
            .collect();
        let pairs = stored_pairs(&problem.similarity);
        let pairs = pairs.as_deref();
        let posed = self.pose(&problem.similarity, pairs, &limits, Method::Normalized, 1);
        let options = posed.handles[2];
        // SAFETY: these are the header's types, and the handle is live.
        unsafe {
            assert_eq!(
                self.function::<Set<i32>>(c"lapfit_options_set_laplacian")(
                    options,
                    problem.class as i32
                ),
                0
            );
            assert_eq!(
                self.function::<Set<f64>>(c"lapfit_options_set_ridge")(options, problem.ridge),
                0
            );
        }
        posed
    }

    fn dense(self, s: &Similarity) -> Handle {
        type FromDense = unsafe extern "C" fn(usize, *const f64, usize, *mut Handle) -> Status;
        let (n, values, mut out) = (s.vertex_count(), s.to_dense().unwrap(), null_mut());
        // SAFETY: this is the header's type, and there are n x n values.
        let status = unsafe {
            self.function::<FromDense>(c"lapfit_similarity_from_dense")(
                n,
                values.as_ptr(),
                n,
                &mut out,
            )
        };
        assert_eq!(status, 0);
        out
    }

    fn sparse(self, s: &Similarity, pairs: &[(usize, usize)]) -> Handle {
        type FromTriplets = unsafe extern "C" fn(
            usize,
            usize,
            *const usize,
            *const usize,
            *const f64,
            *mut Handle,
        ) -> Status;
        let (n, mut out) = (s.vertex_count(), null_mut());
        let places = (0..n).map(|v| (v, v)).chain(pairs.iter().copied());
        let (i, j, values): (Vec<usize>, Vec<usize>, Vec<f64>) =
            places.map(|(i, j)| (i, j, s.get(i, j).unwrap())).collect();
        // SAFETY: this is the header's type, and the three lists are equally long.
        let status = unsafe {
            self.function::<FromTriplets>(c"lapfit_similarity_from_triplets")(
                n,
                i.len(),
                i.as_ptr(),
                j.as_ptr(),
                values.as_ptr(),
                &mut out,
            )
        };
        assert_eq!(status, 0);
        out
    }
}

/// The pairs of a similarity that are not 0, if they are few.
fn stored_pairs(s: &Similarity) -> Option<Vec<(usize, usize)>> {
    let mut options = Options::new();
    options
        .set_method(Method::Normalized)
        .set_laplacian(Laplacian::Combinatorial)
        .set_ridge(1.0)
        .unwrap();
    // In that class every stored pair is a candidate, and with no constraint all are chosen.
    let pairs = infer_topology(s, &Family::new(), &options)
        .unwrap()
        .pairs()
        .to_vec();
    (4 * pairs.len() < s.vertex_count().pow(2)).then_some(pairs)
}

impl Problem {
    /// Learns the graph, and returns its objective.
    pub fn solve(&self) -> f64 {
        type Learn = unsafe extern "C" fn(Handle, Handle, Handle, *mut Handle) -> Status;
        type OfResult<T> = unsafe extern "C" fn(Handle) -> T;
        let (library, [similarity, family, options]) = (self.library, self.handles);
        let mut result = null_mut();
        // SAFETY: these are the header's types, the handles are never freed, and the result is read only if there is one.
        unsafe {
            assert_eq!(
                library.function::<Learn>(c"lapfit_learn")(
                    similarity,
                    family,
                    options,
                    &mut result
                ),
                0
            );
            let objective = library.function::<OfResult<f64>>(c"lapfit_result_objective")(result);
            library.function::<OfResult<()>>(c"lapfit_result_free")(result);
            objective
        }
    }
}
