// The files of this folder run inside the engine, beside the tenant's code. They can import only each other.

export interface Primitives {
  readonly uuid: () => string;
  readonly btoa: (json: string) => string;
  readonly atob: (json: string) => string;
  /** With a `key` that is not empty, an HMAC. */
  readonly hash: (algorithm: string, json: string, key: string, encoding: string) => string;
}

/** All that the engine can reach of its thread. Only strings cross. */
export interface Natives extends Primitives {
  readonly numberPrefix: () => string;
  readonly markNumbers: (json: string) => string;
  readonly unmarkNumbers: (json: string) => string;
  readonly request: (id: string, operation: string, json: string) => void;
  readonly log: (level: string, json: string) => void;
  readonly end: (kind: string, json: string) => void;
}

export const natives = Reflect.get(globalThis, 'natives') as Natives;
Reflect.deleteProperty(globalThis, 'natives');
