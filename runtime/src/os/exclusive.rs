//! Mutable statics that a signal handler may also want.

use core::cell::UnsafeCell;
use core::sync::atomic::{AtomicBool, Ordering, compiler_fence};

/// A value that is lent to one user at a time, on the program's one thread.
pub struct Exclusive<T> {
    lent: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: a program has one thread, and `lent` keeps its signal handlers out.
unsafe impl<T> Sync for Exclusive<T> {}

impl<T> Exclusive<T> {
    pub const fn new(value: T) -> Self {
        Exclusive { lent: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    /// Gives `None` to a signal handler that interrupted another user.
    #[inline]
    pub fn try_with<R>(&self, action: impl FnOnce(&mut T) -> R) -> Option<R> {
        // SAFETY: nobody has the value, and a handler that takes it now returns it before we go on.
        (!self.lent.load(Ordering::Relaxed)).then(|| unsafe { self.seize(action) })
    }

    #[inline]
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        self.try_with(action).expect("imports do not nest")
    }

    /// # Safety
    /// If the value is lent, its user must never run again.
    #[inline]
    pub unsafe fn seize<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        self.lent.store(true, Ordering::Relaxed);
        compiler_fence(Ordering::SeqCst);
        // SAFETY: the caller vouches that this is the only live reference.
        let result = action(unsafe { &mut *self.value.get() });
        compiler_fence(Ordering::SeqCst);
        self.lent.store(false, Ordering::Relaxed);
        result
    }
}
