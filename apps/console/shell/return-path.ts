const SELF = 'http://console.invalid';

/** A page's URL, with where to go on to once it is done. */
export function withReturn(page: string, next: string | undefined): string {
  return !next || next === '/' ? page : `${page}?${new URLSearchParams({ next })}`;
}

/** Anyone can write a link to the sign-in page, so only a page of the console is accepted. */
export function returnPath(search: string): string | undefined {
  const next = new URLSearchParams(search).get('next');
  if (!next?.startsWith('/') || !URL.canParse(next, SELF)) return undefined;
  const { origin, pathname, search: query } = new URL(next, SELF);
  return origin === SELF && !pathname.startsWith('//') ? pathname + query : undefined;
}
