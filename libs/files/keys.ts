// All that is stored for a file is in its folder, which is named by ids alone. No user's text is ever part of a key.

export function tenantFolder(tenantId: string): string {
  return `files/${tenantId}/`;
}

export function fileFolder(tenantId: string, id: string): string {
  return `${tenantFolder(tenantId)}${id}/`;
}

/** Written once, by Terrace. Each attempt to finalize has a name of its own, and the row says which one won. */
export function contentKey(tenantId: string, { id, content }: { id: string; content: string }): string {
  return fileFolder(tenantId, id) + content;
}

/** Where a presigned upload goes. Its uploader can write here again and again, so it is never served. */
export function stagingKey(tenantId: string, id: string): string {
  return `${fileFolder(tenantId, id)}staging`;
}

export const VARIANTS_FOLDER = 'variants';

export function variantFolder(tenantId: string, id: string): string {
  return `${fileFolder(tenantId, id)}${VARIANTS_FOLDER}/`;
}
