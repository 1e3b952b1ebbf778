import type { IncomingHttpHeaders } from 'node:http';
import { consoleOrigins, type Config } from '#config';
import { Problem } from '#problem';

export const CSRF_HEADER = 'x-terrace-csrf';

interface Request {
  readonly method: string;
  readonly headers: IncomingHttpHeaders;
}

/**
 * Refuses a request that another origin's page had a browser send. SameSite cannot, since the runtime serves tenants'
 * content from the same site, and a token in a second cookie cannot, since any port of a host may set its cookies. So
 * this asks the browser where the request is from, and wants a header that no page can add across origins: that takes
 * a preflight, and the control plane grants none.
 */
export function requireSameOrigin(config: Config, { method, headers }: Request): void {
  const isSafe = method === 'GET' || method === 'HEAD';
  if (!isSafe && !headers[CSRF_HEADER]) {
    throw new Problem('cross_origin', 'A request that sets or uses the session cookie needs "X-Terrace-CSRF: 1".');
  }
  if (!isFromHere(config, headers)) {
    throw new Problem('cross_origin', `The session cookie serves only the pages of ${config.controlUrl}.`);
  }
}

function isFromHere(config: Config, { origin, host, 'sec-fetch-site': site }: IncomingHttpHeaders): boolean {
  // `none` is an address that the user typed. Browsers send this header only to https and to loopback.
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  return origin === undefined || consoleOrigins(config).has(origin) || URL.parse(origin)?.host === (host ?? '-');
}
