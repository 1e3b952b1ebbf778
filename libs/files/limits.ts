import type { Limit } from '#problem';

const GIBIBYTE = 1024 ** 3;

export const NAME_LENGTH: Limit = { name: 'fileNameLength', max: 255, unit: 'characters in a name' };
export const FOLDER_LENGTH: Limit = { name: 'folderLength', max: 500, unit: 'characters in a folder' };
export const TAGS: Limit = { name: 'fileTags', max: 20, unit: 'tags on a file' };
export const TAG_LENGTH: Limit = { name: 'tagLength', max: 64, unit: 'characters in a tag' };
export const FILES_BODY: Limit = { name: 'filesBodyBytes', max: 16_384, unit: 'bytes of JSON', code: 'too_large' };
export const PAGE_SIZE: Limit = { name: 'filePage', max: 1000, unit: 'items in a page' };
export const DEFAULT_PAGE_SIZE = 20;

// Policies judge an upload only when a record takes it. Until then these bound what callers can store.

export const WAITING_FILES = allowance('waitingFiles', 200, 'uploads of one caller that no record holds');
export const WAITING_BYTES = allowance('waitingBytes', GIBIBYTE, 'bytes of one caller that no record holds');
export const ANONYMOUS_FILES = allowance('anonymousFiles', 2000, 'anonymous uploads that no record holds');
export const ANONYMOUS_BYTES = allowance('anonymousBytes', 2 * GIBIBYTE, 'anonymous bytes that no record holds');
export const USER_FILES = allowance('userFiles', 50_000, 'uploads of all users that no record holds');
export const USER_BYTES = allowance('userBytes', 10 * GIBIBYTE, 'bytes of all users that no record holds');
/** Nor may what waits take more of a tier's quota than this, or a stranger could leave the tenant's users no room. */
export const QUOTA_SHARES = { caller: 1 / 4, anonymous: 1 / 4, user: 1 / 2 };
export const LEAST_ALLOWANCE_BYTES = 100_000_000;

export const UPLOAD_URL_TIME: Limit = { name: 'uploadUrlTime', max: 900, unit: 'seconds to start a presigned upload' };
/** The URL's time, and then the hour that an upload may take, with room to spare. */
export const PENDING_TIME: Limit = { name: 'pendingTime', max: 7200, unit: 'seconds to finalize an upload' };
export const ORPHAN_TIME: Limit = { name: 'orphanTime', max: 86_400, unit: 'seconds for a file that nothing holds' };
/** The most that S3 signs for. */
export const LINK_TIME: Limit = { name: 'linkTime', max: 7 * 86_400, unit: 'seconds for a link' };
export const DEFAULT_LINK_SECONDS = 3600;
export const DOWNLOAD_PAUSE: Limit = { name: 'downloadPause', max: 120, unit: 'seconds in which nothing is read' };

export const IMAGE_BYTES: Limit = { name: 'imageBytes', max: 50_000_000, unit: 'bytes in an image to transform' };
export const IMAGE_PIXELS: Limit = { name: 'imagePixels', max: 50_000_000, unit: 'pixels in an image to transform' };
export const IMAGE_SIDE: Limit = { name: 'imageSide', max: 4096, unit: 'pixels on a side of the result' };
/** Encoding is many times as slow as for the other formats, and cannot be interrupted. */
export const AVIF_SIDE: Limit = { name: 'avifSide', max: 2048, unit: 'pixels on a side of an AVIF result' };
export const IMAGE_TIME: Limit = { name: 'imageTime', max: 20, unit: 'seconds to transform an image' };
export const IMAGES_AT_ONCE: Limit = { name: 'imagesAtOnce', max: 2, unit: 'images being transformed in a runtime' };
export const IMAGES_WAITING: Limit = { name: 'imagesWaiting', max: 200, unit: 'images of a tenant waiting their turn' };
export const VARIANTS: Limit = { name: 'imageVariants', max: 16, unit: 'cached variants of a file' };
export const VARIANT_GROWTH: Limit = { name: 'variantGrowth', max: 4, unit: "times a file's size in cached variants" };
/** What the variants of even the smallest file may take. */
export const LEAST_VARIANT_BYTES = 256 * 1024;

function allowance(name: string, max: number, unit: string): Limit {
  return { name, max, unit, code: 'quota_exceeded' };
}
