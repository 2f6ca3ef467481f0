/* The CRC-32 of zlib, eight bytes at a time. It is here so that the loader needs no library but libhdf5. */
#ifndef EOSTAB_CRC32_H
#define EOSTAB_CRC32_H

#include <stddef.h>
#include <stdint.h>

/* shifted[k][b] is the remainder of the byte b followed by k zero bytes. */
typedef struct {
    uint32_t shifted[8][256];
    uint32_t value;
} Crc;

static void crc_start(Crc *crc) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (int k = 0; k < 8; k++) {
            for (int bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? 0xEDB88320u : 0);
            crc->shifted[k][byte] = remainder;
        }
    }
    crc->value = 0;
}

static void crc_add(Crc *crc, const unsigned char *bytes, size_t count) {
    uint32_t(*t)[256] = crc->shifted;
    uint32_t c = ~crc->value;
    for (; count >= 8; count -= 8, bytes += 8)
        c = t[7][(c & 255) ^ bytes[0]] ^ t[6][(c >> 8 & 255) ^ bytes[1]] ^ t[5][(c >> 16 & 255) ^ bytes[2]] ^
            t[4][c >> 24 ^ bytes[3]] ^ t[3][bytes[4]] ^ t[2][bytes[5]] ^ t[1][bytes[6]] ^ t[0][bytes[7]];
    for (; count > 0; count--, bytes++) c = c >> 8 ^ t[0][(c & 255) ^ *bytes];
    crc->value = ~c;
}

#endif
