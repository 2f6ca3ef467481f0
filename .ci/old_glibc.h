/* Included before every source of the wheel's kernel, so that the wheel loads with glibc 2.17.
 *
 * glibc 2.29 gave these functions new symbol versions, which the linker would choose, and which many clusters lack.
 * The first versions have the same signatures, and in a newer glibc they call the same code. Unused names are dropped.
 */
#if defined(__x86_64__)
#define FIRST_VERSION(name) __asm__(".symver " #name "," #name "@GLIBC_2.2.5");
#elif defined(__aarch64__)
#define FIRST_VERSION(name) __asm__(".symver " #name "," #name "@GLIBC_2.17");
#else
#error "add the first version of glibc for this processor"
#endif

FIRST_VERSION(exp)
FIRST_VERSION(exp2)
FIRST_VERSION(hypot) /* new in 2.35 */
FIRST_VERSION(log)
FIRST_VERSION(log2)
FIRST_VERSION(pow)
#undef FIRST_VERSION
