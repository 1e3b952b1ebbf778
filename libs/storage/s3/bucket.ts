import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import type { S3Config } from '#config';
import { storageUnavailable } from '../unavailable.ts';
import { payloadOf, type Payload } from './parts.ts';

export interface Call {
  readonly method: 'GET' | 'HEAD' | 'PUT' | 'POST' | 'DELETE';
  /** The bucket itself, if absent. */
  readonly key?: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Payload;
}

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 100;
const SILENCE_MS = 120_000;

/** Signed requests to one bucket. The credentials are those of the configuration: no others are ever looked for. */
export class Bucket {
  readonly #config: S3Config;
  readonly #signingKeys = new Map<string, ArrayBuffer>();

  constructor(config: S3Config) {
    this.#config = config;
  }

  /** A successful response, or undefined for a missing object. Every call is safe to repeat, and is. */
  async send(call: Call): Promise<IncomingMessage | undefined> {
    for (let attempt = 1; ; attempt++) {
      const outcome = await this.#attempt(call).catch((cause: unknown) => ({ cause, passing: true }));
      if (!('cause' in outcome)) return outcome.response;
      if (!outcome.passing || attempt === ATTEMPTS) throw storageUnavailable(outcome.cause);
      await pause(FIRST_PAUSE_MS * 2 ** attempt * Math.random());
    }
  }

  /** The response's document, with every value as text. Undefined for a missing object. */
  async document(call: Call): Promise<unknown> {
    const response = await this.send(call);
    if (!response) return undefined;
    const { XMLParser } = await import('fast-xml-parser');
    const xml = await text(response).catch((cause: unknown) => Promise.reject(storageUnavailable(cause)));
    // A copy or a completion can fail after it has answered 200.
    if (xml.includes('<Error>')) throw storageUnavailable(refusal(call, 200, xml));
    return new XMLParser({ parseTagValue: false, isArray: (name) => name === 'Contents' }).parse(xml) as unknown;
  }

  /** The URL carries the signature, which covers every one of the call's headers. */
  async presign(call: Call, expiresInSeconds: number): Promise<string> {
    const query = { ...call.query, 'X-Amz-Expires': String(expiresInSeconds) };
    const { url } = await this.#sign({ ...call, query }, this.#config.publicEndpoint, true);
    return spelled(url);
  }

  /** As `x-amz-copy-source` names an object. */
  source(key: string): string {
    return `/${this.#config.bucket}/${this.#config.prefix}${key}`;
  }

  async #attempt(
    call: Call,
  ): Promise<{ response: IncomingMessage | undefined } | { cause: unknown; passing: boolean }> {
    const body = call.body ?? payloadOf();
    const digest = { 'x-amz-content-sha256': body.sha256 };
    const signed = await this.#sign({ ...call, headers: { ...call.headers, ...digest } }, this.#config.endpoint, false);
    const headers = { ...Object.fromEntries(signed.headers), 'content-length': body.size };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = signed.url.protocol === 'https:' ? httpsRequest : httpRequest;
      const request = send(spelled(signed.url), { method: call.method, headers, timeout: SILENCE_MS });
      request.on('timeout', () => request.destroy(new Error(`S3 was silent for ${SILENCE_MS} ms.`)));
      request.on('response', resolve).on('error', reject);
      pipeline(body.read(), request).catch(reject);
    });
    const status = response.statusCode ?? 0;
    if (status >= 200 && status < 300) return { response };
    const xml = await text(response);
    if (status === 404 && !xml.includes('NoSuchBucket')) return { response: undefined };
    return { cause: refusal(call, status, xml), passing: status >= 500 || status === 429 };
  }

  async #sign(call: Call, endpoint: string, signQuery: boolean): Promise<{ url: URL; headers: Headers }> {
    const { AwsV4Signer } = await import('aws4fetch');
    const { bucket, prefix, pathStyle, region, accessKeyId, secretAccessKey } = this.#config;
    const url = new URL(endpoint);
    if (!pathStyle) url.hostname = `${bucket}.${url.hostname}`;
    const path = [pathStyle && bucket, call.key && prefix + call.key].filter(Boolean).join('/');
    url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    url.search = new URLSearchParams(call.query).toString();
    return new AwsV4Signer({
      url: url.href,
      method: call.method,
      headers: call.headers,
      service: 's3',
      region,
      accessKeyId,
      secretAccessKey,
      cache: this.#signingKeys,
      signQuery,
      allHeaders: signQuery,
    }).sign();
  }
}

/** URLSearchParams writes a space as `+`, which not every store reads as one. */
function spelled(url: URL): string {
  return url.origin + url.pathname + url.search.replaceAll('+', '%20');
}

function refusal(call: Call, status: number, xml: string): Error {
  const [code, message] = ['Code', 'Message'].map((name) => new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1]);
  const reason = code ? ` ${code}: ${message ?? ''}` : '';
  return new Error(`S3 answered ${call.method} ${call.key ?? 'on the bucket'} with ${status}${reason}`);
}
