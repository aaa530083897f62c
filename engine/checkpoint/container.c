#include "container.h"

#include "support/error.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const unsigned char magic[8] = {0x89, 'u', 'r', 'l', 'u', 'a', '\r', '\n'};

enum { AT_FORMAT = 8, AT_SIZE = 12, AT_PACKED = 20, AT_SUM = 28, AT_HEADER_SUM = 32, HEADER = 36 };
enum { BEST_DEFLATE_RATIO = 1032 };

bool urlua_checkpoint_fits(uint64_t size, urlua_status status, urlua_error *error) {
  return size <= URLUA_MAX_CHECKPOINT_BYTES ||
         urlua_fail(error, status, "the checkpoint holds %llu bytes; the limit is %d",
                    (unsigned long long)size, URLUA_MAX_CHECKPOINT_BYTES);
}

bool urlua_container_wrap(urlua_bytes payload, urlua_bytes *file, urlua_error *error) {
  uLongf packed = compressBound(payload.size);
  unsigned char *out = urlua_allocate(HEADER + packed, error);
  if (!out)
    return false;
  if (compress2(out + HEADER, &packed, payload.data, payload.size, Z_BEST_SPEED) != Z_OK) {
    free(out);
    return urlua_fail(error, URLUA_NO_MEMORY, "out of memory while compressing");
  }
  memcpy(out, magic, sizeof magic);
  put_unsigned(out + AT_FORMAT, CHECKPOINT_FORMAT, 4);
  put_unsigned(out + AT_SIZE, payload.size, 8);
  put_unsigned(out + AT_PACKED, packed, 8);
  put_unsigned(out + AT_SUM, crc32_z(0, out + HEADER, packed), 4);
  put_unsigned(out + AT_HEADER_SUM, crc32_z(0, out, AT_HEADER_SUM), 4);
  *file = (urlua_bytes){out, HEADER + packed};
  return true;
}

static bool check_file(const unsigned char *in, size_t size, urlua_error *error) {
  if (size > 0 && memcmp(in, magic, size < sizeof magic ? size : sizeof magic) != 0)
    return urlua_fail(error, URLUA_CORRUPT, "not a urlua checkpoint (wrong signature)");
  if (size < HEADER)
    return urlua_fail(error, URLUA_CORRUPT, "truncated: %zu bytes, less than a header", size);
  if (get_unsigned(in + AT_HEADER_SUM, 4) != crc32_z(0, in, AT_HEADER_SUM))
    return urlua_fail(error, URLUA_CORRUPT, "damaged: the header's checksum is wrong");
  const unsigned long long format = get_unsigned(in + AT_FORMAT, 4);
  const unsigned long long packed = get_unsigned(in + AT_PACKED, 8);
  if (format < 1 || format > CHECKPOINT_FORMAT)
    return urlua_fail(error, URLUA_INVALID,
                      "checkpoint format %llu needs a newer urlua; this one reads up to %d", format,
                      CHECKPOINT_FORMAT);
  if (packed != size - HEADER)
    return urlua_fail(error, URLUA_CORRUPT, "%s: %zu bytes of data where %llu were written",
                      packed > size - HEADER ? "truncated" : "damaged", size - HEADER, packed);
  if (get_unsigned(in + AT_SUM, 4) != crc32_z(0, in + HEADER, size - HEADER))
    return urlua_fail(error, URLUA_CORRUPT, "damaged: the data's checksum is wrong");
  if (!urlua_checkpoint_fits(get_unsigned(in + AT_SIZE, 8), URLUA_CORRUPT, error))
    return false;
  return get_unsigned(in + AT_SIZE, 8) <= packed * BEST_DEFLATE_RATIO ||
         urlua_fail(error, URLUA_CORRUPT, "damaged: the stated size is impossible");
}

bool urlua_container_unwrap(urlua_bytes file, urlua_bytes *payload, unsigned *format,
                            urlua_error *error) {
  const unsigned char *in = file.data;
  if (!check_file(in, file.size, error))
    return false;
  const size_t size = get_unsigned(in + AT_SIZE, 8);
  unsigned char *out = urlua_allocate(size, error);
  if (!out)
    return false;
  uLongf unpacked = size;
  const int status = uncompress(out, &unpacked, in + HEADER, file.size - HEADER);
  if (status != Z_OK || unpacked != size) {
    free(out);
    return status == Z_MEM_ERROR
               ? urlua_fail(error, URLUA_NO_MEMORY, "out of memory while decompressing")
               : urlua_fail(error, URLUA_CORRUPT, "damaged: the data do not decompress");
  }
  *format = (unsigned)get_unsigned(in + AT_FORMAT, 4);
  *payload = (urlua_bytes){out, size};
  return true;
}
