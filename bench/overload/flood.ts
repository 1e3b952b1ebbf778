import { setTimeout as delay } from 'node:timers/promises';
import { HttpConnection, type HttpRequest, type HttpResponse } from '../harness/http-connection.ts';

const TICK_MS = 2;
/** With this many requests unanswered, the next are given up. It bounds the flood against a server that sheds nothing. */
const MAX_CONNECTIONS = 12_000;

export interface Flood {
  readonly port: number;
  readonly perSecond: number;
  readonly next: () => HttpRequest;
}

/** Times are from the flood's start, and `ms` from when the request was due. */
export interface Tally {
  readonly served: { readonly dueAt: number; readonly ms: number }[];
  /** With 503 and Retry-After. */
  readonly shed: { readonly dueAt: number; readonly ms: number; readonly limit: string | undefined }[];
  /** Every other outcome. */
  readonly failures: string[];
  unsent: number;
}

/**
 * An open loop: requests leave on schedule whether or not earlier ones have been answered, as those of many independent
 * clients do. It sends for `ms`, or until `isEnough`, and resolves when all have been answered.
 */
export async function flood(
  { port, perSecond, next }: Flood,
  ms: number,
  isEnough?: (tally: Tally) => boolean,
): Promise<Tally> {
  const tally: Tally = { served: [], shed: [], failures: [], unsent: 0 };
  const idle: HttpConnection[] = [];
  const started = performance.now();
  const elapsed = (): number => performance.now() - started;
  let busy = 0;

  const record = ({ status, head, body }: HttpResponse, dueAt: number): void => {
    const timing = { dueAt, ms: elapsed() - dueAt };
    if (status < 300) tally.served.push(timing);
    else if (status !== 503 || !/\r\nretry-after: \d/i.test(head)) tally.failures.push(`${status} ${body}`);
    else tally.shed.push({ ...timing, limit: /"limit":\{"name":"(\w+)/.exec(body)?.[1] });
  };
  const send = async (dueAt: number): Promise<void> => {
    busy++;
    let connection = idle.pop();
    try {
      connection ??= await HttpConnection.open(port);
      const response = await connection.send(next());
      record(response, dueAt);
      if (/\r\nconnection: close/i.test(response.head)) connection.close();
      else idle.push(connection);
    } catch (error) {
      tally.failures.push(String(error));
      connection?.close();
    }
    busy--;
  };

  for (let sent = 0; elapsed() < ms && !isEnough?.(tally); await delay(TICK_MS)) {
    for (const due = (elapsed() * perSecond) / 1000; sent < due; sent++) {
      if (busy < MAX_CONNECTIONS) void send((sent * 1000) / perSecond);
      else tally.unsent++;
    }
  }
  while (busy > 0) await delay(10);
  for (const connection of idle) connection.close();
  return tally;
}
