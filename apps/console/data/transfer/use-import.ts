import { useEffect, useRef, useState } from 'react';
import { ApiError, type ProblemDocument, type ProblemItem } from '../../api/index.ts';
import { useData } from '../data-access.ts';
import { sendFile } from '../send-file.ts';
import { useWritten } from '../use-pages.ts';
import { withQuery } from '../view/parameters.ts';
import { importParameters, type ImportSettings } from './import-settings.ts';

export interface Imported {
  readonly imported: number;
  readonly created?: number;
  readonly updated?: number;
  readonly skipped?: number;
  readonly dryRun?: true;
  readonly errors?: readonly ProblemItem[];
  readonly files?: readonly { readonly file: string; readonly model: string; readonly imported: number }[];
  readonly notes?: readonly string[];
}

interface Line {
  readonly progress?: { readonly rows: number; readonly fraction: number; readonly model?: string };
  readonly result?: Imported;
  readonly error?: ProblemDocument;
}

export type ImportState =
  | { readonly step: 'idle' }
  | { readonly step: 'sending'; readonly fraction: number }
  | { readonly step: 'writing'; readonly fraction: number; readonly rows: number; readonly dryRun: boolean }
  | { readonly step: 'done'; readonly result: Imported }
  | { readonly step: 'failed'; readonly error: unknown };

export interface Importing {
  readonly state: ImportState;
  readonly run: (file: File, settings: ImportSettings, dryRun: boolean) => void;
  /** Hangs up, which cancels an import that has not committed. */
  readonly stop: () => void;
}

/** The last line that has come whole. */
function lastLine(text: string): Line {
  return JSON.parse(text.split('\n').at(-2) ?? '{}') as Line;
}

export function useImport(path: string): Importing {
  const { client } = useData();
  const written = useWritten();
  const [state, setState] = useState<ImportState>({ step: 'idle' });
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function run(file: File, settings: ImportSettings, dryRun: boolean): Promise<void> {
    running.current?.abort();
    const { signal } = (running.current = new AbortController());
    setState({ step: 'sending', fraction: 0 });
    try {
      const answer = await sendFile(client, withQuery(path, importParameters(settings, dryRun)), file, {
        signal,
        onSent: (fraction) => setState({ step: 'sending', fraction }),
        onAnswer(text) {
          const { progress } = lastLine(text);
          if (progress) setState({ step: 'writing', dryRun, ...progress });
        },
      });
      const { result, error } = lastLine(answer);
      if (!result)
        throw error ? new ApiError(error) : new Error('The answer broke off. Check the records before trying again.');
      setState({ step: 'done', result });
    } catch (error) {
      if (!signal.aborted) setState({ step: 'failed', error });
    }
    // Also after a hang-up, which may have come too late.
    if (!dryRun) await written.anything();
  }

  return {
    state,
    run: (...given) => void run(...given),
    stop() {
      running.current?.abort();
      setState({ step: 'idle' });
    },
  };
}
