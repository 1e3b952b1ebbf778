import { hash } from 'node:crypto';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { LRUCache } from 'lru-cache';
import type { Schema } from '#schema';
import { CACHED_CODE, COMPILE_CPU } from './limits.ts';
import { MODULE_NAME, type Ending, type Fault, type Position } from './sandbox/protocol.ts';
import type { Thread } from './sandbox/thread.ts';

const FRAME = new RegExp(`^ +at (?:(.*) \\()?${MODULE_NAME}:(\\d+)(?::(\\d+))?\\)?$`);
const MAX_FRAMES = 10;

export interface Frame extends Position {
  readonly name: string | undefined;
}

/** A tenant's module as JavaScript, and the way back from it to the source. */
export class Code {
  #map: SourceMap | undefined;

  constructor(
    readonly text: string,
    private readonly payload: SourceMapPayload,
    private readonly importsAt: readonly Fault[],
  ) {}

  get imports(): Fault[] {
    return this.importsAt.map((fault) => ({ ...fault, ...this.#inSource(fault) }));
  }

  /** Those of a stack trace that are in the tenant's module, innermost first. */
  framesOf(stack = ''): Frame[] {
    return stack
      .split('\n', 200)
      .flatMap((text) => {
        const [, name, line, column = '1'] = (text.length < 1000 && FRAME.exec(text)) || [];
        return line ? { name, ...this.#inSource({ line: Number(line), column: Number(column) }) } : [];
      })
      .slice(0, MAX_FRAMES);
  }

  /** Stripping types keeps every line in its place, and moves only columns. */
  #inSource({ line, column }: Position): Position {
    this.#map ??= new SourceMap(this.payload);
    const entry = this.#map.findEntry(line - 1, column - 1);
    const isOnLine = 'generatedLine' in entry && entry.generatedLine === line - 1;
    return { line, column: isOnLine ? entry.originalColumn + column - entry.generatedColumn : column };
  }
}

/** By the hash of the source, so that tenants share it even when their schemas differ. */
const compiled = new LRUCache<string, Code>({ maxSize: CACHED_CODE });
const hashes = new WeakMap<Schema, string>();

/** Gives how the compiler ended, if that was not with code. */
export async function codeOf(schema: Schema, thread: Thread): Promise<Code | Exclude<Ending, { kind: 'compiled' }>> {
  const source = schema.functions ?? '';
  const key = hashes.get(schema) ?? hash('sha256', source);
  hashes.set(schema, key);
  const known = compiled.get(key);
  if (known) return known;
  const ending = await thread.run({ kind: 'compile', source }, { cpu: COMPILE_CPU });
  if (ending.kind !== 'compiled') return ending;
  const code = new Code(ending.code, ending.map, ending.imports);
  compiled.set(key, code, { size: 1 + ending.code.length + ending.map.mappings.length });
  return code;
}
