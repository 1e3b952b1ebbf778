import type { LookupAddress } from 'node:dns';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { OUTBOUND_BYTES } from './limits.ts';
import { OutboundError } from './outbound-error.ts';

export interface Hop {
  readonly url: URL;
  readonly method: string;
  readonly headers: Headers;
  readonly body: string | Uint8Array | undefined;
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

function send(
  { url, method, headers, body }: Hop,
  addresses: Addresses,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method,
      headers: { 'user-agent': 'Terrace', ...Object.fromEntries(headers), host: url.host },
      signal,
      // A pooled socket would outlive the check of its address.
      agent: false,
      lookup(_name, { all }, found) {
        if (all) process.nextTick(found, null, [...addresses]);
        else process.nextTick(found, null, addresses[0].address, addresses[0].family);
      },
    });
    request.on('response', resolve).on('error', reject);
    // A protocol switch closes the request with neither of those events.
    request.on('close', () => reject(new Error('The connection closed with no response')));
    request.end(body);
  });
}
