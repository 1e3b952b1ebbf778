import type { IncomingMessage, RequestOptions } from 'node:http';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Refusal, type ProblemDocument } from '../terminal/failure.ts';

export interface Answer<Body> {
  /** Whether the body is an operation that has only begun. */
  readonly operation: boolean;
  readonly body: Body;
  /** The JSON as the server wrote it, with every digit of every number. */
  readonly text: string;
}

/** The server was not there, or went away before it had answered. */
export class Unreachable extends Error {
  constructor(url: URL, cause: unknown) {
    super(`No answer came from ${url.origin}. Is Terrace running there?`, { cause });
  }
}

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export function searchOf(query: Query = {}): URLSearchParams {
  return new URLSearchParams(
    Object.entries(query).flatMap(([name, value]): [string, string][] =>
      value === undefined ? [] : [[name, String(value)]],
    ),
  );
}

export async function exchange<Body>(url: URL, options: RequestOptions, payload?: string): Promise<Answer<Body>> {
  return readAnswer(url, await send(url, options, payload));
}

/** Sends one request. `fetch` would give up on a wait of five minutes, and refuses some ports outright. */
export async function send(url: URL, options: RequestOptions, payload?: string | Readable): Promise<IncomingMessage> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  return new Promise((resolve, reject) => {
    const sending = request(url, options, resolve).on('error', (cause) => reject(new Unreachable(url, cause)));
    if (typeof payload !== 'object') return void sending.end(payload);
    // A refusal may come before all has been sent, and then the rest need not be.
    sending.once('response', (answer) => answer.once('close', () => sending.writableEnded || sending.destroy()));
    pipeline(payload.on('error', reject), sending).catch(() => undefined);
  });
}

/** Throws unless the answer is a success. */
export async function readAnswer<Body>(url: URL, message: IncomingMessage): Promise<Answer<Body>> {
  const status = message.statusCode ?? 0;
  const received = await text(message).catch((cause: unknown) => {
    throw new Unreachable(url, cause);
  });
  const body = status === 204 ? {} : parseObject(received);
  if (body && status < 300) {
    return { operation: status === 202 && 'finishedAt' in body, body: body as Body, text: received || '{}' };
  }
  if (body && 'code' in body && 'detail' in body) throw new Refusal(body as ProblemDocument);
  throw foreignAnswer(url, status);
}

/** The body of a download, still unread. */
export async function openDownload(url: URL, message: IncomingMessage): Promise<IncomingMessage> {
  if (message.statusCode === 200 && message.headers['content-disposition']) return message;
  await readAnswer(url, message);
  throw foreignAnswer(url, message.statusCode ?? 0);
}

function foreignAnswer(url: URL, status: number): Error {
  return new Error(`${url.origin} answered ${status}, but not as a Terrace control plane does. Check the URL.`);
}

function parseObject(json: string): object | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
