//! Wall time on one thread when writes are slow.

use std::time::Instant;

use writelight::{Context, KdTree, Plain, Sequential, Throttled};

use crate::plot::{Panel, Series, draw};
use crate::support::textbook::kd::TopDown;
use crate::support::textbook::sort::mergesort;
use crate::support::workloads::{self, Shape};
use crate::{OMEGAS, Outcome};

pub fn chart() -> Outcome {
    type Slow = Context<Throttled, Sequential>;
    let time = |name, job: &dyn Fn(Slow) -> Result<(), writelight::Error>| {
        let point = |omega| {
            let start = Instant::now();
            job(Context::new(Throttled::new(Plain, omega), Sequential))?;
            Ok((omega as f64, start.elapsed().as_secs_f64() * 1e3))
        };
        OMEGAS
            .into_iter()
            .map(point)
            .collect::<Outcome<_>>()
            .map(|points| Series::new(name, points))
    };
    let (keys, points) = (
        workloads::keys(200_000, Shape::Uniform, 1),
        workloads::points::<3>(200_000, Shape::Uniform, 1),
    );
    let our_sort = |context| {
        writelight::sort_unstable_in(&mut keys.clone(), context);
        Ok(())
    };
    let sorts = vec![
        time("writelight", &our_sort)?,
        time("textbook mergesort", &|context| mergesort(&mut keys.clone(), &u64::cmp, context))?,
    ];
    let trees = vec![
        time("writelight", &|context| KdTree::new_in(&points, context).map(drop))?,
        time("textbook top-down", &|context| TopDown::new(&points, context).map(drop))?,
    ];
    let panels = [
        Panel { title: "sort".into(), series: sorts },
        Panel { title: "k-d build".into(), series: trees },
    ];
    draw("throttled", ["ω", "milliseconds"], &OMEGAS.map(|omega| omega as f64), &panels)
}
