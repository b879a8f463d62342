//! One call of `sort_unstable`, for `run rebuild`.

fn main() {
    let n = std::env::args().count() as u64 * 1000;
    let mut keys: Vec<u64> = (0..n).map(|i| i * 7919 % n).collect();
    writelight::sort_unstable(&mut keys);
    println!("{}", keys[1]);
}
