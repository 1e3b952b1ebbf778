import type { IncomingMessage, RequestOptions } from 'node:http';
import { text } from 'node:stream/consumers';
import { Refusal, type ProblemDocument } from '../terminal/failure.ts';

export interface Answer<Body> {
  /** Whether the body is an operation that has only begun. */
  readonly operation: boolean;
  readonly body: Body;
  /** The JSON as the server wrote it, with every digit of every number. */
  readonly text: string;
}

/** The server was not there, or went away before it had answered. */
export class Unreachable extends Error {}

/** One request. `fetch` would give up on a wait of five minutes, and refuses some ports outright. */
export async function exchange<Body>(url: URL, options: RequestOptions, payload?: string): Promise<Answer<Body>> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  let status: number;
  let received: string;
  try {
    const message = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url, options, resolve).on('error', reject).end(payload);
    });
    status = message.statusCode ?? 0;
    received = await text(message);
  } catch (cause) {
    throw new Unreachable(`No answer came from ${url.origin}. Is Terrace running there?`, { cause });
  }

  const body = status === 204 ? {} : parseObject(received);
  if (body && status < 300) {
    return { operation: status === 202 && 'finishedAt' in body, body: body as Body, text: received || '{}' };
  }
  if (body && 'code' in body && 'detail' in body) throw new Refusal(body as ProblemDocument);
  throw new Error(`${url.origin} answered ${status}, but not as a Terrace control plane does. Check the URL.`);
}

function parseObject(json: string): object | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
