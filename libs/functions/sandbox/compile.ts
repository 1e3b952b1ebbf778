import type { SourceMapPayload } from 'node:module';
import { ImportType, initSync, parse } from 'es-module-lexer';
import { transform } from 'sucrase';
import { MODULE_NAME, type Ending, type Fault, type Position } from './protocol.ts';

const NO_IMPORTS =
  'Functions cannot import anything. Bundle what they need into this one module, and use "import type" for types.';

/** Strips the types. It runs on a thread, because some sources take a parser exponential time. */
export function compile(source: string): Ending {
  try {
    const { code, sourceMap } = transform(source, {
      transforms: ['typescript'],
      disableESTransforms: true,
      keepUnusedImports: true,
      filePath: MODULE_NAME,
      sourceMapOptions: { compiledFilename: MODULE_NAME },
    });
    return { kind: 'compiled', code, map: sourceMap as SourceMapPayload, imports: importsOf(code) };
  } catch (error) {
    return { kind: 'refused', fault: syntaxFault(error, source) };
  }
}

/** At their places in the compiled code. */
function importsOf(code: string): Fault[] {
  initSync();
  try {
    const [imports] = parse(code);
    return imports
      .filter(({ t: type }) => type !== ImportType.ImportMeta)
      .slice(0, 20)
      .map(({ ss: start }) => ({ code: 'import', message: NO_IMPORTS, ...positionAt(code, start) }));
  } catch {
    // The engine has the last word on syntax, and has nothing to import from in any case.
    return [];
  }
}

function syntaxFault(error: unknown, source: string): Fault {
  if (error instanceof RangeError)
    return { code: 'syntax', message: 'The code is nested too deeply.', line: 1, column: 1 };
  const { message, pos = 0 } = error as Error & { pos?: number };
  const reason = message.replace(/^Error transforming \S+ /, '').replace(/ \(\d+:\d+\)$/, '');
  return { code: 'syntax', message: reason.slice(0, 200).replace(/\.?$/, '.'), ...positionAt(source, pos) };
}

function positionAt(text: string, offset: number): Position {
  const before = text.slice(0, offset);
  return { line: before.split('\n').length, column: offset - before.lastIndexOf('\n') };
}
