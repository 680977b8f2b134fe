//! The runtime's mutable state.

use core::cell::UnsafeCell;

/// A static variable. Programs have one thread.
#[repr(transparent)]
pub struct Global<T>(UnsafeCell<T>);

// SAFETY: no second thread is ever started.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Global(UnsafeCell::new(value))
    }

    /// # Safety
    /// No other use of the variable may overlap this one.
    #[expect(clippy::mut_from_ref, reason = "the caller vouches for exclusive use")]
    pub unsafe fn borrow(&self) -> &mut T {
        // SAFETY: the caller's promise.
        unsafe { &mut *self.0.get() }
    }
}

impl<T: Copy> Global<T> {
    pub fn get(&self) -> T {
        // SAFETY: the borrow ends at once.
        unsafe { *self.borrow() }
    }

    pub fn set(&self, value: T) {
        // SAFETY: the borrow ends at once.
        unsafe { *self.borrow() = value }
    }
}
