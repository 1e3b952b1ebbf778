import { createHash } from 'node:crypto';
import { detectType, HEAD_BYTES } from './detect-type.ts';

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
  readonly #head: Uint8Array[] = [];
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
      if (this.#type === undefined) {
        this.#head.push(chunk);
        if (this.#size > HEAD_BYTES) this.#type = await this.#detect(false);
      }
      this.judge(this.#size, this.#type);
      yield chunk;
    }
    const type = this.#type ?? (await this.#detect(true));
    this.judge(this.#size, type);
    this.#facts = { size: this.#size, type, sha256: this.#hash.digest('hex') };
  }

  #detect(isWhole: boolean): Promise<string> {
    return detectType(Buffer.concat(this.#head.splice(0)).subarray(0, HEAD_BYTES), isWhole);
  }
}
