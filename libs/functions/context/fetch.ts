import { z } from 'zod';
import { createOutbound, OUTBOUND_TIME, OutboundError } from '#outbound';
import { enforce, parseFields, Problem } from '#problem';
import { FETCHES } from '../limits.ts';
import { misuse, requireMayChange, type Operation } from './scope.ts';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const;
/** With these, one request could pass for two, or turn into something else. */
const FRAMING = ['connection', 'content-length', 'expect', 'te', 'transfer-encoding', 'upgrade'];

const shape = z.object({
  url: z.string().max(8192),
  options: z
    .object({
      method: z.string().toUpperCase().pipe(z.enum(METHODS)).default('GET'),
      headers: z.record(z.string(), z.string().max(16_384)).default({}),
      body: z.string().nullish(),
      isJson: z.boolean().default(false),
      redirect: z.enum(['follow', 'manual']).default('follow'),
    })
    .prefault({}),
});

export const fetchUrl: Operation = async (scope, input) => {
  const { host, trail, deadline, ended } = scope;
  const { url, options } = parseFields(shape, input);
  const { method, body, redirect } = options;
  if (method !== 'GET' && method !== 'HEAD') requireMayChange(scope, `send a ${method}`);
  const headers = headersOf(options.headers);
  if (options.isJson && !headers.has('content-type')) headers.set('content-type', 'application/json');
  enforce(FETCHES, ++trail.fetches);
  trail.hasEffects = true;
  const timeoutMs = Math.ceil(Math.max(1, Math.min(OUTBOUND_TIME.max, deadline - performance.now())));
  try {
    const outbound = createOutbound(host.config.allowPrivateTargets);
    // Threads are all that bounds a tenant's sockets, so none may outlive its call.
    const request = { method, headers, body: body ?? undefined, redirect, timeoutMs, signal: ended };
    const response = await outbound.fetch(url, request);
    return JSON.stringify({ status: response.status, headers: [...response.headers], body: await response.text() });
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;
    throw new Problem('function_failed', error.message, { extensions: { code: `fetch_${error.reason}` } });
  }
};

function headersOf(given: Readonly<Record<string, string>>): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(given)) {
    if (FRAMING.includes(name.toLowerCase())) throw misuse(`fetch sets the header ${name} by itself.`);
    try {
      headers.set(name, value);
    } catch {
      throw misuse(`The header ${JSON.stringify(name.slice(0, 100))} has a character that HTTP does not allow.`);
    }
  }
  return headers;
}
