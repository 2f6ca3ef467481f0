#define A 1
#define Z 2
