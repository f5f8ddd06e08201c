//! A sparse symmetric matrix with no positive entry off its diagonal.

use crate::linalg::sparse::Position;
use crate::support::error::Result;
use crate::support::memory;

pub(super) const WHAT: &str = "the factor";

/// Two vertices, `i < j`, with minus their entry. A weight of 0 only asks for the inverse there.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub i: u32,
    pub j: u32,
    pub weight: f64,
}

impl Position for Link {
    #[inline(always)]
    fn position(&self) -> (u32, u32) {
        (self.i, self.j)
    }
}

pub(crate) struct MMatrix {
    pub diagonal: Vec<f64>,
    /// Sorted.
    pub links: Vec<Link>,
    /// The exact row sums, if it is a network: one in which none of them is negative.
    pub loops: Option<Vec<f64>>,
}

/// The inverse C of a matrix, on that matrix's pattern.
pub(crate) struct SelectedInverse {
    /// c_ii.
    pub variances: Vec<f64>,
    /// c_ij, for each link.
    pub covariances: Vec<f64>,
    /// c_ii + c_jj - 2 c_ij, for each link, with the digits that this formula would lose.
    pub resistances: Vec<f64>,
}

impl MMatrix {
    pub fn n(&self) -> usize {
        self.diagonal.len()
    }

    /// As `clone`, but with an error where that would abort for lack of memory.
    pub fn try_clone(&self) -> Result<Self> {
        let copy = |values: &[f64]| memory::collect(values.iter().copied(), WHAT);
        Ok(Self {
            diagonal: copy(&self.diagonal)?,
            links: memory::collect(self.links.iter().copied(), WHAT)?,
            loops: self.loops.as_deref().map(copy).transpose()?,
        })
    }

    pub fn add_loop(&mut self, v: usize, weight: f64) {
        self.diagonal[v] += weight;
        if let Some(loops) = &mut self.loops {
            loops[v] += weight;
        }
    }

    /// Adds a multiple of the identity.
    pub fn shift(&mut self, amount: f64) {
        for v in 0..self.n() {
            self.add_loop(v, amount);
        }
    }

    pub fn scale(&mut self, factor: f64) {
        for entry in self
            .diagonal
            .iter_mut()
            .chain(self.loops.iter_mut().flatten())
        {
            *entry *= factor;
        }
        for link in &mut self.links {
            link.weight *= factor;
        }
    }

    /// The rows and columns of these ascending vertices. An edge that leaves them becomes a loop.
    pub fn restricted_to(&self, vertices: &[u32]) -> Result<Self> {
        let mut places = memory::filled(self.n(), None, WHAT)?;
        for (place, &v) in (0u32..).zip(vertices) {
            places[v as usize] = Some(place);
        }
        let at_vertices =
            |values: &[f64]| memory::collect(vertices.iter().map(|&v| values[v as usize]), WHAT);
        let mut loops = self.loops.as_deref().map(at_vertices).transpose()?;
        let ends_of = |link: &Link| (places[link.i as usize], places[link.j as usize]);
        let inside = self
            .links
            .iter()
            .filter(|link| matches!(ends_of(link), (Some(_), Some(_))));
        let mut links = memory::with_capacity(inside.count(), WHAT)?;
        for link in &self.links {
            match (ends_of(link), &mut loops) {
                ((Some(i), Some(j)), _) => links.push(Link { i, j, ..*link }),
                ((Some(end), None) | (None, Some(end)), Some(loops)) => {
                    loops[end as usize] += link.weight
                }
                _ => {}
            }
        }
        Ok(Self {
            diagonal: at_vertices(&self.diagonal)?,
            links,
            loops,
        })
    }

    /// The diagonal, and then the entry of each link.
    pub fn values(&self) -> Result<Vec<f64>> {
        let mut values = memory::with_capacity(self.n() + self.links.len(), WHAT)?;
        values.extend(&self.diagonal);
        values.extend(self.links.iter().map(|link| -link.weight));
        Ok(values)
    }
}
