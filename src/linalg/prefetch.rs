//! Asking for a cache line before it is needed.

/// It does nothing on processors for which safe Rust has no such instruction.
#[derive(Clone, Copy)]
pub(crate) struct Prefetcher {
    #[cfg(target_arch = "x86_64")]
    instructions: Option<pulp::x86::V1>,
}

impl Prefetcher {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            instructions: pulp::x86::V1::try_new(),
        }
    }

    /// The place may be past the end.
    #[inline(always)]
    pub fn fetch<T>(self, items: &[T], place: usize) {
        let address = items.as_ptr().wrapping_add(place);
        #[cfg(target_arch = "x86_64")]
        if let Some(instructions) = self.instructions {
            const INTO_EVERY_CACHE: i32 = std::arch::x86_64::_MM_HINT_T0;
            instructions
                .sse
                ._mm_prefetch::<INTO_EVERY_CACHE>(address.cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}
