//! Points of the hull's edges that rounding has put outside it.

use core::any::TypeId;
use core::iter::successors;

use super::View;
use crate::Point;
use crate::delaunay::mesh::{HalfEdges, NONE};
use crate::geometry::predicates::{Exact, Number, Query, Xy, turn};

/// Computing `a + t * (b - a)` errs by up to 2.5 epsilons of the larger end, and moving a point by
/// the slack by half an epsilon more.
const EPSILONS: f64 = 4.0;

/// The floats to which a query was rounded.
#[derive(Clone, Copy)]
pub(in crate::delaunay) struct Precision {
    epsilon: f64,
    /// Below this, the floats get no denser.
    least_normal: f64,
}

impl Precision {
    pub(in crate::delaunay) fn of<P: Point<2>>(_: &P) -> Self {
        if TypeId::of::<P::Scalar>() == TypeId::of::<f32>() {
            Self { epsilon: f32::EPSILON.into(), least_normal: f32::MIN_POSITIVE.into() }
        } else {
            Self { epsilon: f64::EPSILON, least_normal: f64::MIN_POSITIVE }
        }
    }

    /// How far along each axis rounding may move a point between `a` and `b`.
    fn slack(self, a: Xy, b: Xy) -> Xy {
        let size = |axis: usize| a[axis].abs().max(b[axis].abs()).max(self.least_normal);
        [0, 1].map(|axis| EPSILONS * self.epsilon * size(axis))
    }
}

/// An edge of the hull, and how far along each axis a point may miss it.
struct Side {
    ends: [Xy; 2],
    slack: Xy,
}

impl Side {
    /// Whether `point`, moved by the slack, can be on the line through the ends or left of it.
    fn admits(&self, [a, b]: [Xy; 2], point: &Query) -> bool {
        let ([x, y], [across, up]) = (point.xy, self.slack);
        let x = if b[1] > a[1] { x - across } else { x + across };
        let y = if b[0] > a[0] { y + up } else { y - up };
        turn(a, b, [x, y].map(|x| x.clamp(f64::MIN, f64::MAX))) >= 0.0
    }

    /// Whether `point` is within the slack of this side.
    fn touches(&self, point: &Query) -> bool {
        let Self { ends: [a, b], slack } = *self;
        let within = |i: usize| {
            a[i].min(b[i]) - point.xy[i] <= slack[i] && point.xy[i] - a[i].max(b[i]) <= slack[i]
        };
        within(0) && within(1) && self.admits([a, b], point) && self.admits([b, a], point)
    }

    /// The axis on which rounding matters least to a position along this side.
    fn axis(&self) -> usize {
        let length =
            |axis: usize| (self.ends[1][axis] - self.ends[0][axis]).abs() / self.slack[axis];
        usize::from(length(1) > length(0))
    }

    /// Whether `point` lies past `ends[end]`.
    fn is_past(&self, end: usize, point: &Query) -> bool {
        let axis = self.axis();
        let (from, to, at) = (self.ends[1 - end][axis], self.ends[end][axis], point.xy[axis]);
        if from < to { to < at } else { at < to }
    }

    /// The weights of the ends, for a `point` that touches this side.
    fn weights(&self, point: &Query) -> [f64; 2] {
        let ([a, b], axis) = (self.ends, self.axis());
        [[b, a], [a, b]].map(|[other, own]| {
            let length = Exact::difference(other[axis], own[axis]);
            point.to::<Exact>(other)[axis].ratio(&length).clamp(0.0, 1.0)
        })
    }
}

/// The corners and weights of a `point` that is beyond the hull's half-edge `exit`, if it touches
/// that edge or any other of the hull.
#[inline(never)]
pub(super) fn on_boundary(
    view: &impl View,
    exit: u32,
    point: &Query,
    precision: Precision,
) -> Option<([u32; 3], [f64; 3])> {
    let side = |edge: u32| {
        let [a, b] = [view.mesh().origin(edge), view.mesh().target(edge)].map(|v| view.point(v));
        Side { ends: [a, b], slack: precision.slack(a, b) }
    };
    // The whole hull is left of this edge, and no edge has more slack than this.
    let widest = Side { slack: precision.slack(view.reach(), view.reach()), ..side(exit) };
    if !widest.admits(widest.ends, point) {
        return None;
    }
    // Along a nearly straight run, the point is beyond the lines of edges that are far from it.
    let mut nearest = exit;
    for end in [0, 1] {
        while side(nearest).is_past(end, point) {
            let next = view.along_hull(nearest, end);
            let [a, b] = side(next).ends;
            if point.turn(a, b) >= 0.0 {
                break;
            }
            nearest = next;
        }
    }
    // A longer edge has more slack, and in a thin hull it may be on the far side.
    let onward = |end| successors(Some(nearest), move |&edge| Some(view.along_hull(edge, end)));
    let edges = onward(1).zip(onward(0).skip(1)).flat_map(<[u32; 2]>::from);
    let mut last = NONE;
    let mut until_they_meet = edges.take_while(|&edge| core::mem::replace(&mut last, edge) != edge);
    let edge = until_they_meet.find(|&edge| side(edge).touches(point))?;
    let mut weights = [0.0; 3];
    [weights[edge as usize % 3], weights[(edge as usize + 1) % 3]] = side(edge).weights(point);
    Some((view.corners_at(edge), weights))
}
