// Addresses of the data pages, relative to the tenant's. A record's id is in the query, where any text survives.

/** No model is called this, since a model's name starts with a letter. */
export const FILES_PATH = 'data/_files';

export function modelPath(model: string, query: URLSearchParams | Record<string, string> = {}): string {
  const search = new URLSearchParams(query).toString();
  return `data/${encodeURIComponent(model)}${search && `?${search}`}`;
}

/** `recordId` is as the audit log gives it. */
export function recordPath(model: string, recordId: string): string {
  return modelPath(model, { record: recordId });
}

export function viewAsPath(userId: string): string {
  return `data?${new URLSearchParams({ as: callerParam(userId) }).toString()}`;
}

/** Whose eyes the data is seen with: a user's, an anonymous caller's (null), or the service's own (undefined). */
export type Caller = string | null | undefined;

const USER = 'user:';

export function callerParam(caller: string | null): string {
  return caller === null ? 'anonymous' : USER + caller;
}

/** What cannot be read counts as anonymous, so that a mangled link shows less than was meant and never more. */
export function readCaller(param: string | null): Caller {
  if (param === null) return undefined;
  return (param.startsWith(USER) && param.slice(USER.length)) || null;
}
