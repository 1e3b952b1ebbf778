import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { newQuickJSWASMModuleFromVariant, newVariant } from 'quickjs-emscripten-core';
import type { QuickJSContext, QuickJSSyncVariant } from 'quickjs-emscripten-core';
import { MEMORY, STACK } from '../limits.ts';

const PAGE_BYTES = 65_536;
/** What the build of QuickJS starts with. */
const INITIAL_PAGES = 256;

const require = createRequire(import.meta.url);
const { default: variant } = require('@jitl/quickjs-wasmfile-release-sync') as { default: QuickJSSyncVariant };
const wasmModule = new WebAssembly.Module(readFileSync(require.resolve('@jitl/quickjs-wasmfile-release-sync/wasm')));
const guestSources = new Map<string, string>();

/** QuickJS does not count its allocations in this build, so the limit is the size of the memory itself. */
export class BoundedMemory extends WebAssembly.Memory {
  /** A refusal is followed by a more modest request, so only the last one tells. */
  isExhausted = false;

  constructor() {
    super({ initial: INITIAL_PAGES, maximum: MEMORY.max / PAGE_BYTES });
  }

  override grow(pages: number): number {
    this.isExhausted = true;
    const before = super.grow(pages);
    this.isExhausted = false;
    return before;
  }
}

/**
 * An instance of the engine with a memory of its own. Nothing in it is ever freed or used again: the whole is left to
 * the garbage collector, so no call can find a byte of another, even through a bug in QuickJS.
 */
export async function newEngine(wasmMemory: BoundedMemory): Promise<QuickJSContext> {
  // The engine's last words would otherwise go to the process's own output.
  const emscriptenModule: object = { print: (): void => {}, printErr: (): void => {} };
  const engine = await newQuickJSWASMModuleFromVariant(
    newVariant(variant, { wasmModule, wasmMemory, emscriptenModule }),
  );
  return engine.newRuntime({ maxStackSizeBytes: STACK.max }).newContext();
}

/** The compiled text of a file in `guest/`. */
export function guestSource(name: string): string {
  let source = guestSources.get(name);
  if (source === undefined) {
    source = readFileSync(new URL(`../guest/${basename(name)}`, import.meta.url), 'utf8');
    guestSources.set(name, source);
  }
  return source;
}
