import { once } from 'node:events';
import { isIP } from 'node:net';
import { currentTraceparent, traced } from '#telemetry';
import { exchange, type Addresses, type Hop } from './exchange.ts';
import { OUTBOUND_BYTES, OUTBOUND_REDIRECTS, OUTBOUND_TIME } from './limits.ts';
import { OutboundError } from './outbound-error.ts';
import { isPublicAddress } from './public-address.ts';
import { askSystem, nameResolver } from './resolve-name.ts';

export interface OutboundOptions {
  /** Which addresses may be called; by default the public ones. */
  readonly permits?: (address: string) => boolean;
  readonly resolve?: (hostname: string) => Promise<readonly string[]>;
}

export interface OutboundRequest {
  readonly method?: string;
  readonly headers?: Headers | Record<string, string>;
  readonly body?: string | Uint8Array;
  /** `manual` hands a redirect back. By default it is followed, and its target checked like the first. */
  readonly redirect?: 'follow' | 'manual';
  /** For the whole call: DNS, every redirect and the body. */
  readonly timeoutMs?: number;
  readonly maxBytes?: number;
  /** It does no harm to arrive twice, and so may go over a connection that an earlier request left open. */
  readonly isRepeatable?: boolean;
  /** Hangs up. */
  readonly signal?: AbortSignal;
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);

const publicNames = nameResolver();
const anyNames = nameResolver({ fallback: askSystem });

/** The only way that Terrace calls a URL which a tenant chose. */
export class Outbound {
  readonly #permits: (address: string) => boolean;
  readonly #resolve: (hostname: string) => Promise<readonly string[]>;

  constructor({ permits = isPublicAddress, resolve = publicNames }: OutboundOptions = {}) {
    this.#permits = permits;
    this.#resolve = resolve;
  }

  /** Resolves once the body has arrived in full, and rejects only with an `OutboundError`. */
  async fetch(url: string, request: OutboundRequest = {}): Promise<Response> {
    const first = httpUrl(url);
    const { method = 'GET' } = request;
    // The rest of a URL often is the receiver's secret.
    const attributes = { 'http.request.method': method, 'server.address': first.hostname };
    return traced(method, { kind: 'client', attributes }, async (span) => {
      const response = await this.#follow(first, request);
      span?.set({ 'http.response.status_code': response.status });
      if (response.status >= 400) span?.fail(String(response.status));
      return response;
    });
  }

  async #follow(first: URL, request: OutboundRequest): Promise<Response> {
    const { timeoutMs = OUTBOUND_TIME.max, maxBytes = OUTBOUND_BYTES.max, method = 'GET', body } = request;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutMs);
    const signal = request.signal ? AbortSignal.any([deadline.signal, request.signal]) : deadline.signal;
    try {
      let hop: Hop = {
        url: first,
        method,
        headers: new Headers(request.headers),
        body,
        isRepeatable: request.isRepeatable,
      };
      const traceparent = currentTraceparent();
      if (traceparent) hop.headers.set('traceparent', traceparent);
      for (let redirects = 0; redirects <= OUTBOUND_REDIRECTS.max; redirects += 1) {
        const addresses = await this.#addressesOf(hop.url, signal);
        const response = await exchange(hop, addresses, maxBytes, signal);
        const location = response.headers.get('location');
        if (request.redirect === 'manual' || !REDIRECTS.has(response.status) || location === null) return response;
        hop = redirected(hop, response.status, httpUrl(location, hop.url));
      }
      throw new OutboundError('too_many_redirects', `${first.host} redirected over ${OUTBOUND_REDIRECTS.max} times.`);
    } catch (cause) {
      if (cause instanceof OutboundError) throw cause;
      if (deadline.signal.aborted) throw new OutboundError('timeout', `${first.host} took over ${timeoutMs} ms.`);
      throw new OutboundError('unreachable', `${first.host} could not be reached.`, cause);
    } finally {
      clearTimeout(timer);
    }
  }

  async #addressesOf(url: URL, signal: AbortSignal): Promise<Addresses> {
    const name = url.hostname.replace(/^\[|\]$/g, '');
    signal.throwIfAborted();
    const found = isIP(name) ? [name] : await Promise.race([this.#resolve(name), once(signal, 'abort').then(() => [])]);
    if (!found.every((address) => this.#permits(address))) {
      const advice = 'An operator can allow private addresses with TERRACE_ALLOW_PRIVATE_TARGETS.';
      throw new OutboundError('refused', `${url.hostname} is not a public address. ${advice}`);
    }
    const [first, ...others] = found.map((address) => ({ address, family: isIP(address) }));
    if (!first) throw new Error(`${name} has no address`);
    return [first, ...others];
  }
}

export function createOutbound(allowPrivateTargets: boolean): Outbound {
  return new Outbound(allowPrivateTargets ? { permits: () => true, resolve: anyNames } : {});
}

function httpUrl(written: string, base?: URL): URL {
  const url = URL.canParse(written, base?.href) ? new URL(written, base) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new OutboundError('refused', 'Only http and https URLs with no credentials in them can be called.');
}

function redirected(hop: Hop, status: number, url: URL): Hop {
  if (hop.url.protocol === 'https:' && url.protocol === 'http:')
    throw new OutboundError('refused', `${hop.url.host} redirected from https to http.`);
  const repeats = status >= 307 || hop.method === 'HEAD';
  // Any header might be a credential, so another origin gets only those that describe the content.
  const kept = [...hop.headers].filter(([name]) =>
    name.startsWith('content-') ? repeats : name === 'accept' || url.origin === hop.url.origin,
  );
  return {
    url,
    method: repeats ? hop.method : 'GET',
    headers: new Headers(kept),
    body: repeats ? hop.body : undefined,
  };
}
