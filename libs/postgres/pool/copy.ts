import { once } from 'node:events';
import type { Writable } from 'node:stream';
import type { Connection as Wire, Submittable } from 'pg';

const BATCH_BYTES = 64 * 1024;

/** What node-postgres's connection can send, beyond what its types declare. */
interface CopyWire extends Wire {
  sendCopyFromChunk(chunk: Uint8Array): void;
  endCopyFrom(): void;
  sendCopyFail(message: string): void;
}

type Settle = (error?: Error, sourceError?: Error) => void;

/** `COPY ... TO STDOUT`. The socket is paused while the sink is full, so memory stays flat. */
export class CopyOut implements Submittable {
  #batch = Buffer.allocUnsafe(BATCH_BYTES);
  #filled = 0;
  #wire: Wire | undefined;
  /** The protocol has no way to stop a copy midway but to hang up. */
  readonly #hangUp = (): void => void this.#wire?.stream.destroy();
  readonly #resume = (): void => void this.#wire?.stream.resume();

  constructor(
    private readonly text: string,
    private readonly sink: Writable,
    private readonly settle: Settle,
  ) {}

  submit(wire: Wire): void {
    this.#wire = wire;
    this.sink.once('close', this.#hangUp).on('drain', this.#resume);
    if (this.sink.destroyed) this.#hangUp();
    else wire.query(this.text);
  }

  /** `chunk` is one row, in a buffer that the parser will use again. */
  handleCopyData({ chunk }: { chunk: Buffer }): void {
    if (this.#filled + chunk.length > this.#batch.length) this.#flush(Math.max(BATCH_BYTES, chunk.length));
    this.#filled += chunk.copy(this.#batch, this.#filled);
  }

  handleCommandComplete(): void {
    this.#flush(0);
  }

  handleError(error: Error): void {
    this.#end(error);
  }

  handleReadyForQuery(): void {
    this.#end();
  }

  #flush(nextBytes: number): void {
    if (this.#filled > 0 && !this.sink.write(this.#batch.subarray(0, this.#filled))) this.#wire?.stream.pause();
    this.#batch = Buffer.allocUnsafe(nextBytes);
    this.#filled = 0;
  }

  #end(error?: Error): void {
    this.sink.off('close', this.#hangUp).off('drain', this.#resume);
    this.#resume();
    this.settle(error);
  }
}

/** `COPY ... FROM STDIN`. When the source throws, the copy is called off. */
export class CopyIn implements Submittable {
  #sourceError: Error | undefined;
  readonly #ended = new AbortController();

  constructor(
    private readonly text: string,
    private readonly source: AsyncIterable<Uint8Array>,
    private readonly settle: Settle,
  ) {}

  submit(wire: Wire): void {
    wire.query(this.text);
  }

  handleCopyInResponse(wire: CopyWire): void {
    this.#send(wire).catch((error: unknown) => {
      if (this.#ended.signal.aborted) return;
      this.#sourceError = error instanceof Error ? error : new Error(String(error));
      wire.sendCopyFail('The source of the rows failed');
    });
  }

  handleCommandComplete(): void {
    this.#ended.abort();
  }

  handleError(error: Error): void {
    this.#ended.abort();
    this.settle(error, this.#sourceError);
  }

  handleReadyForQuery(): void {
    this.settle();
  }

  async #send(wire: CopyWire): Promise<void> {
    const { signal } = this.#ended;
    for await (const chunk of this.source) {
      signal.throwIfAborted();
      wire.sendCopyFromChunk(chunk);
      if (wire.stream.writableNeedDrain) await once(wire.stream, 'drain', { signal });
    }
    signal.throwIfAborted();
    wire.endCopyFrom();
  }
}
