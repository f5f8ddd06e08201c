//! The quick solver: weights near the optimum, in time about linear in the pairs.
//!
//! It writes L = U A U, where A is a network with weights w and loops q, and U is a positive diagonal. Every such L is
//! definite, so no step needs a line search. The dominant class has U = I, and the combinatorial has no loops either.
//! A loop is an edge to a ground, so pairs and loops are both *links* here. The objective is then
//!
//! ```text
//! -log det A - 2 sum of log u_i + sum over the links of w d,
//! ```
//!
//! where the *distance* d of a link is the variance that the data give to u_i x_i - u_j x_j. At the optimum a link with
//! weight has an effective resistance r equal to d. Multiplying every w by r / d lowers the objective. A round chooses
//! U, finds the resistances, and takes that step with momentum. The *leverage* w r of a link is its chance to be in a
//! random spanning tree, and the leverages add up to n.
//!
//! | File | Job |
//! |---|---|
//! | `schedule` | The rounds, the signals and the steps that a tolerance buys |
//! | `links` | The problem in these terms, whatever its class |
//! | `start` | The first weights |
//! | `scaling` | The choice of U |
//! | `resistances` | Those of a network, from a factor where that is cheap, and else from random signals |
//! | `update` | The step, and the pruning that gives exact zeros |
//! | `estimate` | A point with its objective, and the fit that it stands for |
//! | `rounds` | The loop |

mod estimate;
mod links;
mod resistances;
mod rounds;
mod scaling;
mod schedule;
mod start;
mod update;

pub(super) use rounds::fit;
