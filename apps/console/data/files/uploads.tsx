import { X } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { messageOf, parseJson } from '../../api/index.ts';
import { formatBytes, IconButton, Progress, Text } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { sendFile } from '../send-file.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';
import styles from './files.module.css';
import type { StoredFile } from './stored-file.ts';

interface Upload {
  readonly key: number;
  readonly name: string;
  readonly controller: AbortController;
  readonly fraction: number;
  readonly error?: string;
}

interface Uploads {
  readonly start: (files: readonly File[]) => void;
  readonly isBusy: boolean;
  /** Those under way, and those that failed. */
  readonly list: ReactNode;
}

/** Uploads files in their order, one after another. Leaving gives up those that are not done. */
export function useUploads(
  parameters: readonly Parameter[],
  maxSize: number,
  onDone: (file: StoredFile) => void,
): Uploads {
  const { client } = useData();
  const [uploads, setUploads] = useState<readonly Upload[]>([]);
  const line = useRef({ last: Promise.resolve(), keys: 0 });
  const latest = useRef({ onDone, uploads });
  useEffect(() => void (latest.current = { onDone, uploads }));
  useEffect(() => () => latest.current.uploads.forEach(({ controller }) => controller.abort()), []);

  const update = (key: number, change: Partial<Upload> | undefined): void =>
    setUploads((all) => all.flatMap((each) => (each.key !== key ? each : change ? { ...each, ...change } : [])));

  async function send(file: File, { key, controller: { signal } }: Upload): Promise<void> {
    try {
      // The server would refuse it too, but by closing the connection, which a browser reports as a network fault.
      if (file.size > maxSize)
        throw new Error(`It has ${formatBytes(file.size)}, and at most ${formatBytes(maxSize)} fit.`);
      const path = withQuery('/files', [['name', file.name], ...parameters]);
      const answer = await sendFile(client, path, file, { signal, onSent: (fraction) => update(key, { fraction }) });
      latest.current.onDone(parseJson(answer) as StoredFile);
      update(key, undefined);
    } catch (error) {
      update(key, signal.aborted ? undefined : { error: messageOf(error) });
    }
  }

  return {
    isBusy: uploads.some(({ error }) => !error),
    start(files) {
      for (const file of files) {
        const upload = { key: line.current.keys++, name: file.name, controller: new AbortController(), fraction: 0 };
        setUploads((all) => [...all, upload]);
        line.current.last = line.current.last.then(() => send(file, upload));
      }
    },
    list: uploads.map(({ key, name, controller, fraction, error }) => (
      <div key={key} className={styles.line} data-uploading={error ? undefined : true}>
        <div className={styles.words}>
          <bdi>{name}</bdi>
          {error ? (
            <div role="alert">
              <Text tone="danger" size="sm">
                {error}
              </Text>
            </div>
          ) : (
            <Progress label={`Uploading ${name}`} value={fraction} />
          )}
        </div>
        <IconButton
          icon={X}
          size="sm"
          label={`${error ? 'Dismiss' : 'Cancel'} ${name}`}
          onClick={() => {
            controller.abort();
            update(key, undefined);
          }}
        />
      </div>
    )),
  };
}
