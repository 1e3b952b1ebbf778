import { Readable } from 'node:stream';

type Headers = Readonly<Record<string, string>>;

const JSON_TYPE = { 'content-type': 'application/json; charset=utf-8' };

/** An answer that is sent as it is. Any other value that a handler returns goes through its endpoint's `output`. */
export class Reply {
  private constructor(
    readonly body: string | Readable | undefined,
    readonly status: number | undefined,
    readonly headers: Headers,
  ) {}

  static json(text: string, status?: number, headers: Headers = {}): Reply {
    return new Reply(text, status, { ...JSON_TYPE, ...headers });
  }

  static value(value: unknown, status?: number, headers: Headers = {}): Reply {
    return Reply.json(JSON.stringify(value), status, headers);
  }

  static empty(status?: number, headers: Headers = {}): Reply {
    return new Reply(undefined, status, headers);
  }

  /** Chunks are pulled only as fast as the caller takes them. If one fails, the connection is cut. */
  static stream(chunks: AsyncIterable<string | Buffer>, contentType: string, headers: Headers = {}): Reply {
    return new Reply(Readable.from(chunks, { objectMode: false }), 200, { 'content-type': contentType, ...headers });
  }
}
