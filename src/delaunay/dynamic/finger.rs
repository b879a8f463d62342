//! A short cut past the hierarchy. Scans, tracks, sorted points and small moves mostly end a few
//! triangles from a vertex that is already known.

use super::insertion::Place;
use super::level::Level;
use crate::Backend;
use crate::delaunay::mesh::NONE;
use crate::geometry::predicates::Xy;

/// A search of the hierarchy crosses about as many edges, so a longer walk would save nothing.
const STEPS: u32 = 16;

/// The most updates between two tries. Points in random order then waste under a step each.
const LONGEST_REST: u32 = 63;

#[derive(Clone, Copy)]
pub(super) struct Finger {
    /// Where the next walk starts, or [`NONE`].
    pub(super) vertex: u32,
    /// The rest after the next walk, if that does not arrive. Then it doubles, and otherwise halves.
    doubt: u32,
    /// The updates to let pass before the next walk.
    rest: u32,
}

impl Finger {
    pub(super) const fn new() -> Self {
        Self { vertex: NONE, doubt: 0, rest: 0 }
    }

    /// The place of `point`, if it is worth trying to walk there and the way is short.
    #[inline]
    pub(super) fn place(&mut self, level: &Level<impl Backend>, point: Xy) -> Option<Place> {
        if self.rest > 0 || self.vertex == NONE || level.is_flat {
            self.rest = self.rest.saturating_sub(1);
            return None;
        }
        let place = level.place_within(STEPS, self.vertex, point);
        (self.rest, self.doubt) = match place {
            Some(_) => (0, self.doubt / 2),
            None => (self.doubt, (2 * self.doubt + 1).min(LONGEST_REST)),
        };
        place
    }
}
