import { decode, encode } from './json.ts';
import { natives } from './natives.ts';

/** A promise that knows whether the code ever looked at it, so that a forgotten `await` cannot hide a failure. */
class Answer extends Promise<unknown> {
  isSeen = false;

  /** `await`, `catch` and `Promise.all` each ask a promise for its constructor. */
  static {
    Reflect.defineProperty(this.prototype, 'constructor', {
      get(this: Answer) {
        this.isSeen = true;
        return Promise;
      },
    });
  }
}

interface Pending {
  readonly answer: Answer;
  /** Made when the request was, so that its stack has the line that asked. */
  readonly error: Error;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: Error) => void;
}

const pending = new Map<string, Pending>();
const failures: Pending[] = [];
let requests = 0;
let isAbandoned = false;
let lateFailure: Error | undefined;

/** The request that each error of the context answered. */
export const origins = new WeakMap<object, number>();

export function request(operation: string, input: object, read = (value: unknown): unknown => value): Promise<unknown> {
  const id = String(++requests);
  const error = new Error();
  natives.request(id, operation, encode(input));
  let settlers!: Pick<Pending, 'resolve' | 'reject'>;
  const answer = new Answer((resolve, reject) => (settlers = { resolve: (value) => resolve(read(value)), reject }));
  pending.set(id, { answer, error, ...settlers });
  return answer;
}

export function resolve(id: string, json: string): void {
  take(id)?.resolve(decode(json));
}

export function reject(id: string, json: string): void {
  const failed = take(id);
  if (!failed) return;
  if (isAbandoned) lateFailure ??= failed.error;
  origins.set(failed.error, Number(id));
  failures.push(failed);
  failed.reject(Object.assign(failed.error, { name: 'ContextError' }, decode(json)));
}

/** From now on nobody is left to hear of a failure, even where a callback still waits for it. */
export function abandon(): void {
  isAbandoned = true;
}

/** The first failure that the code did not hear of in time. */
export function missedFailure(): Error | undefined {
  return lateFailure ?? failures.find(({ answer }) => !answer.isSeen)?.error;
}

function take(id: string): Pending | undefined {
  const found = pending.get(id);
  pending.delete(id);
  return found;
}
