/** The bytes of OpenAPI documents that are kept, over all schemas of the process. */
export const CACHED_DOCUMENT_BYTES = 48 * 2 ** 20;

/** How long the making of a document may hold the event loop at a time. */
export const SLICE_MS = 5;
