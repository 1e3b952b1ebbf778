import { queryOf } from './query-string.ts';
import type { ChangeEvent } from './records.ts';
import type { Change } from './schema.ts';
import { ApiError, type Transport } from './transport.ts';

const RECONNECT_MS = { first: 250, longest: 15_000 };
/** The server writes to an idle stream every 15 seconds. */
const SILENCE_MS = 45_000;

/** On `ready` and on `reset`, load what you show: no change after that is missed. `position` is for `after`. */
export type LiveMessage<Type extends Change> = ({ type: 'ready' | 'reset' } | ChangeEvent<Type>) & { position: string };

export interface LiveOptions<Type extends Change> {
  types?: readonly Type[];
  after?: string;
  signal?: AbortSignal;
}

/** It connects again by itself, with no gap or repeat, and ends when the loop is left or `signal` aborts. */
export type Live = <Type extends Change = Change>(options?: LiveOptions<Type>) => AsyncGenerator<LiveMessage<Type>>;

interface Frame {
  id?: string;
  event?: string;
  data?: string;
}

export function liveOver(transport: Transport): Live {
  async function* live({ types, after, signal }: LiveOptions<Change> = {}): AsyncGenerator<object> {
    let position = after;
    for (let pause = RECONNECT_MS.first; !signal?.aborted; pause = Math.min(pause * 2, RECONNECT_MS.longest)) {
      const isResuming = position !== after;
      try {
        for await (const { id, event, data = '{}' } of framesOf(
          transport,
          `/events${queryOf({ types, after: position })}`,
          signal,
        )) {
          pause = RECONNECT_MS.first;
          position = id ?? position;
          // If the reason for the end still holds, connecting again is refused with it.
          if (event === undefined || event === 'end' || (event === 'ready' && isResuming)) continue;
          yield { ...(JSON.parse(data) as object), type: event, position };
        }
      } catch (error) {
        if (error instanceof ApiError && error.status < 500 && error.status !== 429) throw error;
      }
      if (!signal?.aborted) await sleep(pause * (0.5 + Math.random()), signal);
    }
  }
  return live as Live;
}

async function* framesOf(transport: Transport, path: string, signal: AbortSignal | undefined): AsyncGenerator<Frame> {
  const connection = new AbortController();
  const close = (): void => connection.abort();
  const unlessSilent = <Result>(pending: Promise<Result>): Promise<Result> => {
    const timer = setTimeout(close, SILENCE_MS);
    return pending.finally(() => clearTimeout(timer));
  };
  signal?.addEventListener('abort', close);
  try {
    const { body } = await unlessSilent(transport.send('GET', path, { signal: connection.signal }));
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = ''; reader;) {
      const { done, value } = await unlessSilent(reader.read());
      if (done) return;
      const blocks = (rest + value).split('\n\n');
      rest = blocks.pop() ?? '';
      yield* blocks.map(frameOf);
    }
  } finally {
    signal?.removeEventListener('abort', close);
    close();
  }
}

function frameOf(block: string): Frame {
  const frame: Frame = {};
  for (const line of block.split('\n')) {
    const name = line.slice(0, line.indexOf(':'));
    if (name !== 'id' && name !== 'event' && name !== 'data') continue;
    const value = line.slice(name.length + 1).trimStart();
    frame[name] = name === 'data' && frame.data ? `${frame.data}\n${value}` : value;
  }
  return frame;
}

function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, ms);
    signal?.addEventListener('abort', wake);
  });
}
