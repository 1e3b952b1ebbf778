/** The bytes of OpenAPI documents that are kept, over all schemas of the process. */
export const CACHED_DOCUMENT_BYTES = 48 * 2 ** 20;
