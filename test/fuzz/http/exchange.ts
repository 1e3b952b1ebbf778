import type { Client, Response } from '../../support/index.ts';
import { headAndRest, type Verdict } from '../engine/target.ts';

/** The client sets these, and a wrong one would only test the client. */
const FRAMING = /^(content-length|transfer-encoding|connection|expect|upgrade|trailer)$/;

export interface Request {
  readonly caller: string;
  readonly method: string;
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly body: Buffer | undefined;
}

/** An input reads `caller METHOD path`, then a header to a line, an empty line, and the body. */
export function requestOf(input: Buffer): Request | undefined {
  let [line, rest] = headAndRest(input);
  const [, caller, method, path] = /^(\w+) (GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) (\/.*)$/s.exec(line) ?? [];
  if (!caller || !method || !path) return undefined;
  const headers: Record<string, string> = {};
  for ([line, rest] = headAndRest(rest); line !== ''; [line, rest] = headAndRest(rest)) {
    const [, name, value] = /^([a-z-]+): ([\t -~\x80-\xff]*)$/.exec(line) ?? [];
    if (name && value && !FRAMING.test(name)) headers[name] = value;
  }
  return { caller, method, path, headers, body: rest.length > 0 ? rest : undefined };
}

export async function send<Body>(
  client: Client,
  { method, path, body, headers }: Request,
): Promise<Response<Body> | undefined> {
  try {
    return await client.request<Body>(method, path, body, headers);
  } catch (error) {
    // A server that refuses a long head hangs up, and may do so before the client has written the rest.
    const isLong = Buffer.byteLength(path + JSON.stringify(headers)) > 10_000;
    if (isLong && /ECONNRESET|EPIPE/.test(String((error as NodeJS.ErrnoException).code))) return undefined;
    throw error;
  }
}

/** Nothing else loads the server, so any 5xx is a fault. So is a refusal that is not a problem document. */
export function verdictOf(what: string, response: Response | undefined): Verdict {
  if (!response) return 'refused';
  const { status, text, headers } = response;
  if (status >= 500 || text.includes('"code":"internal_error"'))
    throw new Error(`${what} answered ${status}: ${text.slice(0, 600)}`);
  if (status < 400) return 'accepted';
  const isExplained = text === '' || headers['content-type']?.includes('problem+json') || text.includes('"jsonrpc"');
  if (!isExplained) throw new Error(`${what} answered ${status} with no problem document: ${text.slice(0, 600)}`);
  return 'refused';
}
