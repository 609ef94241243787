//! Asking for memory before it is needed.

/// A hint, so the address need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// Every cache line of a value.
#[inline(always)]
pub(crate) fn prefetch_whole<T>(value: &T) {
    for offset in (0..size_of::<T>() + 64_usize.saturating_sub(align_of::<T>())).step_by(64) {
        prefetch(std::ptr::from_ref(value).wrapping_byte_add(offset));
    }
}
