import { Problem, type ProblemItem } from '#problem';
import { EMPTY_SCHEMA, Lines, type Diagnostic, type Position, type Schema } from '#schema';
import { undeclaredExports, warnOfExport, type Lend } from './check.ts';

const WORD = /[\p{ID_Continue}$]+/uy;

export interface FunctionDiagnostic extends Omit<Diagnostic, 'code'> {
  readonly code: string;
  /** A declaration without a body is a fault in the schema's source. */
  readonly file: 'source' | 'functions';
}

/**
 * What a deploy would say of the functions, with places for an editor to mark. While the schema has errors there is
 * none to give, and the module is checked by itself.
 */
export async function diagnoseFunctions(
  schema: Schema | undefined,
  texts: Readonly<Record<FunctionDiagnostic['file'], string>>,
  lend: Lend,
): Promise<FunctionDiagnostic[]> {
  const { functions } = texts;
  const lines = { source: new Lines(texts.source), functions: new Lines(functions) };
  const mark = (
    file: FunctionDiagnostic['file'],
    place: Position,
  ): Position & { file: typeof file; length: number } => {
    WORD.lastIndex = lines[file].offsetOf(place);
    return { file, ...place, length: WORD.exec(texts[file])?.[0].length ?? 1 };
  };
  try {
    const spare = await undeclaredExports({ ...(schema ?? EMPTY_SCHEMA), functions }, lend);
    return (schema ? spare : []).map((name) => ({
      severity: 'warning',
      ...warnOfExport(name),
      ...mark('functions', lines.functions.positionOf(offsetOfExport(functions, name))),
    }));
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'invalid_functions') throw error;
    const faults: readonly ProblemItem[] = error.errors ?? [{ code: 'limit_exceeded', message: error.message }];
    return faults.map(({ field, code = error.code, message, line = 1, column = 1 }) => ({
      severity: 'error',
      code,
      message,
      ...mark(field === 'source' ? 'source' : 'functions', { line, column }),
    }));
  }
}

/** The engine tells only the name. One that is exported in a less usual way is marked at the start of the module. */
function offsetOfExport(functions: string, name: string): number {
  for (const { 0: whole, 1: found, index } of functions.matchAll(
    /\bexport (?:async )?(?:function|const|let) ([\w$]+)/g,
  )) {
    if (found === name) return index + whole.length - name.length;
  }
  return 0;
}
