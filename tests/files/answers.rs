//! Every query of every structure that has a file, as numbers that do not depend on its layout.
//! The fuzz target shares it.

use writelight::*;

pub type Answers = Vec<u64>;

fn sorted(ids: impl Iterator<Item = usize>) -> Answers {
    let mut ids: Answers = ids.map(|id| id as u64).collect();
    ids.sort_unstable();
    ids.push(u64::MAX);
    ids
}

/// Keys below, among and above those of the samples, which are from 0 to 1,000.
const KEYS: [i16; 7] = [-5, 0, 130, 131, 500, 870, 1200];

/// Each two of the keys, in order.
fn ranges() -> impl Iterator<Item = (i16, i16)> + Clone {
    (0..KEYS.len()).flat_map(|low| KEYS[low..].iter().map(move |&high| (KEYS[low], high)))
}

pub fn kd<C: Backend>(tree: &KdTree<f32, 3, C>) -> Answers {
    let mut answers = vec![tree.len() as u64, (tree.height() < 100).into()];
    for (a, b) in ranges() {
        let point = [a, b, a].map(f32::from);
        answers.extend(tree.nearest(&point).map(|found| found.id as u64));
        answers.extend(tree.nearest_k(&point, 40).iter().map(|found| found.distance.to_bits()));
        answers.extend(sorted(tree.within(&point, 200.0).map(|found| found.id)));
        answers.extend(sorted(tree.in_box(&[a.into(); 3], &[b.into(); 3])));
        answers.push(tree.count_in_box(&[a.into(); 3], &[b.into(); 3]) as u64);
    }
    // Forged ids and bounds make these fail, or answer wrongly.
    if tree.len() < 300 {
        let graph = tree.all_nearest_k(2).map(|graph| graph.as_slice().to_vec());
        answers.extend(graph.iter().flatten().map(|found| found.id as u64));
        let pairs = tree.pairs_within(150.0).into_iter().flatten();
        answers.extend(sorted(pairs.map(|(i, j)| i * tree.len() + j)));
    }
    answers
}

/// The test gives a hit in two boxes of three, which the tree moves up to the box.
pub fn boxes<S: Scalar + From<i16>, const D: usize, C: Backend>(
    tree: &BoxTree<S, D, C>,
) -> Answers {
    let is_listed = tree.references() >= tree.len();
    let mut answers = vec![tree.len() as u64, (is_listed & (tree.expected_cost() >= 0.0)).into()];
    for (a, b) in ranges() {
        answers.extend(sorted(tree.overlapping(&[a.into(); D], &[b.into(); D])));
        let along: [i16; D] = std::array::from_fn(|axis| [b - a, 500 - b, 500 - a][axis]);
        let (ray, test) = (Ray::new(&[a; D], &along), |id: usize| (id % 3 != 1).then_some(0.0));
        answers.extend(
            tree.first_hit(&ray, test).iter().flat_map(|hit| [hit.id as u64, hit.t.to_bits()]),
        );
        answers.push(tree.any_hit(&ray.up_to(0.1), test).into());
    }
    answers
}
pub use boxes as box_planes;

pub fn delaunay<C: Backend>(mesh: &Delaunay<C>) -> Answers {
    let mut answers =
        sorted(mesh.triangles().map(|corners| corners.iter().map(|id| id * id).sum()));
    answers.extend([mesh.half_edges().count(), mesh.edges().count()].map(|count| count as u64));
    answers.extend(mesh.hull().chain(mesh.duplicates().map(|pair| pair.1)).map(|id| id as u64));
    for index in (0..mesh.len()).step_by(mesh.len() / 40 + 1) {
        answers.extend(sorted(mesh.neighbors(index)));
        let cell = mesh.voronoi_cell(index, &[0.0; 2], &[900.0; 2]).unwrap();
        answers.extend(cell.as_flattened().iter().map(|x| x.to_bits()));
    }
    let diagram = mesh.voronoi(&[0.0; 2], &[900.0; 2]).unwrap();
    answers.extend((0..mesh.len()).map(|index| diagram.cell(index).len() as u64));
    for point in ranges().map(|(a, b)| [a, b].map(f64::from)) {
        let smooth = mesh.interpolate_natural(&point, |id| id as f64);
        answers.extend(smooth.map(|x| (x * 1e3 + 0.3) as u64));
        answers.extend(mesh.nearest_vertex(&point).map(|id| id as u64));
        answers.push(mesh.locate(&point).is_some().into());
        answers.extend(mesh.interpolate(&point, |id| id as f64).map(|x| (x * 1e3 + 0.3) as u64));
    }
    answers
}

pub fn constrained<C: Backend>(mesh: &ConstrainedDelaunay<C>) -> Answers {
    let name = |corners: [usize; 3]| corners.iter().map(|id| id * id).sum();
    let starts: Vec<usize> = mesh.triangles().flatten().collect();
    let kept = (0..starts.len()).filter(|&edge| mesh.is_constrained(edge)).map(|edge| starts[edge]);
    let mut answers =
        [sorted(mesh.triangles().map(name)), sorted(mesh.interior().map(name)), sorted(kept)]
            .concat();
    answers.extend(mesh.left_out().chain(mesh.hull()).map(|id| id as u64));
    for index in (0..mesh.len()).step_by(mesh.len() / 40 + 1) {
        answers.extend(sorted(mesh.neighbors(index)));
    }
    for point in ranges().map(|(a, b)| [a, b].map(f64::from)) {
        answers.extend(mesh.interpolate(&point, |id| id as f64).map(|x| (x * 1e3 + 0.3) as u64));
    }
    answers
}

pub fn interval<C: Backend>(tree: &IntervalTree<i32, (), C>) -> Answers {
    let mut answers = vec![tree.len() as u64];
    for (a, b) in ranges().map(|(a, b)| (i32::from(a), i32::from(b))) {
        answers.extend([sorted(tree.stab(&b)), sorted(tree.overlapping(a..b))].concat());
        answers.extend([tree.count_overlapping(..b) as u64, tree.any_overlapping(a..).into()]);
    }
    answers
}

pub fn weighted_interval<C: Backend>(tree: &IntervalTree<f64, u8, C>) -> Answers {
    let sum = |(a, b): (i16, i16)| {
        [tree.sum_overlapping(f64::from(a)..=b.into()), tree.sum_stab(&a.into())]
    };
    ranges().flat_map(sum).map(u64::from).collect()
}

pub fn priority<C: Backend>(tree: &PriorityTree<f64, i16, C>) -> Answers {
    let mut answers = vec![tree.len() as u64];
    for (a, b) in ranges() {
        answers.extend(sorted(tree.query(f64::from(a)..=b.into(), a..)));
        answers.extend(tree.highest(f64::from(a)..b.into()).map(|id| id as u64));
    }
    answers
}

pub fn range<C: Backend>(tree: &RangeTree<f64, i16, i128, C>) -> Answers {
    let mut answers = vec![tree.len() as u64];
    for ((a, b), (c, d)) in ranges().zip(ranges().cycle().step_by(5)) {
        let x = f64::from(a)..=b.into();
        answers.extend(sorted(tree.query(x.clone(), c..d)));
        answers.extend([tree.count(.., c..=d) as u64, tree.sum(x, c..) as u64]);
    }
    answers
}

/// The ways into one type of structure, each with its answers.
pub struct Reader {
    pub name: &'static str,
    pub from_bytes: fn(&[u8]) -> Result<Answers, Error>,
    pub read_from: fn(&mut dyn std::io::Read) -> Result<Answers, FileError>,
}

/// Calls `$each!` with the name and the type of every structure above.
macro_rules! for_each_kind {
    ($each:ident) => {
        [
            $each!(kd, KdTree<f32, 3>),
            $each!(boxes, BoxTree<f64, 3>),
            $each!(box_planes, BoxTree<i16, 2>),
            $each!(delaunay, Delaunay),
            $each!(interval, IntervalTree<i32>),
            $each!(weighted_interval, IntervalTree<f64, u8>),
            $each!(priority, PriorityTree<f64, i16>),
            $each!(range, RangeTree<f64, i16, i128>),
            $each!(constrained, ConstrainedDelaunay),
        ]
    };
}

macro_rules! reader {
    ($name:ident, $type:ty) => {
        Reader {
            name: stringify!($name),
            from_bytes: |bytes| <$type>::from_bytes(bytes).map(|value| $name(&value)),
            read_from: |reader| <$type>::read_from(reader).map(|value| $name(&value)),
        }
    };
}

pub const READERS: &[Reader] = &for_each_kind!(reader);

/// Bytes at an address that every structure accepts.
#[derive(Clone)]
pub struct Aligned(Vec<Line>, usize);

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Line([u8; 16]);

impl Aligned {
    pub fn new(bytes: &[u8]) -> Self {
        let mut aligned = Self(vec![Line([0; 16]); bytes.len().div_ceil(16)], bytes.len());
        aligned.copy_from_slice(bytes);
        aligned
    }

    /// Makes both checksums right, as `docs/format.md` defines them.
    pub fn mend(&mut self) {
        let Some(end) = self.len().checked_sub(4).filter(|&end| end >= 64) else { return };
        let table = 16 * usize::from(u16::from_le_bytes([self[14], self[15]]));
        let header = crc32fast::hash(&[&self[..60], &self[64..end.min(64 + table)]].concat());
        self[60..64].copy_from_slice(&header.to_le_bytes());
        let whole = crc32fast::hash(&self[..end]);
        self[end..].copy_from_slice(&whole.to_le_bytes());
    }
}

impl std::ops::Deref for Aligned {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: the lines hold at least this many bytes.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.1) }
    }
}

impl std::ops::DerefMut for Aligned {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: likewise.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.1) }
    }
}
