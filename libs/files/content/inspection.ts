import { createHash } from 'node:crypto';
import { detectType, HEAD_BYTES } from './detect-type.ts';
import { ZIP_TYPE, zipType } from './zip-type.ts';

/** What content turned out to be. */
export interface Facts {
  readonly size: number;
  readonly type: string;
  readonly sha256: string;
}

/** Throws to refuse content, as soon as its size so far or its type rules it out. */
export type Judge = (size: number, type: string | undefined) => void;

/** Looks at content on its way past. */
export class Inspection {
  readonly #hash = createHash('sha256');
  /** The content's start until that has been judged, and from then on the end of a zip. */
  #held: Uint8Array[] = [];
  #heldBytes = 0;
  #size = 0;
  #type: string | undefined;
  #facts: Facts | undefined;

  constructor(private readonly judge: Judge) {}

  get facts(): Facts {
    if (!this.#facts) throw new Error('The content has not been read to its end');
    return this.#facts;
  }

  /** It ends only if all of the content is accepted, so a store that is given it keeps nothing else. */
  async *pass(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      this.#hash.update(chunk);
      this.#size += chunk.length;
      if (this.#type === undefined || this.#type === ZIP_TYPE) await this.#hold(chunk);
      this.judge(this.#size, this.#type === ZIP_TYPE ? undefined : this.#type);
      yield chunk;
    }
    const held = Buffer.concat(this.#held);
    const found = this.#type ?? (await detectType(held, true));
    const type = found === ZIP_TYPE ? zipType(held) : found;
    this.judge(this.#size, type);
    this.#facts = { size: this.#size, type, sha256: this.#hash.digest('hex') };
  }

  async #hold(chunk: Uint8Array): Promise<void> {
    this.#held.push(chunk);
    this.#heldBytes += chunk.length;
    if (this.#heldBytes <= (this.#type === undefined ? 1 : 2) * HEAD_BYTES) return;
    const held = Buffer.concat(this.#held);
    this.#type ??= await detectType(held.subarray(0, HEAD_BYTES), false);
    this.#held = [held.subarray(-HEAD_BYTES)];
    this.#heldBytes = HEAD_BYTES;
  }
}
