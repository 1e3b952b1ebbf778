import { setTimeout as sleep } from 'node:timers/promises';
import { quoteName } from '#sql';
import { createClient, endClient } from './client.ts';

export interface ListenOptions {
  readonly channels: readonly string[];
  readonly onNotification: (channel: string, payload: string) => void;
  /** Called each time the channels are being heard again. Whatever was sent before then is lost. */
  readonly onConnect?: () => void;
  readonly onError?: (error: unknown) => void;
}

export interface Listener {
  close(): Promise<void>;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5_000;

/** Hears notifications on a connection of its own, outside any budget, and reconnects until it is closed. */
export function listen(url: string, options: ListenOptions): Listener {
  const closing = new AbortController();
  const finished = keepListening(url, options, closing.signal);
  return {
    close(): Promise<void> {
      closing.abort();
      return finished;
    },
  };
}

async function keepListening(url: string, options: ListenOptions, signal: AbortSignal): Promise<void> {
  let retryMs = FIRST_RETRY_MS;
  const onConnect = (): void => {
    retryMs = FIRST_RETRY_MS;
    options.onConnect?.();
  };
  while (!signal.aborted) {
    const cause = await listenUntilLost(url, { ...options, onConnect }, signal).catch((error: unknown) => error);
    if (signal.aborted) return;
    options.onError?.(cause);
    await sleep(retryMs * (0.5 + Math.random()), undefined, { signal }).catch(() => undefined);
    retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
  }
}

function listenUntilLost(url: string, options: ListenOptions, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    const finish = (cause: unknown): void => {
      signal.removeEventListener('abort', finish);
      resolve(endClient(client).then(() => cause));
    };
    const client = createClient(url, finish);
    signal.addEventListener('abort', finish);
    client.on('notification', ({ channel, payload }) => {
      try {
        options.onNotification(channel, payload ?? '');
      } catch (error) {
        options.onError?.(error);
      }
    });
    client
      .connect()
      .then(() => client.query(options.channels.map((channel) => `LISTEN ${quoteName(channel)}`).join('; ')))
      .then(options.onConnect)
      .catch(finish);
  });
}
