import type { LookupAddress } from 'node:dns';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { keptConnections } from './kept-connections.ts';
import { OUTBOUND_BYTES } from './limits.ts';
import { OutboundError } from './outbound-error.ts';

export interface Hop {
  readonly url: URL;
  readonly method: string;
  readonly headers: Headers;
  readonly body: string | Uint8Array | undefined;
  readonly isRepeatable?: boolean | undefined;
}

export type Addresses = readonly [LookupAddress, ...LookupAddress[]];

const BODILESS = new Set([204, 205, 304]);

/**
 * One request to addresses that have been checked. The socket gets those very addresses and never asks DNS, so a name
 * cannot resolve one way for the check and another for the connection. Nothing is decompressed.
 */
export async function exchange(
  hop: Hop,
  addresses: Addresses,
  maxBytes: number,
  signal: AbortSignal,
): Promise<Response> {
  const incoming = await send(hop, addresses, signal);
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > maxBytes) {
      const message = `${hop.url.host} answered with more than ${maxBytes} bytes (${OUTBOUND_BYTES.name}).`;
      throw new OutboundError('too_large', message);
    }
    chunks.push(chunk);
  }
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(incoming.headersDistinct))
    for (const value of values) headers.append(name, value);
  const status = incoming.statusCode ?? 0;
  return new Response(BODILESS.has(status) ? null : Buffer.concat(chunks), { status, headers });
}

function send(hop: Hop, addresses: Addresses, signal: AbortSignal): Promise<IncomingMessage> {
  const { url, method, headers, body, isRepeatable } = hop;
  // Node frames no body of a GET or a DELETE, which the other end would then read as a second request.
  const framing = body?.length ? { 'content-length': Buffer.byteLength(body) } : {};
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method,
      headers: { 'user-agent': 'Terrace', ...Object.fromEntries(headers), ...framing, host: url.host },
      signal,
      // A socket from an ordinary pool would outlive the check of its address.
      ...(isRepeatable ? keptConnections(url, addresses) : { agent: false }),
      lookup(_name, { all }, found) {
        if (all) process.nextTick(found, null, [...addresses]);
        else process.nextTick(found, null, addresses[0].address, addresses[0].family);
      },
    });
    let isAnswered = false;
    request.on('response', (incoming) => {
      isAnswered = true;
      resolve(incoming);
    });
    request.on('error', (error) => {
      // The other end may close a kept connection just as it is used again.
      const isStale = request.reusedSocket && !isAnswered && !signal.aborted;
      if (isStale) resolve(send({ ...hop, isRepeatable: false }, addresses, signal));
      else reject(error);
    });
    // A protocol switch closes the request with neither of those events.
    request.on('close', () => reject(new Error('The connection closed with no response')));
    request.end(body);
  });
}
