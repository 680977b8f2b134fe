//! The limits that the environment and the machine set.

use core::ffi::CStr;
use core::{fmt, mem};

use crate::fatal;

pub struct Settings {
    /// The nursery's size, if the user has fixed it.
    pub nursery: Option<usize>,
    pub max_heap: usize,
    pub max_stack: usize,
    /// What `ulimit -v` and `ulimit -d` allow.
    pub address_space: usize,
    pub statistics: bool,
}

const DEFAULT_MAX_STACK: usize = 2 << 30;

impl Settings {
    pub fn read() -> Settings {
        let memory = physical_memory().min(control_group_limit().unwrap_or(usize::MAX));
        let address_space = resource_limit(libc::RLIMIT_AS).min(resource_limit(libc::RLIMIT_DATA));
        Settings {
            nursery: size_variable(c"EML_NURSERY"),
            max_heap: size_variable(c"EML_MAX_HEAP")
                .unwrap_or((memory / 4 * 3).min(address_space / 2)),
            max_stack: size_variable(c"EML_MAX_STACK")
                .unwrap_or(DEFAULT_MAX_STACK.min(memory / 4).min(address_space / 4)),
            address_space,
            statistics: variable(c"EML_GC_STATS").is_some_and(|value| value != b"0"),
        }
    }
}

/// An empty variable counts as unset.
fn variable(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: `getenv` gives null or a C string, and nothing changes the environment meanwhile.
    let value = unsafe { CStr::from_ptr(libc::getenv(name.as_ptr()).as_ref()?) }.to_bytes();
    (!value.is_empty()).then_some(value)
}

fn size_variable(name: &CStr) -> Option<usize> {
    let Some(size) = parse_size(variable(name)?) else {
        let name = name.to_str().unwrap_or_default();
        fatal::exit(format_args!("{name} must be a size in bytes, such as 65536, 512K, 64M or 2G"))
    };
    Some(size)
}

fn parse_size(text: &[u8]) -> Option<usize> {
    let (digits, unit) = match text.split_last()? {
        (b'k' | b'K', digits) => (digits, 1 << 10),
        (b'm' | b'M', digits) => (digits, 1 << 20),
        (b'g' | b'G', digits) => (digits, 1 << 30),
        _ => (text, 1),
    };
    str::from_utf8(digits).ok()?.parse::<usize>().ok()?.checked_mul(unit)
}

fn physical_memory() -> usize {
    // SAFETY: the structure is plain numbers, which the call fills in.
    unsafe {
        let mut info: libc::sysinfo = mem::zeroed();
        match libc::sysinfo(&mut info) {
            0 => info.totalram as usize * info.mem_unit as usize,
            _ => usize::MAX,
        }
    }
}

/// A container's limit. Passing it would get the process killed without a message.
fn control_group_limit() -> Option<usize> {
    let mut text = [0u8; 32];
    // SAFETY: the path is a C string, and the buffer has the length given.
    let length = unsafe {
        let file = libc::open(c"/sys/fs/cgroup/memory.max".as_ptr(), libc::O_RDONLY);
        if file < 0 {
            return None;
        }
        let length = libc::read(file, text.as_mut_ptr().cast(), text.len());
        libc::close(file);
        length
    };
    parse_size(text[..usize::try_from(length).ok()?].trim_ascii())
}

fn resource_limit(resource: libc::__rlimit_resource_t) -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the call writes only to `limit`.
    unsafe { libc::getrlimit(resource, &mut limit) };
    limit.rlim_cur as usize
}

/// A number of bytes, printed as the settings are written.
pub struct Size(pub usize);

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let units = [(30, "G"), (20, "M"), (10, "K")];
        let suits = |shift: u32| self.0 >> shift >= 10 || self.0.trailing_zeros() >= shift;
        match units.into_iter().find(|&(shift, _)| self.0 != 0 && suits(shift)) {
            Some((shift, unit)) => write!(formatter, "{}{unit}", self.0 >> shift),
            None => write!(formatter, "{}", self.0),
        }
    }
}
