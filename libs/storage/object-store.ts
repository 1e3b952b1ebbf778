import type { Readable } from 'node:stream';

export type Content = Uint8Array | AsyncIterable<Uint8Array>;

export interface ObjectInfo {
  readonly key: string;
  readonly size: number;
  /** When it was put or copied here. */
  readonly modifiedAt: Date;
}

/** Both ends are included, as in HTTP, and both lie inside the object. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export type Presigning =
  | { readonly method: 'PUT'; readonly expiresInSeconds: number; readonly size: number }
  | {
      readonly method: 'GET';
      readonly expiresInSeconds: number;
      /** Headers for the answer. Without them, it is an attachment of no particular type. */
      readonly contentType?: string;
      readonly contentDisposition?: string;
    };

export interface PresignedRequest {
  readonly url: string;
  /** To be sent exactly as they are. */
  readonly headers: Readonly<Record<string, string>>;
}

/**
 * Bytes under keys such as `files/<tenant id>/<name>`; see `checkKey`. No key may be a folder of another.
 * A store that cannot be reached, or is full, throws the Problem `unavailable`.
 */
export interface ObjectStore {
  readonly kind: 'disk' | 's3';
  /**
   * Streams content of any length, and gives that length. The object appears whole or not at all: if `content` throws,
   * that error is thrown and the key is as it was.
   */
  put(key: string, content: Content): Promise<number>;
  /** Undefined if there is no such object. Read the stream to its end or destroy it. */
  get(key: string, range?: ByteRange): Promise<Readable | undefined>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  /** False if there is nothing to copy. A later put to either key leaves the other alone. */
  copy(from: string, to: string): Promise<boolean>;
  /** Every object at any depth of a folder, written with its closing `/`, in no particular order. */
  list(folder: string): AsyncIterable<ObjectInfo>;
  /** Deleting what is not there succeeds. */
  delete(key: string): Promise<void>;
  deleteFolder(folder: string): Promise<void>;
  /** A request that anyone may make for a while. Undefined on disk, where the caller must serve a route of its own. */
  presign(key: string, request: Presigning): Promise<PresignedRequest | undefined>;
}
