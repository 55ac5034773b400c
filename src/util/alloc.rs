//! Asking whether there is memory before taking it, since a failed allocation aborts the process.

/// Always left free, for small allocations and for the error that says that memory ran out.
const MARGIN: usize = 1 << 20;

/// Whether this many bytes could be allocated now.
pub fn is_free(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    // The optimiser assumes that an allocation which nobody uses succeeds.
    std::hint::black_box(&mut trial).try_reserve_exact(bytes.saturating_add(MARGIN)).is_ok()
}

/// Makes sure that `more` pushes cannot fail, or changes nothing.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> bool {
    items.capacity() - items.len() >= more || grow(items, more)
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) -> bool {
    let before = items.capacity();
    // Near the end of memory, doubling fails where a smaller step would not.
    [items.len(), items.len() / 16].into_iter().any(|step| {
        let has_grown = items.try_reserve_exact(step.max(more).max(4)).is_ok();
        let is_small = items.capacity() * size_of::<T>() <= MARGIN / 256;
        let fits = has_grown && (is_small || is_free(0));
        if !fits {
            items.shrink_to(before);
        }
        fits
    })
}

/// The I/O error for output past its budget.
#[derive(Debug)]
pub struct OverBudget;

impl std::fmt::Display for OverBudget {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the output is over its budget")
    }
}

impl std::error::Error for OverBudget {}
