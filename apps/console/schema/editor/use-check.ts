import { useEffect, useState } from 'react';
import type { Outline } from '#codegen';
import { ApiError, control } from '../../api/index.ts';
import type { File } from '../draft/release.ts';

export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic {
  readonly file: File;
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly start: Position;
  readonly end: Position;
}

interface Answer {
  readonly diagnostics: readonly Diagnostic[];
  readonly outline: Outline | null;
}

export interface Check extends Answer {
  /** The answer is still that of an earlier text. */
  readonly checking: boolean;
  readonly error: Error | undefined;
}

const TYPING_PAUSE_MS = 350;
const RETRY_MS = 3000;
const NOTHING: Answer = { diagnostics: [], outline: null };

/** Asks the server about the text whenever typing pauses. */
export function useCheck(source: string, functions?: string): Check {
  const [last, setLast] = useState<{ answer: Answer; source?: string; functions?: string; error?: Error }>({
    answer: NOTHING,
  });
  useEffect(() => {
    const abort = new AbortController();
    const { signal } = abort;
    const ask = async (): Promise<void> => {
      try {
        const response = await control.fetch('POST', '/check', { body: { source, functions }, signal });
        // An outline can be megabytes, and spells its long numbers as text, so the browser's own parser reads it.
        const answer = (await response.json()) as Answer;
        if (!signal.aborted) setLast({ answer, source, functions });
      } catch (error) {
        if (signal.aborted || !(error instanceof Error)) return;
        const status = error instanceof ApiError ? error.status : 0;
        if (status !== 429) setLast({ answer: NOTHING, source, functions, error });
        if (status < 400 || status >= 429) timer = setTimeout(() => void ask(), RETRY_MS);
      }
    };
    let timer = setTimeout(() => void ask(), TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [source, functions]);
  return { ...last.answer, checking: last.source !== source || last.functions !== functions, error: last.error };
}
