import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { enforce, limitExceeded, Problem, type Limit } from '#problem';
import { UPLOAD_PAUSE, UPLOAD_TIME } from './limits.ts';
import { refuseEncoded } from './request.ts';

/** How long the rest of a refused body is thrown away, so that its sender gets to read the refusal. */
const LINGER_MS = 10_000;

const uploading = new WeakSet<Duplex>();

/** An upload keeps its own time, so `receiveTime` does not apply to its connection. */
export function isUploading(socket: Duplex): boolean {
  return uploading.has(socket);
}

/** A request's body that nobody has read yet. It lasts until the response ends. */
export class Upload {
  readonly #ended = new AbortController();
  #isTaken = false;

  constructor(
    private readonly request: IncomingMessage,
    response: ServerResponse,
  ) {
    response.once('close', () => this.#ended.abort(cutShort()));
  }

  /** Aborts when the response is over, or the caller has gone. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  /** It can be read once. It ends only when the whole body has come: anything less throws a Problem. */
  async *chunks(limit: Limit): AsyncGenerator<Buffer> {
    if (this.#isTaken) throw new Problem('unavailable', 'The schema changed during the upload. Send it again.');
    this.#isTaken = true;
    const { request } = this;
    const { socket } = request;
    const source = request.iterator({ destroyOnReturn: false });
    const deadline = Date.now() + UPLOAD_TIME.max;
    uploading.add(socket);
    try {
      refuseEncoded(request.headers);
      enforce(limit, Number(request.headers['content-length'] ?? 0));
      for (let bytes = 0; ;) {
        const chunk = await nextChunk(source, deadline);
        if (!chunk) return;
        enforce(limit, (bytes += chunk.length));
        yield chunk;
      }
    } finally {
      uploading.delete(socket);
      if (!request.complete) setTimeout(() => request.complete || socket.destroy(), LINGER_MS).unref();
      void source.return?.().then(
        () => request.resume(),
        () => undefined,
      );
    }
  }
}

function nextChunk(source: AsyncIterator<Buffer>, deadline: number): Promise<Buffer | undefined> {
  const left = deadline - Date.now();
  const limit = left < UPLOAD_PAUSE.max ? UPLOAD_TIME : UPLOAD_PAUSE;
  if (left <= 0) throw limitExceeded(limit);
  let timer: NodeJS.Timeout;
  return new Promise<Buffer | undefined>((resolve, reject) => {
    timer = setTimeout(() => reject(limitExceeded(limit)), Math.min(left, UPLOAD_PAUSE.max));
    source.next().then(
      (next) => resolve(next.done ? undefined : next.value),
      () => reject(cutShort()),
    );
  }).finally(() => clearTimeout(timer));
}

function cutShort(): Problem {
  return new Problem('malformed_request', 'The connection closed before the request was done.');
}
